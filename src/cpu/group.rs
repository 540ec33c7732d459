//! Loading as many curves or patches of one class as there are lanes.

use fearless_simd::prelude::*;
use glam::DVec4;

use super::lanes::{MAX_LANES, Point, Real, Vector, each_under, grown, splat};
use crate::batch::Class;
use crate::bernstein::binomials;
use crate::geometry::control::is_valid_range;
use crate::geometry::scale::Units;

/// The nets of a group, moved to their first point and scaled to a size and weights below 1.
pub(super) struct Group<S: Simd> {
    /// For each parameter, the premultiplied points in the scaled Bernstein basis, with that
    /// parameter running fastest. A polynomial class has plain Cartesian points instead.
    pub points: [Vec<Point<S>>; 2],
    /// The corners of the box, as given.
    pub low: Vector<S>,
    pub high: Vector<S>,
    /// The first point, as given.
    pub origin: Vector<S>,
    /// The reciprocal of `scale`.
    pub unit: Real<S>,
    /// What the given lengths and weights were multiplied by.
    pub scale: Real<S>,
    pub weight_scale: Real<S>,
    /// A bound on the 1-norm of the scaled points.
    pub size: Real<S>,
    /// The least and greatest scaled weights: 1 for a polynomial class.
    pub lightest: Real<S>,
    pub heaviest: Real<S>,
    /// The given weights' range, and a sum that is 0 unless a value is not finite.
    given_weights: [Real<S>; 2],
    not_finite: Real<S>,
}

impl<S: Simd> Group<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let (zero, one) = (Vector::zero(simd), splat(simd, 1.0));
        let points = [Vec::new(), Vec::new()];
        Self {
            points,
            low: zero,
            high: zero,
            origin: zero,
            unit: one,
            scale: one,
            weight_scale: one,
            size: one,
            lightest: one,
            heaviest: one,
            given_weights: [one; 2],
            not_finite: one,
        }
    }

    #[inline(always)]
    pub fn load(&mut self, simd: S, class: Class, nets: &[&[DVec4]; MAX_LANES]) {
        let [by_s, by_t] = &mut self.points;
        let by_s = grown(by_s, class.points(), Point::zero(simd));
        let by_t = grown(by_t, class.points(), Point::zero(simd));

        // With their lengths known to be equal, the loop needs no bounds checks.
        let nets = &mut { *nets };
        each_under!(MAX_LANES, |lane| nets[lane] = &nets[lane][..class.points()]);
        let first = gather(simd, nets, 0);
        let (mut low, mut high, mut not_finite) = (first, first, splat(simd, 0.0));
        for (index, slot) in by_t.iter_mut().enumerate() {
            let point = gather(simd, nets, index);
            low = Point { xyz: low.xyz.min(point.xyz), w: low.w.min(point.w) };
            high = Point { xyz: high.xyz.max(point.xyz), w: high.w.max(point.w) };
            not_finite = (point.xyz.x + point.xyz.y + point.xyz.z + point.w).mul_add(splat(simd, 0.0), not_finite);
            *slot = point;
        }
        let extent = high.xyz - low.xyz;
        let (scale, weight_scale) = (unit_scale::<S>(extent.x.max(extent.y).max(extent.z)), unit_scale::<S>(high.w));

        let (rows, columns) = (class.m + 1, class.n + 1);
        let (of_m, of_n) = (binomials(class.m), binomials(class.n));
        for (i, (row, of_m)) in by_t.chunks_exact_mut(columns).zip(of_m).enumerate() {
            for (j, (point, of_n)) in row.iter_mut().zip(of_n).enumerate() {
                point.xyz = (point.xyz - first.xyz).times(scale);
                if !class.polynomial {
                    point.w = point.w * weight_scale * (of_m * of_n);
                    point.xyz = point.xyz.times(point.w);
                }
                by_s[j * rows + i] = *point;
            }
        }

        (self.low, self.high, self.scale, self.weight_scale) = (low.xyz, high.xyz, scale, weight_scale);
        (self.given_weights, self.not_finite) = ([low.w, high.w], not_finite);
        (self.origin, self.unit) = (first.xyz, splat(simd, 1.0) / scale);
        self.size = (extent.x + extent.y + extent.z) * scale;
        (self.lightest, self.heaviest) = match class.polynomial {
            true => (splat(simd, 1.0), splat(simd, 1.0)),
            false => (low.w * weight_scale, high.w * weight_scale),
        };
    }

    /// Whether the lane's values are those of a valid net.
    #[inline(always)]
    pub fn is_valid(&self, lane: usize) -> bool {
        let [low, high] =
            [(self.low, 0), (self.high, 1)].map(|(xyz, k)| xyz.lane(lane).extend(self.given_weights[k][lane]));
        self.not_finite[lane] == 0.0 && is_valid_range(low, high)
    }

    #[inline(always)]
    pub fn has_equal_weights(&self, lane: usize) -> bool {
        self.given_weights[0][lane] == self.given_weights[1][lane]
    }

    #[inline(always)]
    pub fn units(&self, lane: usize) -> Units {
        Units { length: self.unit[lane], weight: self.weight_scale[lane].recip() }
    }
}

/// Point number `index` of each net.
#[inline(always)]
fn gather<S: Simd>(simd: S, nets: &[&[DVec4]; MAX_LANES], index: usize) -> Point<S> {
    let lanes = Real::<S>::LEN;
    let mut flat = [0.0; 4 * MAX_LANES];
    for lane in 0..lanes {
        flat[4 * lane..][..4].copy_from_slice(&nets[lane][index].to_array());
    }
    Point::transposed(simd, &flat)
}

/// [`unit_scale`](crate::geometry::scale::unit_scale) in lanes.
#[inline(always)]
fn unit_scale<S: Simd>(size: Real<S>) -> Real<S> {
    let simd = size.token();
    let size = size.max(splat(simd, f64::from_bits(22 << 52))).min(splat(simd, f64::from_bits(2022 << 52)));
    Real::<S>::from_bits(S::u64s::splat(simd, 2045 << 52) - (size.to_bits() & (0x7ff << 52)))
}
