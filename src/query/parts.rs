//! What holds for the exact part of a patch, of which subdivision gives only a rounded copy.
//! `docs/guarantee.md` has the argument.

use glam::DVec3;

use super::fields::normal;
use crate::bernstein::{Sum, blending_error, keep_after, keep_before};
use crate::geometry::cone::ANGLE_SLACK;
use crate::geometry::{Bezier, Cone, Field};

/// How far each coordinate of a control point may be from the exact one, once `whole` has been quartered `depth`
/// times. It also covers adding this to the coordinate, and the coordinate's share of a dot product's rounding.
pub(crate) fn drift(whole: &Bezier, depth: u32) -> DVec3 {
    let (extent, [m, n]) = (whole.bounding_box(), whole.degrees());
    let blends = (m + n) as f64 * f64::from(depth);
    let (magnitude, width) = (extent.min().abs().max(extent.max().abs()), extent.max() - extent.min());
    // `EPSILON` is twice the error of one operation, which covers the terms of second order.
    (magnitude * (blends + 4.0) + width * (blends * (0.25 * blends + 3.0))) * f64::EPSILON + f64::MIN_POSITIVE
}

/// The normal net of a whole patch, from which that of any part follows without the part's rounded points.
pub(crate) struct WholeNormals(Field);

impl WholeNormals {
    pub fn new(patch: &Bezier) -> Self {
        Self(normal(patch))
    }

    /// A cone about the unit vector `axis` that holds x_s × x_t over `region`, and shows that it does not vanish there.
    pub fn cone_over(&self, region: [[f64; 2]; 2], axis: DVec3) -> Cone {
        // A polynomial's quarters are used, as they are for a whole patch.
        let [along_s, along_t] = region.map(|[start, end]| match self.0.is_polynomial {
            true => vec![[start, 0.5 * (start + end)], [0.5 * (start + end), end]],
            false => vec![[start, end]],
        });
        let regions = along_s.iter().flat_map(|&s| along_t.iter().map(move |&t| [s, t]));
        let tangent = regions.map(|region| self.tangent_over(region, axis)).fold(0.0, f64::max);
        Cone::convex_or_any(axis, tangent.atan() + ANGLE_SLACK)
    }

    /// A bound on the tangent of the angle from `axis` to any exact control vector of the region's net.
    fn tangent_over(&self, region: [[f64; 2]; 2], axis: DVec3) -> f64 {
        let (degrees @ [p, q], mut net) = (self.0.numerator.degrees(), self.0.numerator.values().to_vec());
        let at = |t: f64| move |a: Sum, b: Sum| a * (1.0 - t) + b * t;
        for (along, [start, end]) in region.into_iter().enumerate() {
            keep_before(&mut net, degrees, along, at(end));
            // Rounded down, so that the part holds the region.
            keep_after(&mut net, degrees, along, at((start / end).next_down().max(0.0)));
        }
        // Each parameter is cut twice. The rest is for measuring.
        let rounding = blending_error(2 * (p + q)) + 14.0 * f64::EPSILON;
        let tangent = |&sum: &Sum| {
            let error = self.0.error(sum) + rounding * sum.size;
            (sum.value.cross(axis).length() + error) / (sum.value.dot(axis) - error).max(0.0)
        };
        net.iter().map(tangent).fold(0.0, f64::max)
    }
}
