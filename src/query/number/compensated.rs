//! Sums and products with their exact rounding errors, for a number or for SIMD lanes of them.

use std::ops::{Add, Mul, Sub};

/// 2²⁷ + 1, which splits the 53 bits of an f64 into two parts whose products are exact.
const SPLITTER: f64 = 134_217_729.0;

/// Knuth's sum.
#[inline(always)]
pub(crate) fn two_sum<T: Copy + Add<Output = T> + Sub<Output = T>>(a: T, b: T) -> (T, T) {
    let sum = a + b;
    let of_b = sum - a;
    (sum, (a - (sum - of_b)) + (b - of_b))
}

/// Dekker's product. Not every instruction set fuses `mul_add`, and on baseline x86-64 it is a library call.
#[inline(always)]
pub(crate) fn two_product<T>(a: T, b: T) -> (T, T)
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Mul<f64, Output = T>,
{
    let (spread_a, spread_b) = (a * SPLITTER, b * SPLITTER);
    let (a1, b1) = (spread_a - (spread_a - a), spread_b - (spread_b - b));
    let (product, a2, b2) = (a * b, a - a1, b - b1);
    (product, a1 * b1 - product + a1 * b2 + a2 * b1 + a2 * b2)
}
