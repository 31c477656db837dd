//! The gRPC protocol of flowfleet, generated from `flowfleet.proto`.

#[allow(missing_docs, clippy::large_enum_variant, reason = "generated")]
mod generated {
    tonic::include_proto!("flowfleet.v1");
}

pub use generated::*;

/// Coordinator and worker must agree on this number; their builds may differ.
pub const PROTOCOL: u32 = 1;

/// The largest message either end accepts. The largest instance takes 50 MB.
pub const MESSAGE_BYTES: usize = 128 << 20;

/// The encoded file descriptors, for gRPC reflection.
pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");
