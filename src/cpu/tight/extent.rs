//! A tight box.

use glam::{DVec3, DVec4};

use super::measure::Measure;
use super::nets::Whole;
use super::search::{Goal, Search, search_error};
use crate::geometry::{Aabb, Frame};

/// Covers underflow in a premultiplied point of unit size.
const UNDERFLOW: f64 = 1e-140;

/// One face of the box, about the first point and at unit size. Pairs are for the greatest values of minus and of plus
/// each coordinate.
struct Face {
    axis: usize,
    side: usize,
    share: f64,
    hull: [DVec3; 2],
    attained: [DVec3; 2],
    /// Of any computed point or height.
    error: DVec3,
    floor: DVec3,
}

impl Face {
    /// How far out the face may be. The two sides of an axis each get half of the share.
    fn allowed(&self) -> f64 {
        let ([below, above], error) = (self.attained.map(|reach| reach[self.axis]), self.error[self.axis]);
        let width = (below + above - 2.0 * error).max(0.0);
        [below, above][self.side] - error + 0.5 * self.share * width + self.floor[self.axis]
    }
}

impl Goal for Face {
    fn measure(&self) -> Measure {
        Measure::Height(DVec3::AXES[self.axis] * [-1.0, 1.0][self.side])
    }

    fn attain(&mut self, corner: DVec4) -> bool {
        let point = corner.truncate() * corner.w.recip();
        self.attained = [self.attained[0].max(-point), self.attained[1].max(point)];
        false
    }

    fn target(&self) -> f64 {
        self.allowed() - self.error[self.axis]
    }

    fn is_met_by_known(&self) -> bool {
        self.hull[self.side][self.axis] <= self.allowed()
    }
}

impl Search<'_> {
    /// A box within that of the control points, and whether it is tight.
    pub fn extent(&mut self, controls: &[DVec4], [m, n]: [usize; 2]) -> (Aabb, bool) {
        let frame @ Frame { low, high, origin, scale, .. } = Frame::new(controls);
        let mut found = [-low.truncate(), high.truncate()];
        let coefficient = |k: usize| frame.premultiplied(controls[k]);
        let (whole, origins) = (Whole { shape: [n + 1, m + 1], coefficient }, [-origin, origin]);
        let mut face = Face {
            axis: 0,
            side: 0,
            share: self.share,
            hull: [0, 1].map(|side| (found[side] - origins[side]) * scale),
            attained: [DVec3::ZERO; 2],
            // Numerator and denominator are each rounded, term by term.
            error: frame.size() * (2.0 * search_error(whole.shape) + 8.0 * f64::EPSILON) + UNDERFLOW,
            floor: found[0].abs().max(found[1].abs()) * scale * (4.0 * f64::EPSILON) + 4.0 * UNDERFLOW,
        };
        face.attain_all(whole.corners());
        let mut is_tight = true;
        for axis in 0..3 {
            // The side that sticks out more is likely to add more to the width, which makes the other easier.
            let [below, above] = [0, 1].map(|side| face.hull[side][axis] - face.attained[side][axis]);
            for side in if below > above { [0, 1] } else { [1, 0] } {
                (face.axis, face.side) = (axis, side);
                if !face.is_met_by_known()
                    && let Some(score) = self.run(&mut face, &whole)
                {
                    let bound = (origins[side][axis] + ((score + face.error[axis]) / scale).next_up()).next_up();
                    found[side][axis] = found[side][axis].min(bound);
                    is_tight &= score <= face.target();
                }
            }
        }
        (Aabb::new(-found[0], found[1]), is_tight)
    }
}
