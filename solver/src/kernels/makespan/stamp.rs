use std::{
    cell::Cell,
    sync::atomic::{AtomicU64, Ordering},
};

/// Threads take their numbers in runs of this many, so that they seldom touch the shared counter.
const RUN: u64 = 1 << 16;

/// A number that a sequence gets with every change and keeps in its copies. Equal stamps mean equal
/// sequences, which is quicker to see than by comparing them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp(u64);

impl Stamp {
    /// Unlike any other in the process.
    #[inline]
    pub(super) fn new() -> Self {
        static UNCLAIMED: AtomicU64 = AtomicU64::new(0);
        thread_local!(static NEXT: Cell<u64> = const { Cell::new(0) });
        let mut number = NEXT.get();
        if number.is_multiple_of(RUN) {
            number = UNCLAIMED.fetch_add(RUN, Ordering::Relaxed);
        }
        NEXT.set(number + 1);
        Self(number)
    }
}

#[cfg(test)]
mod tests {
    use std::{collections::HashSet, thread};

    use super::*;

    #[test]
    fn no_two_threads_share_a_stamp() {
        let take = || (0..2 * RUN + 5).map(|_| Stamp::new().0).collect::<Vec<_>>();
        let threads = [thread::spawn(take), thread::spawn(take)];
        let stamps: HashSet<u64> = threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect();
        assert_eq!(stamps.len() as u64, 4 * RUN + 10);
    }
}
