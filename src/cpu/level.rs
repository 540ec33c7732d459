//! Turning a nearly flat net so that its plane is z = 0, with no loss of its heights.
//!
//! Rounding errors go with the size of each coordinate. In a tilted plane they would swamp a slight curvature, but
//! heights above the net's own plane are small, and so are their errors.

use fearless_simd::prelude::*;
use glam::DVec4;

use super::group::Group;
use super::lanes::{MAX_LANES, Mask, Point, Real, Vector, splat};
use crate::batch::Class;
use crate::query::{two_product, two_sum};

/// A net is nearly flat, or a curve nearly straight, if it is no thicker than this at unit size.
const FLAT: f64 = 1e-2;

/// Right-handed orthonormal axes, for the lanes that are levelled.
pub(super) struct Axes<S: Simd> {
    axes: [Vector<S>; 3],
    levelled: Mask<S>,
}

impl<S: Simd> Axes<S> {
    /// Levels the first layout of the loaded nets where that helps. Gives the axes if it did so in any lane, and the
    /// greatest size of each coordinate.
    #[inline(always)]
    pub fn level(
        simd: S,
        class: Class,
        nets: &[&[DVec4]; MAX_LANES],
        loaded: &mut Group<S>,
    ) -> (Option<Self>, Vector<S>) {
        let (extent, points) =
            ((loaded.high - loaded.low).times(loaded.scale), &mut loaded.points[0][..class.points()]);
        let this = Self::fit(simd, points, extent, class.n == 0);
        if class.points() == 2 || !this.levelled.any_true() {
            return (None, extent);
        }
        let mut most = Vector::zero(simd);
        for i in 0..=class.m {
            for j in 0..=class.n {
                let (mut high, mut low) = ([splat(simd, 0.0); 3], [splat(simd, 0.0); 3]);
                for (k, origin) in [loaded.origin.x, loaded.origin.y, loaded.origin.z].into_iter().enumerate() {
                    let given = Real::<S>::from_fn(simd, |lane| nets[lane][i * (class.n + 1) + j][k]);
                    let (difference, lost) = two_sum(given, -origin);
                    (high[k], low[k]) = (difference * loaded.scale, lost * loaded.scale);
                }
                let [x, y, z] = this.axes;
                let turned = Vector::<S> { x: along(x, high, low), y: along(y, high, low), z: along(z, high, low) };
                let point = &mut points[j * (class.m + 1) + i];
                point.xyz = Vector::select(this.levelled, turned.times(point.w), point.xyz);
                most = most.max(turned.abs());
            }
        }
        // What the compensated sums may lose is as much as the rounding of a coordinate of this size.
        let lost = splat(simd, f64::EPSILON);
        let extent = Vector::select(this.levelled, most + Vector { x: lost, y: lost, z: lost }, extent);
        (Some(this), extent)
    }

    /// The plane through the origin and two points that are far from it and from each other.
    #[inline(always)]
    fn fit(simd: S, points: &[Point<S>], extent: Vector<S>, is_curve: bool) -> Self {
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        let mut far = Vector::zero(simd);
        for point in points {
            far = longer(far, point.xyz);
        }
        let x = far.normalized();
        // Any plane will do for a straight net.
        let (slight, is_along_x) = (splat(simd, 1e-30), x.x.abs().simd_gt(splat(simd, 0.7)));
        let aside = Vector { x: is_along_x.select(zero, slight), y: is_along_x.select(slight, zero), z: zero };
        let mut across = x.cross(aside);
        for point in points {
            across = longer(across, x.cross(point.xyz));
        }
        let y = across.cross(x).normalized();
        let z = x.cross(y);

        // A net that already lies along the coordinate axes gains nothing.
        let thickness = (extent.dot(z.abs()) * 0.125).min(splat(simd, FLAT));
        let is_orthonormal = (x.dot(y).abs() + (z.dot(z) - one).abs()).simd_lt(splat(simd, 16.0 * f64::EPSILON));
        let (mut is_flat, mut is_straight) = (is_orthonormal, is_orthonormal);
        for point in points {
            is_flat &= point.xyz.dot(z).abs().simd_lt(point.w * thickness);
            is_straight &= (point.xyz.dot(y).abs() + point.xyz.dot(z).abs()).simd_lt(point.w * FLAT);
        }
        Self { axes: [x, y, z], levelled: if is_curve { is_flat | is_straight } else { is_flat } }
    }

    /// A vector of the levelled nets, in the given coordinates.
    #[inline(always)]
    pub fn turned_back(&self, vector: Vector<S>) -> Vector<S> {
        let [x, y, z] = self.axes;
        Vector::select(self.levelled, x.times(vector.x).plus(y, vector.y).plus(z, vector.z), vector)
    }
}

#[inline(always)]
fn longer<S: Simd>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    Vector::select(b.dot(b).simd_gt(a.dot(a)), b, a)
}

/// The dot product of `axis` and `high + low`, as if in twice the precision (Ogita, Rump and Oishi).
#[inline(always)]
fn along<S: Simd>(axis: Vector<S>, high: [Real<S>; 3], low: [Real<S>; 3]) -> Real<S> {
    let (mut sum, mut rest) = (splat(axis.x.token(), 0.0), axis.dot(Vector { x: low[0], y: low[1], z: low[2] }));
    for (a, b) in [axis.x, axis.y, axis.z].into_iter().zip(high) {
        let (product, of_product) = two_product(a, b);
        let (next, of_sum) = two_sum(sum, product);
        (sum, rest) = (next, rest + (of_product + of_sum));
    }
    sum + rest
}
