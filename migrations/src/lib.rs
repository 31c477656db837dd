//! The SQLite schema of flowfleet.
