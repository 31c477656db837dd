use crate::Chance;

/// An index drawn in proportion to its weight, or uniformly if all are zero. There must be a weight.
#[inline]
pub(super) fn roulette(weights: impl ExactSizeIterator<Item = f64> + Clone, chance: &mut Chance) -> usize {
    let (count, total) = (weights.len(), weights.clone().sum::<f64>());
    if total == 0.0 {
        return chance.below(count);
    }
    let (target, mut sum) = (chance.unit() * total, 0.0);
    let mut sums = weights.map(|weight| {
        sum += weight;
        sum
    });
    sums.position(|sum| sum > target).unwrap_or(count - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shares(weights: [f64; 4]) -> [u32; 4] {
        let (mut chance, mut counts) = (Chance::from_seed(1), [0; 4]);
        (0..40_000).for_each(|_| counts[roulette(weights.into_iter(), &mut chance)] += 1);
        counts.map(|count| (count + 500) / 1000)
    }

    #[test]
    fn draws_follow_the_weights() {
        assert_eq!(shares([0.0, 0.3, 0.1, 0.0]), [0, 30, 10, 0]);
        assert_eq!(shares([0.0; 4]), [10; 4]);
    }
}
