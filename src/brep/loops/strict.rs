//! How a rectangle stands to a region, with no rim: whatever an arc may touch is cut.

use glam::{DVec2, Vec2Swizzles};

use super::region::off_lattice;
use super::strips::Strips;
use super::{Parabola, Rectangle, Region, Trim};
use crate::geometry::Aabb;

/// Strips have the copies of arcs that come this near to the first period, which is over a step of the lattice.
const MARGIN: f64 = 1e-9;

impl Region {
    /// The rectangle may be a point.
    #[inline]
    pub fn side(&self, rectangle: Rectangle) -> Trim {
        let (low, high) = (self.on_lattice(rectangle[0]), self.on_lattice(rectangle[1]));
        if low == high && self.periodic != [true; 2] {
            // Paths run along a parameter that has no period.
            let turned = |own: DVec2| if self.periodic[1] { own.yx() } else { own };
            let mut at = turned(low);
            if self.periodic != [false; 2] {
                at.x -= at.x.floor();
            }
            let strips = self.strips.get_or_init(|| {
                let (mut arcs, is_periodic) = (Vec::new(), self.periodic.into());
                let all = [(-MARGIN, self.span[0]), (1.0 + MARGIN, self.span[1])]
                    .map(|(own, open)| DVec2::select(is_periodic, DVec2::splat(own), open));
                self.visit(all, |arc, shift| {
                    arcs.push((Parabola(arc.curve.0.map(|point| turned(point + shift))), turned(arc.error)))
                });
                Strips::new(arcs)
            });
            return strips.side(at, off_lattice(at.x), self.starts_inside);
        }
        match self.touches([low, high]) {
            true => Trim::Cut,
            false if self.is_inside_on_lattice(low.midpoint(high)) => Trim::Inside,
            false => Trim::Outside,
        }
    }

    /// Gives `take` the control points of each part of an arc whose true curve may be in a rectangle, and its error.
    #[cfg(feature = "formats")]
    pub fn arcs_in(&self, rectangle: Rectangle, mut take: impl FnMut([DVec2; 3], DVec2)) {
        let own @ [low, high] = rectangle.map(|corner| self.on_lattice(corner));
        self.visit(own, |arc, shift| {
            if let Some(range) = arc.curve.range_within(low - shift - arc.error, high - shift + arc.error) {
                let points = arc.curve.part(range).0.map(|point| self.origin + (point + shift) * self.unit);
                take(points, arc.error * self.unit);
            }
        });
    }

    /// A point of a rectangle that is inside, and in line with `at`: the nearest that is `inset` of the way into its stretch.
    #[cfg(feature = "formats")]
    pub fn inside_near(&self, at: DVec2, rectangle: Rectangle, inset: f64) -> Option<DVec2> {
        let (own, [low, high]) = (self.on_lattice(at), rectangle.map(|corner| self.on_lattice(corner)));
        let mut places = Vec::new();
        for k in 0..2 {
            let mut cuts = vec![low[k], high[k]];
            self.crossings(k, own, [low[k], high[k]], |value| cuts.push(value));
            cuts.sort_by(f64::total_cmp);
            for (start, end) in cuts.iter().zip(&cuts[1..]) {
                let step = own[k].max(start + inset * (end - start)).min(end - inset * (end - start)) - own[k];
                places.push((step.abs() / (high[k] - low[k]), at + step * self.unit * DVec2::AXES[k]));
            }
        }
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        places.into_iter().map(|(_, place)| place).find(|&place| self.side([place; 2]) == Trim::Inside)
    }

    /// The part of `rectangle` that holds all that it has of the face, if it has any, and whether it is cut.
    pub fn held(&self, rectangle: Rectangle) -> Option<(Rectangle, bool)> {
        let (own @ [low, high], mut held) = (rectangle.map(|corner| self.on_lattice(corner)), Aabb::EMPTY);
        self.visit(own, |arc, shift| {
            held = held.union(&Aabb::of_plane_points(arc.within(own, shift).into_iter().flatten()))
        });
        if held.is_empty() {
            return self.is_inside_on_lattice(low.midpoint(high)).then_some((rectangle, false));
        }
        for corner in [low, high, DVec2::new(low.x, high.y), DVec2::new(high.x, low.y)] {
            if !held.contains(corner.extend(0.0)) && self.is_inside_on_lattice(corner) {
                held = held.union(&Aabb::of_plane_points([corner]));
            }
        }
        let held = held.plane_corners().map(|corner| self.origin + corner * self.unit);
        Some((held.map(|corner| corner.max(rectangle[0]).min(rectangle[1])), true))
    }
}
