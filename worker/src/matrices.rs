//! Processing times: fetched once, and kept within a bound.

use std::sync::{Arc, OnceLock};

use flowfleet_flowshop::{ContentHash, Instance};
use flowfleet_proto::MatrixRequest;
use flowfleet_shared::{Client, wire};
use lru::LruCache;
use tonic::{Code, Status};

/// Holds every published benchmark set many times over.
const CACHE_BYTES: usize = 256 << 20;
/// What an entry takes besides its times, roughly.
const ENTRY_BYTES: usize = 256;

/// Empty until the times arrive, or the reason why they never will.
pub(crate) type Matrix = Arc<OnceLock<Result<Instance, String>>>;

/// The matrices used last. Jobs hold their own, so eviction never takes one from them.
#[derive(Debug)]
pub(crate) struct Cache {
    entries: LruCache<ContentHash, Instance>,
    bytes: usize,
    most_bytes: usize,
}

impl Default for Cache {
    fn default() -> Self {
        Self { entries: LruCache::unbounded(), bytes: 0, most_bytes: CACHE_BYTES }
    }
}

fn bytes_of(instance: &Instance) -> usize {
    size_of_val(instance.times()) + ENTRY_BYTES
}

impl Cache {
    pub fn get(&mut self, hash: ContentHash) -> Option<Instance> {
        self.entries.get(&hash).cloned()
    }

    pub fn insert(&mut self, instance: Instance) {
        self.bytes += bytes_of(&instance);
        self.bytes -= self.entries.put(instance.hash(), instance).as_ref().map_or(0, bytes_of);
        while self.bytes > self.most_bytes
            && let Some((_, oldest)) = self.entries.pop_lru()
        {
            self.bytes -= bytes_of(&oldest);
        }
    }
}

/// The outer error is the connection's, and passes; the inner one is the matrix's, and fails its tasks.
pub(crate) async fn fetch(mut client: Client, hash: ContentHash) -> Result<Result<Instance, String>, Status> {
    let matrix = match client.get_matrix(MatrixRequest { hash: hash.0.to_vec() }).await {
        Ok(reply) => wire::decode_matrix(reply.into_inner()).map_err(|error| error.to_string()),
        Err(status) if matches!(status.code(), Code::NotFound | Code::DataLoss) => {
            Err(status.message().to_owned())
        }
        Err(status) => return Err(status),
    };
    Ok(matrix
        .and_then(|instance| {
            if instance.hash() == hash { Ok(instance) } else { Err("its times are damaged".to_owned()) }
        })
        .map_err(|cause| format!("cannot load the instance: {cause}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_recently_used_goes_first() {
        let [a, b, c] = [1, 2, 3].map(|time| Instance::from_rows(&[[time]]).unwrap());
        let mut cache = Cache { most_bytes: 2 * bytes_of(&a), ..Cache::default() };
        for instance in [&a, &b, &b] {
            cache.insert(instance.clone());
        }
        assert_eq!(cache.get(a.hash()), Some(a.clone()));
        cache.insert(c.clone());
        assert_eq!([a, b, c].map(|instance| cache.get(instance.hash()).is_some()), [true, false, true]);
    }
}
