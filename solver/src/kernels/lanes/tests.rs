use super::*;
use crate::{Chance, Kernel};

/// Holds every operation to its meaning, on cells that use the top bit.
struct AgainstLoops;

impl WithSimd for AgainstLoops {
    type Output = usize;

    fn run<S: Simd>(self, simd: S) -> usize {
        let cells = |vector: S::Vector| {
            let mut cells = vec![S::Cell::ZERO; S::WIDTH];
            vector.store(&mut cells, 0);
            cells
        };
        let mut chance = Chance::from_seed(1);
        for _ in 0..200 {
            let a: Vec<S::Cell> = (0..S::WIDTH).map(|_| Cell::wrap(chance.bits())).collect();
            let b: Vec<S::Cell> =
                a.iter().map(|&a| if chance.coin() { a } else { Cell::wrap(chance.bits()) }).collect();
            let (x, y) = (simd.load(&a, 0), simd.load(&b, 0));
            let each = |f: &dyn Fn(Value, Value) -> Value| -> Vec<S::Cell> {
                a.iter().zip(&b).map(|(a, b)| Cell::wrap(f(a.value(), b.value()))).collect()
            };
            assert_eq!(cells(x.add(y)), each(&Value::wrapping_add));
            assert_eq!(cells(x.sub(y)), each(&Value::wrapping_sub));
            assert_eq!(cells(x.mul(y)), each(&Value::wrapping_mul));
            assert_eq!(cells(x.excess_over(y)), each(&Value::saturating_sub));
            assert_eq!(cells(x.mean(y)), each(&|a, b| a.min(b) + a.abs_diff(b).div_ceil(2)));
            assert_eq!(cells(x.max(y)), each(&Ord::max));
            assert_eq!(cells(x.min(y)), each(&Ord::min));
            assert_eq!(cells(x.where_else(x.equal(y), simd.zero())), each(&|a, b| a * Value::from(a == b)));
            assert_eq!(cells(x.where_else(x.at_most(y), simd.zero())), each(&|a, b| a * Value::from(a <= b)));
            assert_eq!(x.equal_bits(y), (0..S::WIDTH).map(|k| u32::from(a[k] == b[k]) << k).sum::<u32>());
            assert_eq!(Some(&x.least()), a.iter().min());
            assert_eq!(cells(x.spread_first()), vec![a[0]; S::WIDTH]);
            assert_eq!(cells(x.spread_last()), vec![a[S::WIDTH - 1]; S::WIDTH]);
            let used = 1 + chance.below(S::WIDTH);
            let clipped = x.where_else(simd.lane_numbers().at_most(simd.index(used - 1)), simd.zero());
            for k in 0..used {
                assert_eq!(Some(&cells(x.prefix_max(used))[k]), a[..=k].iter().max());
                assert_eq!(Some(&cells(clipped.suffix_max(used))[k]), a[k..used].iter().max());
            }
        }
        size_of::<S::Cell>() * 8
    }
}

#[test]
fn every_lane_type_computes_what_a_loop_would() {
    for kernel in Kernel::available() {
        let bits = [65_534, 65_535, 1 << 32].map(|largest| dispatch(kernel, largest, AgainstLoops));
        assert_eq!(bits, if kernel == Kernel::Scalar { [64; 3] } else { [16, 32, 64] });
    }
}
