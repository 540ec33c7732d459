//! Sums, differences and products of polynomials, and raising their degree.

use std::ops::{Add, Mul};

use super::binomial::binomials;
use super::net::Net;

/// What a polynomial's coefficients may be.
pub(crate) trait Coefficient: Copy + Default + Add<Output = Self> + Mul<f64, Output = Self> {}
impl<T: Copy + Default + Add<Output = T> + Mul<f64, Output = T>> Coefficient for T {}

/// The pairs (i, k − i) of Bernstein polynomials of degrees `a` and `b` whose product is a multiple of
/// number `k` of degree a + b: each i, with that multiple. The multiples add up to 1.
pub(crate) fn shares(a: usize, b: usize, k: usize) -> impl Iterator<Item = (usize, f64)> {
    let (of_a, of_b, total) = (binomials(a), binomials(b), binomials(a + b)[k]);
    (k.saturating_sub(b)..=k.min(a)).map(move |i| (i, of_a[i] * of_b[k - i] / total))
}

/// The product of two polynomials, for any bilinear `times`.
pub(crate) fn product<A: Copy, B: Copy, C: Coefficient>(a: &Net<A>, b: &Net<B>, times: impl Fn(A, B) -> C) -> Net<C> {
    let ([ma, na], [mb, nb]) = (a.degrees(), b.degrees());
    let (of_a, of_b) = (binomial_products(ma, na), binomial_products(mb, nb));
    let (rows, columns) = (binomials(ma + mb), binomials(na + nb));
    // With the binomials multiplied in, the product is a convolution.
    let mut sums = vec![C::default(); rows.len() * columns.len()];
    for (at, (&a, of_a)) in a.values().iter().zip(of_a).enumerate() {
        let first = at / (na + 1) * columns.len() + at % (na + 1);
        let b_rows = b.values().chunks(nb + 1).zip(of_b.chunks(nb + 1));
        for (sums, (b, of_b)) in sums[first..].chunks_mut(columns.len()).zip(b_rows) {
            for (sum, (&b, of_b)) in sums.iter_mut().zip(b.iter().zip(of_b)) {
                *sum = *sum + times(a, b) * (of_a * of_b);
            }
        }
    }
    Net::from_fn([rows.len(), columns.len()], |k, l| sums[k * columns.len() + l] * (rows[k] * columns[l]).recip())
}

/// C(m, i) C(n, j), row by row.
fn binomial_products(m: usize, n: usize) -> Vec<f64> {
    binomials(m).iter().flat_map(|of_m| binomials(n).iter().map(move |of_n| of_m * of_n)).collect()
}

/// The product of a polynomial and a scalar one.
pub(crate) fn scaled<C: Coefficient>(a: &Net<C>, scalar: &Net<f64>) -> Net<C> {
    product(a, scalar, |value, factor| value * factor)
}

/// The sum of two polynomials of the same degrees.
pub(crate) fn sum<C: Coefficient>(a: &Net<C>, b: &Net<C>) -> Net<C> {
    Net::from_fn(a.shape(), |i, j| a[[i, j]] + b[[i, j]])
}

/// The same polynomial, written with the given higher degrees.
pub(crate) fn elevated<C: Coefficient>(a: &Net<C>, [m, n]: [usize; 2]) -> Net<C> {
    let [from_m, from_n] = a.degrees();
    scaled(a, &Net::from_fn([m - from_m + 1, n - from_n + 1], |_, _| 1.0))
}

/// The same curve with one more coefficient, where `blend(a, b, t)` is (1 − t) a + t b in the caller's arithmetic.
pub(crate) fn elevated_by<T: Copy>(curve: &[T], blend: impl Fn(T, T, f64) -> T) -> Vec<T> {
    let inner = (1..curve.len()).map(|i| blend(curve[i], curve[i - 1], i as f64 / curve.len() as f64));
    [curve[0]].into_iter().chain(inner).chain(curve.last().copied()).collect()
}

/// The forward difference of the given orders in s and t, at coefficient (0, 0).
pub(crate) fn forward_difference<C: Coefficient>([r, s]: [usize; 2], coefficient: impl Fn(usize, usize) -> C) -> C {
    let signed = |order: usize, k: usize| binomials(order)[k] * if (order - k).is_multiple_of(2) { 1.0 } else { -1.0 };
    let places = (0..=r).flat_map(|i| (0..=s).map(move |j| (i, j)));
    places.fold(C::default(), |sum, (i, j)| sum + coefficient(i, j) * (signed(r, i) * signed(s, j)))
}
