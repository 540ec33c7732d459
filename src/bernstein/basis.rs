//! The Bernstein polynomials, their derivatives, and sums of them.

use std::ops::{Add, Mul};

use glam::DVec2;

use super::binomial::binomials;

/// Fills `values` with the polynomials of one degree less than its length, at `t`. `rest` is 1 − t, and `one` is 1.
///
/// `T` is a number, or SIMD lanes of them.
#[inline(always)]
pub(crate) fn basis<T: Copy + Mul<Output = T> + Mul<f64, Output = T>>(values: &mut [T], t: T, rest: T, one: T) {
    let (mut rising, mut falling, binomials) = (one, one, binomials(values.len() - 1));
    for (value, &binomial) in values.iter_mut().zip(binomials) {
        (*value, rising) = (rising * binomial, rising * t);
    }
    for value in values.iter_mut().rev() {
        (*value, falling) = (*value * falling, falling * rest);
    }
}

/// The same by the recurrence, which can carry derivatives and errors along, in any arithmetic.
///
/// `values` starts as one and then zeros. From polynomials i and i − 1 of one degree, `step` makes number i of the
/// next: (1 − t) times the first plus t times the second.
#[inline(always)]
pub(crate) fn basis_by<T>(values: &mut [T], zero: &T, step: impl Fn(&T, &T) -> T) {
    for degree in 1..values.len() {
        for i in (1..=degree).rev() {
            values[i] = step(&values[i], &values[i - 1]);
        }
        values[0] = step(&values[0], zero);
    }
}

/// Fills `values` with the polynomials at `t` in `x`, and their derivatives in `y`.
#[inline(always)]
pub(crate) fn basis_with_slopes(values: &mut [DVec2], t: f64) {
    let (s, degree) = (1.0 - t, (values.len() - 1) as f64);
    // Most of what CAD systems write is cubic.
    if let [a, b, c, d] = values {
        let t_squared = t * t;
        *a = DVec2::new(s * s * s, -3.0 * s * s);
        *b = DVec2::new(3.0 * t * s * s, 3.0 * s * (s - 2.0 * t));
        *c = DVec2::new(3.0 * t_squared * s, 3.0 * t * (2.0 * s - t));
        *d = DVec2::new(t_squared * t, 3.0 * t_squared);
        return;
    }
    values.fill(DVec2::ZERO);
    values[0].x = 1.0;
    // A slope is made from the values of the degree below alone, so only the last step's is kept.
    basis_by(values, &DVec2::ZERO, |own, before| DVec2::new(s * own.x + t * before.x, degree * (before.x - own.x)));
}

/// The polynomial with these coefficients at `t`, by Horner's rule. `times` gives a coefficient times a number.
#[inline(always)]
pub(crate) fn evaluate<C, T: Add<Output = T> + Mul<f64, Output = T>>(
    mut coefficients: impl ExactSizeIterator<Item = C>,
    t: f64,
    times: impl Fn(C, f64) -> T,
) -> T {
    let (count, mut factor) = (coefficients.len(), 1.0);
    let first = times(coefficients.next().expect("a polynomial has a coefficient"), factor);
    coefficients.zip(1..).fold(first, |sum, (coefficient, i)| {
        factor *= t * (count - i) as f64 / i as f64;
        sum * (1.0 - t) + times(coefficient, factor)
    })
}
