//! Guaranteed cones from computed nets. `shaders/cone.wgsl` is its twin.

use std::f64::consts::FRAC_PI_2;

use fearless_simd::prelude::*;

use super::fit::{self, Ball, Fit};
use super::lanes::{Mask, Real, Vector, reciprocal_root, rough_reciprocal_root, splat};
use super::plan::Coefficients;
use crate::geometry::Cone;
use crate::geometry::cone::{ANGLE_SLACK, DEGENERATE_FLOOR, NEGLIGIBLE};

/// More than the error of the dot product of two vectors that were normalised in lanes.
const COSINE_SLACK: f64 = 16.0 * f64::EPSILON;

/// A cone is left to the last resort if rounding widens it by more than this many radians and this
/// share of its angle.
const SETTLED: [f64; 2] = [1e-4, 0.005];

/// 1 − cos 0.01°. Narrowing a cone by less than that is not worth quartering its net.
const FLAT: f64 = 1.5e-8;

/// A vector this many times longer than its error has a direction that can be trusted.
const CERTAIN: f64 = 1e3;

/// The computed numerator of a tangent or normal field.
pub(super) struct Field<'a, S: Simd> {
    pub net: Coefficients<'a, S>,
    /// Vectors that hold its values: the net itself, or those of its quarters.
    pub hull: Coefficients<'a, S>,
    /// A bound on the error of any Bernstein coefficient.
    pub error: Real<S>,
    /// The least value of the denominator over its greatest, or less.
    pub evenness: Real<S>,
}

#[derive(Clone, Copy)]
pub(super) struct Cones<S: Simd> {
    pub axis: Vector<S>,
    /// From π/2 on it stands for π.
    pub half_angle: Real<S>,
    pub degenerate: Mask<S>,
    pub settled: Mask<S>,
}

