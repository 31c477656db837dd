//! 16 lanes of 16 bits, or 8 of 32. A mask is a register with all bits of a lane set or clear.
#![expect(unsafe_code, reason = "intrinsics")]

use std::arch::x86_64::*;

use super::macros::{cpu, lanes};

cpu!(Avx2: "avx2", "bmi1", "bmi2", "lzcnt", "popcnt");

/// Selectors of `_mm256_permute2x128_si256`: move one half to the other's place, and leave zeros.
const LOW_HALF_UP: i32 = 0x08;
const HIGH_HALF_DOWN: i32 = 0x81;

lanes! {
    Narrow(Avx2): U16x16(__m256i) = [u16; 16], mask __m256i;
    splat(cell) = _mm256_set1_epi16(cell as i16);
    add(v, other: Self) -> Self = Self(_mm256_add_epi16(v, other.0));
    sub(v, other: Self) -> Self = Self(_mm256_sub_epi16(v, other.0));
    mul(v, other: Self) -> Self = Self(_mm256_mullo_epi16(v, other.0));
    excess_over(v, other: Self) -> Self = Self(_mm256_subs_epu16(v, other.0));
    mean(v, other: Self) -> Self = Self(_mm256_avg_epu16(v, other.0));
    max(v, other: Self) -> Self = Self(_mm256_max_epu16(v, other.0));
    min(v, other: Self) -> Self = Self(_mm256_min_epu16(v, other.0));
    equal(v, other: Self) -> __m256i = _mm256_cmpeq_epi16(v, other.0);
    at_most(v, other: Self) -> __m256i = _mm256_cmpeq_epi16(v, _mm256_min_epu16(v, other.0));
    where_else(v, mask: __m256i, other: Self) -> Self = Self(_mm256_blendv_epi8(other.0, v, mask));
    equal_bits(v, other: Self) -> u32 = {
        let mask = _mm256_cmpeq_epi16(v, other.0);
        _mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128(mask), _mm256_extracti128_si256::<1>(mask))) as u32
    };
    least(v) -> u16 = {
        let half = _mm_min_epu16(_mm256_castsi256_si128(v), _mm256_extracti128_si256::<1>(v));
        _mm_cvtsi128_si32(_mm_minpos_epu16(half)) as u16
    };
    prefix_max(v, used: usize) -> Self = {
        let mut v = _mm256_max_epu16(v, _mm256_bslli_epi128::<2>(v));
        v = _mm256_max_epu16(v, _mm256_bslli_epi128::<4>(v));
        v = _mm256_max_epu16(v, _mm256_bslli_epi128::<8>(v));
        if used > 8 {
            let ends = _mm256_shuffle_epi8(v, _mm256_set1_epi16(0x0f0e));
            v = _mm256_max_epu16(v, _mm256_permute2x128_si256::<LOW_HALF_UP>(ends, ends));
        }
        Self(v)
    };
    suffix_max(v, used: usize) -> Self = {
        let mut v = _mm256_max_epu16(v, _mm256_bsrli_epi128::<2>(v));
        v = _mm256_max_epu16(v, _mm256_bsrli_epi128::<4>(v));
        v = _mm256_max_epu16(v, _mm256_bsrli_epi128::<8>(v));
        if used > 8 {
            let starts = _mm256_shuffle_epi8(v, _mm256_set1_epi16(0x0100));
            v = _mm256_max_epu16(v, _mm256_permute2x128_si256::<HIGH_HALF_DOWN>(starts, starts));
        }
        Self(v)
    };
    spread_first(v) -> Self = Self(_mm256_broadcastw_epi16(_mm256_castsi256_si128(v)));
    spread_last(v) -> Self = Self(_mm256_permute4x64_epi64::<0xff>(_mm256_shufflehi_epi16::<0xff>(v)));
}

lanes! {
    Wide(Avx2): U32x8(__m256i) = [u32; 8], mask __m256i;
    splat(cell) = _mm256_set1_epi32(cell as i32);
    add(v, other: Self) -> Self = Self(_mm256_add_epi32(v, other.0));
    sub(v, other: Self) -> Self = Self(_mm256_sub_epi32(v, other.0));
    mul(v, other: Self) -> Self = Self(_mm256_mullo_epi32(v, other.0));
    excess_over(v, other: Self) -> Self = Self(_mm256_sub_epi32(_mm256_max_epu32(v, other.0), other.0));
    mean(v, other: Self) -> Self = {
        let half_apart = _mm256_srli_epi32::<1>(_mm256_xor_si256(v, other.0));
        Self(_mm256_sub_epi32(_mm256_or_si256(v, other.0), half_apart))
    };
    max(v, other: Self) -> Self = Self(_mm256_max_epu32(v, other.0));
    min(v, other: Self) -> Self = Self(_mm256_min_epu32(v, other.0));
    equal(v, other: Self) -> __m256i = _mm256_cmpeq_epi32(v, other.0);
    at_most(v, other: Self) -> __m256i = _mm256_cmpeq_epi32(v, _mm256_min_epu32(v, other.0));
    where_else(v, mask: __m256i, other: Self) -> Self = Self(_mm256_blendv_epi8(other.0, v, mask));
    equal_bits(v, other: Self) -> u32 =
        _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(v, other.0))) as u32;
    least(v) -> u32 = {
        let mut half = _mm_min_epu32(_mm256_castsi256_si128(v), _mm256_extracti128_si256::<1>(v));
        half = _mm_min_epu32(half, _mm_bsrli_si128::<8>(half));
        _mm_cvtsi128_si32(_mm_min_epu32(half, _mm_bsrli_si128::<4>(half))) as u32
    };
    prefix_max(v, _used: usize) -> Self = {
        let mut v = _mm256_max_epu32(v, _mm256_bslli_epi128::<4>(v));
        v = _mm256_max_epu32(v, _mm256_bslli_epi128::<8>(v));
        let ends = _mm256_shuffle_epi32::<0xff>(v);
        Self(_mm256_max_epu32(v, _mm256_permute2x128_si256::<LOW_HALF_UP>(ends, ends)))
    };
    suffix_max(v, _used: usize) -> Self = {
        let mut v = _mm256_max_epu32(v, _mm256_bsrli_epi128::<4>(v));
        v = _mm256_max_epu32(v, _mm256_bsrli_epi128::<8>(v));
        let starts = _mm256_shuffle_epi32::<0>(v);
        Self(_mm256_max_epu32(v, _mm256_permute2x128_si256::<HIGH_HALF_DOWN>(starts, starts)))
    };
    spread_first(v) -> Self = Self(_mm256_broadcastd_epi32(_mm256_castsi256_si128(v)));
    spread_last(v) -> Self = Self(_mm256_permutevar8x32_epi32(v, _mm256_set1_epi32(7)));
}
