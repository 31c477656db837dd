//! 32 lanes of 16 bits, or 16 of 32.
#![expect(unsafe_code, reason = "intrinsics")]

use std::arch::x86_64::*;

use super::macros::{cpu, lanes};

cpu!(Avx512: "avx512f", "avx512bw", "avx512dq", "avx512vl", "bmi1", "bmi2", "lzcnt", "popcnt");

// The scans work within each 128-bit quarter first: those shifts are quick, and short factories need no more.
lanes! {
    Narrow(Avx512): U16x32(__m512i) = [u16; 32], mask __mmask32;
    splat(cell) = _mm512_set1_epi16(cell as i16);
    add(v, other: Self) -> Self = Self(_mm512_add_epi16(v, other.0));
    sub(v, other: Self) -> Self = Self(_mm512_sub_epi16(v, other.0));
    mul(v, other: Self) -> Self = Self(_mm512_mullo_epi16(v, other.0));
    excess_over(v, other: Self) -> Self = Self(_mm512_subs_epu16(v, other.0));
    mean(v, other: Self) -> Self = Self(_mm512_avg_epu16(v, other.0));
    max(v, other: Self) -> Self = Self(_mm512_max_epu16(v, other.0));
    min(v, other: Self) -> Self = Self(_mm512_min_epu16(v, other.0));
    equal(v, other: Self) -> __mmask32 = _mm512_cmpeq_epu16_mask(v, other.0);
    at_most(v, other: Self) -> __mmask32 = _mm512_cmple_epu16_mask(v, other.0);
    where_else(v, mask: __mmask32, other: Self) -> Self = Self(_mm512_mask_blend_epi16(mask, other.0, v));
    equal_bits(v, other: Self) -> u32 = _mm512_cmpeq_epu16_mask(v, other.0);
    least(v) -> u16 = {
        let half = _mm256_min_epu16(_mm512_castsi512_si256(v), _mm512_extracti64x4_epi64::<1>(v));
        let quarter = _mm_min_epu16(_mm256_castsi256_si128(half), _mm256_extracti128_si256::<1>(half));
        _mm_cvtsi128_si32(_mm_minpos_epu16(quarter)) as u16
    };
    prefix_max(v, used: usize) -> Self = {
        let mut v = _mm512_max_epu16(v, _mm512_bslli_epi128::<2>(v));
        v = _mm512_max_epu16(v, _mm512_bslli_epi128::<4>(v));
        v = _mm512_max_epu16(v, _mm512_bslli_epi128::<8>(v));
        if used > 8 {
            let ends = _mm512_shuffle_epi8(v, _mm512_set1_epi16(0x0f0e));
            let zero = _mm512_setzero_si512();
            let near = _mm512_max_epu16(v, _mm512_alignr_epi64::<6>(ends, zero));
            let far = _mm512_max_epu16(_mm512_alignr_epi64::<4>(ends, zero), _mm512_alignr_epi64::<2>(ends, zero));
            v = _mm512_max_epu16(near, far);
        }
        Self(v)
    };
    suffix_max(v, used: usize) -> Self = {
        let mut v = _mm512_max_epu16(v, _mm512_bsrli_epi128::<2>(v));
        v = _mm512_max_epu16(v, _mm512_bsrli_epi128::<4>(v));
        v = _mm512_max_epu16(v, _mm512_bsrli_epi128::<8>(v));
        if used > 8 {
            let starts = _mm512_shuffle_epi8(v, _mm512_set1_epi16(0x0100));
            let zero = _mm512_setzero_si512();
            let near = _mm512_max_epu16(v, _mm512_alignr_epi64::<2>(zero, starts));
            let far = _mm512_max_epu16(_mm512_alignr_epi64::<4>(zero, starts), _mm512_alignr_epi64::<6>(zero, starts));
            v = _mm512_max_epu16(near, far);
        }
        Self(v)
    };
    spread_first(v) -> Self = Self(_mm512_broadcastw_epi16(_mm512_castsi512_si128(v)));
    spread_last(v) -> Self = Self(_mm512_permutexvar_epi16(_mm512_set1_epi16(31), v));
}

lanes! {
    Wide(Avx512): U32x16(__m512i) = [u32; 16], mask __mmask16;
    splat(cell) = _mm512_set1_epi32(cell as i32);
    add(v, other: Self) -> Self = Self(_mm512_add_epi32(v, other.0));
    sub(v, other: Self) -> Self = Self(_mm512_sub_epi32(v, other.0));
    mul(v, other: Self) -> Self = Self(_mm512_mullo_epi32(v, other.0));
    excess_over(v, other: Self) -> Self = Self(_mm512_sub_epi32(_mm512_max_epu32(v, other.0), other.0));
    mean(v, other: Self) -> Self = {
        let half_apart = _mm512_srli_epi32::<1>(_mm512_xor_si512(v, other.0));
        Self(_mm512_sub_epi32(_mm512_or_si512(v, other.0), half_apart))
    };
    max(v, other: Self) -> Self = Self(_mm512_max_epu32(v, other.0));
    min(v, other: Self) -> Self = Self(_mm512_min_epu32(v, other.0));
    equal(v, other: Self) -> __mmask16 = _mm512_cmpeq_epu32_mask(v, other.0);
    at_most(v, other: Self) -> __mmask16 = _mm512_cmple_epu32_mask(v, other.0);
    where_else(v, mask: __mmask16, other: Self) -> Self = Self(_mm512_mask_blend_epi32(mask, other.0, v));
    equal_bits(v, other: Self) -> u32 = u32::from(_mm512_cmpeq_epu32_mask(v, other.0));
    least(v) -> u32 = _mm512_reduce_min_epu32(v);
    prefix_max(v, _used: usize) -> Self = {
        let zero = _mm512_setzero_si512();
        let mut v = _mm512_max_epu32(v, _mm512_alignr_epi32::<15>(v, zero));
        v = _mm512_max_epu32(v, _mm512_alignr_epi32::<14>(v, zero));
        v = _mm512_max_epu32(v, _mm512_alignr_epi32::<12>(v, zero));
        Self(_mm512_max_epu32(v, _mm512_alignr_epi32::<8>(v, zero)))
    };
    suffix_max(v, _used: usize) -> Self = {
        let zero = _mm512_setzero_si512();
        let mut v = _mm512_max_epu32(v, _mm512_alignr_epi32::<1>(zero, v));
        v = _mm512_max_epu32(v, _mm512_alignr_epi32::<2>(zero, v));
        v = _mm512_max_epu32(v, _mm512_alignr_epi32::<4>(zero, v));
        Self(_mm512_max_epu32(v, _mm512_alignr_epi32::<8>(zero, v)))
    };
    spread_first(v) -> Self = Self(_mm512_broadcastd_epi32(_mm512_castsi512_si128(v)));
    spread_last(v) -> Self = Self(_mm512_permutexvar_epi32(_mm512_set1_epi32(15), v));
}