impl<S: Simd> Cones<S> {
    /// Stands in for cones that were not asked for.
    #[inline(always)]
    pub fn unused(simd: S) -> Self {
        let (no, yes) = (Mask::<S>::splat(simd, false), Mask::<S>::splat(simd, true));
        Self { axis: Vector::zero(simd), half_angle: splat(simd, FRAC_PI_2), degenerate: no, settled: yes }
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Cone {
        Cone::convex_or_any(self.axis.lane(lane), self.half_angle[lane])
    }

    /// These cones where they are settled, and otherwise `others`.
    #[inline(always)]
    pub fn or(self, others: Self) -> Self {
        Self {
            axis: Vector::select(self.settled, self.axis, others.axis),
            half_angle: self.settled.select(self.half_angle, others.half_angle),
            degenerate: self.settled.select(self.degenerate, others.degenerate),
            settled: self.settled | others.settled,
        }
    }

    /// The fitted cone, widened by the angle whose sine is `rounding`. `loss` is all that rounding costs.
    #[inline(always)]
    fn widened(fit: Fit<S>, rounding: Real<S>, loss: Real<S>, degenerate: Mask<S>) -> Self {
        let simd = rounding.token();
        let fitted = arcsine::<S>(chord::<S>(fit.cosine) * 0.5) * 2.0;
        let allowed = fitted.min(splat(simd, FRAC_PI_2)).mul_add(splat(simd, SETTLED[1]), splat(simd, SETTLED[0]));
        let half_angle = fitted + small_arcsine::<S>(rounding) + ANGLE_SLACK;
        Self { axis: fit.axis, half_angle, degenerate, settled: loss.simd_le(allowed) }
    }
}

/// The smallest cone round the field: the SIMD twin of the [function](crate::geometry::enclosure::enclose) of this
/// name. `units` is room for as many vectors as its hull has.
#[inline(always)]
pub(super) fn enclose<S: Simd>(simd: S, field: &Field<'_, S>, units: &mut [Vector<S>]) -> Cones<S> {
    let (mut shortest, longest) = normalize(field, units);
    let (zero, corners) = (splat(simd, 0.0), field.hull.grid.corners());
    let mut pole = Pole { degenerate: Mask::<S>::splat(simd, false), floor: zero, negligible: zero };
    if shortest.simd_le(longest * NEGLIGIBLE).any_true() {
        pole = find_pole(simd, field);
    }
    if pole.degenerate.any_true() {
        shortest = pole.degenerate.select(leave_out(simd, field, pole.negligible, units), shortest);
    }
    let fit = fit::smallest(simd, units, corners);
    let rounding = field.error / shortest;
    let mut cones = Cones::widened(fit, rounding, rounding, pole.degenerate);
    if pole.degenerate.any_true() {
        // Errors turn the kept vectors, and are part of how far the others stray.
        let share_of_floor = pole.degenerate.select(splat(simd, 1.0) / pole.floor, zero);
        let strays = (farthest_stray(simd, field, pole.negligible, fit) + field.error) * share_of_floor;
        cones = Cones::widened(fit, rounding, field.error.mul_add(share_of_floor, rounding), pole.degenerate);
        cones.half_angle += small_arcsine::<S>(strays);
    }
    // If there is no cone even round the vectors that are certain, the last resort would find none either.
    let hopeless = !cones.settled & fit.cosine.simd_le(zero);
    if hopeless.any_true() {
        let certain = leave_out(simd, field, field.error * CERTAIN, units).simd_ge(field.error * CERTAIN);
        cones.settled |= hopeless & certain & fit::smallest(simd, units, corners).cosine.simd_le(zero);
    }
    cones
}

/// The cone about the corners' axis, in one pass. It is settled only where it is all but the smallest
/// there is, as it often is on a gently curved patch.
#[inline(always)]
pub(super) fn enclose_by_corners<S: Simd>(simd: S, net: Coefficients<'_, S>, error: Real<S>) -> Cones<S> {
    let [p, q, r, s] = net.grid.corners();
    let ball = Ball::of_corners([
        net.get(p).normalized(),
        net.get(q).normalized(),
        net.get(r).normalized(),
        net.get(s).normalized(),
    ]);
    let (mut cosine, mut least, mut greatest) = (splat(simd, 1.0), splat(simd, f64::MAX), splat(simd, 0.0));
    for (vector, &unscale) in net.scaled.iter().zip(&net.grid.unscale) {
        let vector = vector.times(splat(simd, unscale));
        let square = vector.nonzero_square();
        cosine = cosine.min(vector.dot(ball.axis) * reciprocal_root::<S>(square));
        (least, greatest) = (least.min(square), greatest.max(square));
    }
    let rounding = error * reciprocal_root::<S>(least);
    let cones = Cones::widened(Fit { axis: ball.axis, cosine }, rounding, rounding, Mask::<S>::splat(simd, false));
    let is_tight = ball.is_nearly(cosine, FLAT) & cosine.simd_gt(splat(simd, 0.0));
    Cones { settled: cones.settled & is_tight & least.simd_gt(greatest * (NEGLIGIBLE * NEGLIGIBLE)), ..cones }
}

/// The cone about the middle of the box of the bounding vectors' directions. It is unsettled if any vector
/// is negligible.
#[inline(always)]
pub(super) fn enclose_quickly<S: Simd>(simd: S, field: &Field<'_, S>, units: &mut [Vector<S>]) -> Cones<S> {
    let (mut least, mut greatest) = (splat(simd, f64::MAX), splat(simd, 0.0));
    let (mut low, mut high) = (Vector { x: least, y: least, z: least }, Vector { x: -least, y: -least, z: -least });
    for ((unit, vector), &unscale) in units.iter_mut().zip(field.net.scaled).zip(&field.net.grid.unscale) {
        let vector = vector.times(splat(simd, unscale));
        let square = vector.nonzero_square();
        // A direction that is a little short has a smaller cosine, which only widens the cone.
        *unit = vector.times(rough_reciprocal_root::<S>(square));
        (low, high, least, greatest) = (low.min(*unit), high.max(*unit), least.min(square), greatest.max(square));
    }
    let (fit, rounding) = (fit::about((low + high).normalized(), units), field.error * reciprocal_root::<S>(least));
    let cones = Cones::widened(fit, rounding, rounding, Mask::<S>::splat(simd, false));
    Cones { settled: cones.settled & least.simd_gt(greatest * (NEGLIGIBLE * NEGLIGIBLE)), ..cones }
}

/// The SIMD twin of the [function](crate::reference::normal_cone_from_tangents) of this name.
#[inline(always)]
pub(super) fn normal_cone_from_tangents<S: Simd>(simd: S, s: &Cones<S>, t: &Cones<S>) -> Cones<S> {
    let (a, b) = (sine::<S>(s.half_angle), sine::<S>(t.half_angle));
    let (across, cosine) = (s.axis.cross(t.axis), s.axis.dot(t.axis).abs() + ANGLE_SLACK);
    let over_sine = reciprocal_root::<S>(across.nonzero_square());
    let tilt = over_sine * ANGLE_SLACK;
    let sine = (a * a + a * b * cosine * 2.0 + b * b).sqrt() * over_sine * (tilt * 2.0 + 1.0);
    // The series is slow near 1, so halve the angle first: 2 sin²(θ/2) = sin²θ / (1 + cos θ).
    let cosine = (-sine).mul_add(sine, splat(simd, 1.0 - COSINE_SLACK)).max(splat(simd, 0.0)).sqrt();
    let half_angle =
        arcsine::<S>((sine / cosine.mul_add(splat(simd, 2.0), splat(simd, 2.0)).sqrt()).min(splat(simd, 1.0))) * 2.0;
    Cones { axis: across.times(over_sine), half_angle: half_angle + tilt * 2.0, ..Cones::unused(simd) }
}

/// Fills `units`, and gives the least and greatest length of a Bernstein coefficient.
#[inline(always)]
fn normalize<S: Simd>(field: &Field<'_, S>, units: &mut [Vector<S>]) -> (Real<S>, Real<S>) {
    let simd = field.error.token();
    let (mut least, mut greatest) = (splat(simd, f64::MAX), splat(simd, 0.0));
    for ((unit, vector), &unscale) in units.iter_mut().zip(field.hull.scaled).zip(&field.hull.grid.unscale) {
        let vector = vector.times(splat(simd, unscale));
        let square = vector.nonzero_square();
        *unit = vector.times(reciprocal_root::<S>(square));
        (least, greatest) = (least.min(square), greatest.max(square));
    }
    (least.sqrt(), greatest.sqrt())
}

struct Pole<S: Simd> {
    /// A corner's vector is negligible, so the field all but vanishes there.
    degenerate: Mask<S>,
    /// The numerator is at least this long wherever a degenerate field's cone must hold.
    floor: Real<S>,
    /// Vectors shorter than this are left out. It is 0 unless the field is degenerate.
    negligible: Real<S>,
}

#[inline(always)]
fn find_pole<S: Simd>(simd: S, field: &Field<'_, S>) -> Pole<S> {
    // The numerator reaches its corner coefficients, and the length of its integral, which is the
    // mean of all of them. The error is taken twice: summing them errs by less than computing them.
    let mut sum = Vector::zero(simd);
    for index in 0..field.net.len() {
        sum = sum + field.net.get(index);
    }
    let (mut reached, mut shortest) = (sum.length() / field.net.len() as f64, splat(simd, f64::MAX));
    for index in field.net.grid.corners() {
        let length = field.net.get(index).length();
        (reached, shortest) = (reached.max(length), shortest.min(length));
    }
    let reached = (reached - field.error * 2.0) * field.evenness * (1.0 - 1e-9);
    let degenerate = shortest.simd_lt(reached * NEGLIGIBLE);
    let negligible = degenerate.select(reached * NEGLIGIBLE, splat(simd, 0.0));
    Pole { degenerate, floor: reached * DEGENERATE_FLOOR, negligible }
}

/// Replaces the negligible vectors' directions with the longest one's, and gives the least length left.
#[inline(always)]
fn leave_out<S: Simd>(simd: S, field: &Field<'_, S>, negligible: Real<S>, units: &mut [Vector<S>]) -> Real<S> {
    let (mut stand_in, mut greatest) = (units[0], splat(simd, 0.0));
    for (index, &unit) in units.iter().enumerate() {
        let square = field.hull.get(index).nonzero_square();
        (stand_in, greatest) = (Vector::select(square.simd_gt(greatest), unit, stand_in), greatest.max(square));
    }
    let mut least = greatest;
    for (index, unit) in units.iter_mut().enumerate() {
        let square = field.hull.get(index).nonzero_square();
        let left_out = square.simd_lt(negligible * negligible);
        (*unit, least) = (Vector::select(left_out, stand_in, *unit), left_out.select(least, least.min(square)));
    }
    least.sqrt()
}

/// A bound on the distance of the vectors that were left out from the fitted cone.
#[inline(always)]
fn farthest_stray<S: Simd>(simd: S, field: &Field<'_, S>, negligible: Real<S>, fit: Fit<S>) -> Real<S> {
    let (rim, mut farthest) = (chord::<S>(fit.cosine), splat(simd, 0.0));
    for index in 0..field.hull.len() {
        let vector = field.hull.get(index);
        let square = vector.nonzero_square();
        let left_out = square.simd_lt(negligible * negligible);
        if left_out.any_true() {
            // The sine of the angle beyond the rim is at most 4 times the excess of the chord.
            let over_length = reciprocal_root::<S>(square);
            let beyond = ((chord::<S>(vector.dot(fit.axis) * over_length) - rim) * 4.0).min(splat(simd, 1.0));
            farthest = left_out.select(farthest.max(beyond * square * over_length), farthest);
        }
    }
    farthest
}

/// At least the distance between two unit vectors whose computed dot product is `cosine`.
#[inline(always)]
fn chord<S: Simd>(cosine: Real<S>) -> Real<S> {
    ((splat(cosine.token(), 1.0 + COSINE_SLACK) - cosine) * 2.0).sqrt()
}

/// At least asin x for x² ≤ 1/2, and over π/4 beyond: Taylor's series, with the last term doubled to
/// cover the rest.
#[inline(always)]
fn arcsine<S: Simd>(x: Real<S>) -> Real<S> {
    const SERIES: [f64; 13] = {
        let (mut terms, mut k) = ([1.0; 13], 1);
        while k < 13 {
            terms[k] = terms[k - 1] * ((2 * k - 1) * (2 * k - 1)) as f64 / (2 * k * (2 * k + 1)) as f64;
            k += 1;
        }
        terms
    };
    let (simd, square) = (x.token(), x * x);
    // The even and the odd terms are two chains, which run side by side.
    let (fourth, mut even, mut odd) = (square * square, splat(simd, 2.0 * SERIES[12]), splat(simd, 0.0));
    for pair in SERIES[..12].chunks(2).rev() {
        (even, odd) = (even.mul_add(fourth, splat(simd, pair[0])), odd.mul_add(fourth, splat(simd, pair[1])));
    }
    odd.mul_add(square, even) * x
}

/// At least asin x for x ≤ 1, and over π/2 beyond. It is tight for small x.
#[inline(always)]
fn small_arcsine<S: Simd>(x: Real<S>) -> Real<S> {
    x * x.mul_add(x, splat(x.token(), 1.0))
}

/// At least the greatest sine of an angle from 0 to `x`: Taylor's series up to a positive term.
#[inline(always)]
fn sine<S: Simd>(x: Real<S>) -> Real<S> {
    let simd = x.token();
    let x = x.min(splat(simd, FRAC_PI_2));
    let mut sum = splat(simd, 1.0 / 362_880.0);
    for term in [-1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0] {
        sum = sum.mul_add(x * x, splat(simd, term));
    }
    sum.mul_add(x, splat(simd, ANGLE_SLACK))
}
