//! The longest control vector of an exact hodograph.

use fearless_simd::prelude::*;

use super::lanes::{Real, splat};
use super::plan::Coefficients;

/// `over` holds the reciprocals of the denominator's scaled coefficients, unless it is constant.
#[inline(always)]
pub(super) fn longest<S: Simd>(simd: S, numerator: Coefficients<'_, S>, over: Option<&[Real<S>]>) -> Real<S> {
    let mut greatest = splat(simd, 0.0);
    for index in 0..numerator.len() {
        let vector = match over {
            Some(over) => numerator.scaled[index].times(over[index]),
            None => numerator.get(index),
        };
        greatest = greatest.max(vector.dot(vector));
    }
    greatest.sqrt()
}

/// Turns `by_s`, a net of `rows` rows, into its reciprocals, and fills `by_t` with their
/// transpose.
#[inline(always)]
pub(super) fn reciprocals<S: Simd>(simd: S, rows: usize, [by_s, by_t]: [&mut [Real<S>]; 2]) {
    let columns = by_s.len() / rows;
    for (l, column) in by_s.chunks_exact_mut(rows).enumerate() {
        for (k, value) in column.iter_mut().enumerate() {
            *value = splat(simd, 1.0) / *value;
            by_t[k * columns + l] = *value;
        }
    }
}
