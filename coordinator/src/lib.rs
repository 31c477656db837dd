//! The flowfleet coordinator: store, scheduling, gRPC service and dashboard.
