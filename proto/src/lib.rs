//! The gRPC protocol of flowfleet.
