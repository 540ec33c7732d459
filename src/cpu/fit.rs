//! The smallest cone round a set of unit vectors. `shaders/fit.wgsl` is its twin.
//!
//! Each pass finds the vector farthest from the axis, and moves the axis to the middle of the smallest
//! ball round that vector and the two or three that defined the last ball. The pass also measures the
//! cone about the axis that it tried, so stopping early costs tightness and never safety.

use fearless_simd::prelude::*;

use super::lanes::{Mask, Real, TINY, Vector, splat};

const MAX_PASSES: usize = 10;

/// The search ends when the squared chord is within this factor of the least possible.
const GOOD_ENOUGH: f64 = 1.01;

/// An axis, and the least dot product of a unit vector with it.
#[derive(Clone, Copy)]
pub(super) struct Fit<S: Simd> {
    pub axis: Vector<S>,
    pub cosine: Real<S>,
}

/// The two or three vectors that define a ball, the newest first, and the direction of its centre.
#[derive(Clone, Copy)]
pub(super) struct Ball<S: Simd> {
    support: [Vector<S>; 3],
    pub axis: Vector<S>,
}

impl<S: Simd> Ball<S> {
    /// A start from the corners of a net, opposite ones first: the longer diagonal, grown to the farthest corner.
    #[inline(always)]
    pub fn of_corners(corners @ [p, q, r, s]: [Vector<S>; 4]) -> Self {
        let first_is_longer = p.dot(q).simd_le(r.dot(s));
        let (a, b) = (Vector::select(first_is_longer, p, r), Vector::select(first_is_longer, q, s));
        let (farthest, cosine) = farthest(&corners, a + b);
        let is_outside = cosine.simd_lt(a.dot(a + b) - 1e-14);
        let center = Vector::select(is_outside, farthest + center_from(a - farthest, b - farthest), a + b);
        Self { support: [Vector::select(is_outside, farthest, a), a, b], axis: center.normalized() }
    }

    /// Whether a cone with this cosine, plus `slack`, is nearly as small as the ball's, than which none can be smaller.
    #[inline(always)]
    pub fn is_nearly(&self, cosine: Real<S>, slack: f64) -> Mask<S> {
        let simd = cosine.token();
        cosine.simd_ge((self.rim() - 1.0).mul_add(splat(simd, GOOD_ENOUGH), splat(simd, 1.0 - slack)))
    }

    #[inline(always)]
    fn rim(&self) -> Real<S> {
        self.support[0].dot(self.axis)
    }

    /// Puts `new` first in the support, and keeps the two others that matter most.
    #[inline(always)]
    fn grow(&mut self, new: Vector<S>) {
        let [a, b, c] = self.support;
        let (mut offset, mut kept) = (center_from(a - new, b - new), [a, b]);
        for [p, q] in [[a, c], [b, c]] {
            let candidate = center_from(p - new, q - new);
            let larger = candidate.dot(candidate).simd_gt(offset.dot(offset));
            offset = Vector::select(larger, candidate, offset);
            kept = [Vector::select(larger, p, kept[0]), Vector::select(larger, q, kept[1])];
        }
        *self = Self { support: [new, kept[0], kept[1]], axis: (new + offset).normalized() };
    }
}

/// A lane's result does not depend on the other lanes.
#[inline(always)]
pub(super) fn smallest<S: Simd>(simd: S, units: &[Vector<S>], corners: [usize; 4]) -> Fit<S> {
    let mut ball = Ball::of_corners([units[corners[0]], units[corners[1]], units[corners[2]], units[corners[3]]]);
    let mut best = Fit { axis: ball.axis, cosine: splat(simd, -2.0) };
    let mut searching = Mask::<S>::splat(simd, true);
    let mut last_rim = splat(simd, 2.0);
    for _ in 0..MAX_PASSES {
        let (farthest, cosine) = farthest(units, ball.axis);
        let better = searching & cosine.simd_gt(best.cosine);
        best = Fit { axis: Vector::select(better, ball.axis, best.axis), cosine: better.select(cosine, best.cosine) };
        // A ball that has stopped growing means that the vectors fill more than a hemisphere.
        searching &= !ball.is_nearly(cosine, 1e-14) & ball.rim().simd_lt(last_rim);
        if searching.all_false() {
            break;
        }
        last_rim = ball.rim();
        ball.grow(farthest);
    }
    best
}

/// The cone about a given axis, in one pass.
#[inline(always)]
pub(super) fn about<S: Simd>(axis: Vector<S>, units: &[Vector<S>]) -> Fit<S> {
    Fit { axis, cosine: farthest(units, axis).1 }
}

#[inline(always)]
fn farthest<S: Simd>(units: &[Vector<S>], axis: Vector<S>) -> (Vector<S>, Real<S>) {
    let (mut farthest, mut least) = (units[0], units[0].dot(axis));
    for &unit in &units[1..] {
        let cosine = unit.dot(axis);
        farthest = Vector::select(cosine.simd_lt(least), unit, farthest);
        least = least.min(cosine);
    }
    (farthest, least)
}

/// The centre of the smallest ball that passes through the origin and holds `p` and `q`.
#[inline(always)]
fn center_from<S: Simd>(p: Vector<S>, q: Vector<S>) -> Vector<S> {
    let simd = p.x.token();
    let (zero, half) = (splat(simd, 0.0), splat(simd, 0.5));
    let (pp, qq, pq) = (p.dot(p), q.dot(q), p.dot(q));
    let share = half / pp.mul_sub(qq, pq * pq).max(splat(simd, TINY).max(pp * qq * 1e-15));
    let only_q = pp.simd_le(pq);
    let only_p = qq.simd_le(pq);
    let of_p = only_q.select(zero, only_p.select(half, qq * (pp - pq) * share));
    let of_q = only_q.select(half, only_p.select(zero, pp * (qq - pq) * share));
    p.times(of_p).plus(q, of_q)
}
