//! The stateless flowfleet worker.
