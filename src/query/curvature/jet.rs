//! A homogeneous point and its derivatives, in any arithmetic.

use std::array::from_fn;

use glam::{DVec3, DVec4};

use crate::bernstein::basis_by;
use crate::geometry::{Bezier, Frame, Parameter};
use crate::query::number::{Real, Rounded};

impl Frame {
    /// [`premultiplied`](Self::premultiplied) in any arithmetic.
    pub(super) fn premultiplied_in<T: Real>(&self, control: DVec4) -> [T; 4] {
        let (weight, scale) = (T::of(control.w * self.weight_scale), T::of(self.scale));
        let [x, y, z] = from_fn(|k| T::difference(control[k], self.origin[k]).times(&scale).times(&weight));
        [x, y, z, weight]
    }

    /// The point in the given coordinates, and whether the arithmetic was good enough to place it.
    pub(super) fn point<T: Real>(&self, p: &[T; 4]) -> (DVec3, bool) {
        let (local, error) = quotient(&[p[0].clone(), p[1].clone(), p[2].clone()], p[3].rounded());
        (self.origin + local / self.scale, error <= 1e-14)
    }

    /// The degree times the longest leg along a parameter: the speed that the net suggests.
    pub(super) fn reach(&self, bezier: &Bezier, along: Parameter) -> f64 {
        let ([m, n], (a, b)) = (bezier.degrees(), if along == Parameter::S { (1, 0) } else { (0, 1) });
        let legs = (a..=m).flat_map(|i| (b..=n).map(move |j| bezier.control(i, j) - bezier.control(i - a, j - b)));
        let longest = legs.map(|leg| (leg.truncate() * self.scale).length_squared()).fold(0.0, f64::max).sqrt();
        longest * bezier.degrees()[along as usize] as f64
    }
}

/// A vector over a number, and the sum of its coordinates' errors.
pub(super) fn quotient<T: Real>(vector: &[T; 3], divisor: Rounded) -> (DVec3, f64) {
    let parts = vector.each_ref().map(|part| part.rounded().over(divisor).estimate());
    (DVec3::from_array(parts.map(|part| part.value)), parts.iter().map(|part| part.error).sum())
}

/// W² times the rational difference at `p`: a derivative of x, up to multiples of the lower ones.
pub(super) fn dir<T: Real>(p: &[T; 4], derivative: &[T; 4]) -> [T; 3] {
    from_fn(|k| derivative[k].times(&p[3]).minus(&p[k].times(&derivative[3])))
}

/// A value and its first derivatives for `down` × `first` + `up` × `second`, where `down` has slope −1 and `up`
/// slope 1: Leibniz's rule, for one step of de Casteljau's or de Boor's algorithm.
pub(super) fn blend<T: Real, const ORDERS: usize>(
    first: &[T; ORDERS],
    second: &[T; ORDERS],
    [down, up]: &[T; 2],
) -> [T; ORDERS] {
    from_fn(|order| {
        let blended = first[order].times(down).plus(&second[order].times(up));
        match order.checked_sub(1).map(|lower| second[lower].minus(&first[lower])) {
            Some(slope) => (0..order).fold(blended, |sum, _| sum.plus(&slope)),
            None => blended,
        }
    })
}

/// The Bernstein polynomials at `at`, each with its first derivatives.
pub(super) fn basis<T: Real, const ORDERS: usize>(degree: usize, at: f64) -> Vec<[T; ORDERS]> {
    let (zero, shares) = (from_fn(|_| T::of(0.0)), [T::difference(1.0, at), T::of(at)]);
    let mut basis = vec![zero.clone(); degree + 1];
    basis[0][0] = T::of(1.0);
    basis_by(&mut basis, &zero, |own, before| blend(own, before, &shares));
    basis
}

/// The sum of the points, each times derivative number `order` of its polynomial.
pub(super) fn combine<T: Real, const ORDERS: usize>(points: &[[T; 4]], basis: &[[T; ORDERS]], order: usize) -> [T; 4] {
    let mut sums: [T; 4] = from_fn(|k| points[0][k].times(&basis[0][order]));
    for (point, factors) in points.iter().zip(basis).skip(1) {
        for (sum, part) in sums.iter_mut().zip(point) {
            *sum = sum.plus(&part.times(&factors[order]));
        }
    }
    sums
}
