//! Draft and curvature in closed form, on a rectangle of the parameters of a plane, a cone, a sphere or a torus.
//!
//! Each bound holds for the rectangle. It is given only if the face reaches it, and otherwise the tile is searched.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use crate::brep::{Face, Trim};
use crate::scene::chart::Window;
use crate::scene::closed::{Closed, Shape};

/// A place is taken to be on the face if the face comes within so many radians of it, which is far under any tolerance.
const NEAR: f64 = 1e-5;

/// The angle of a range that is nearest to `wanted`, by any number of turns.
fn nearest([low, high]: [f64; 2], wanted: f64) -> f64 {
    (wanted + TAU * ((low.midpoint(high) - wanted) / TAU).round()).max(low).min(high)
}

/// Whether a face has a point with these angles, where one that is `None` may be any in the window.
fn reaches(face: &Face, mut window: Window, angles: [Option<f64>; 2]) -> bool {
    for (k, angle) in (0..2).filter_map(|k| Some((k, angles[k]?))) {
        (window[0][k], window[1][k]) = (angle - NEAR, angle + NEAR);
    }
    face.side(window) != Trim::Outside
}

/// The angle that a vector makes with the plane across a unit vector.
pub(super) fn elevation(vector: DVec3, up: DVec3) -> f64 {
    vector.dot(up).atan2(vector.cross(up).length())
}

impl Closed {
    /// The greatest draft on a `face` within `held`.
    pub(super) fn greatest_draft(&self, face: &Face, held @ [low, high]: Window, pull: DVec3) -> Option<f64> {
        let pull = self.sense * self.frame.vector_in(pull);
        let in_meridian = |u: f64| DVec2::new(DVec2::from_angle(u).dot(pull.truncate()), pull.z);
        // The pull's part along the meridian should be greatest, or else least where the normal points to the axis.
        let ways = [0.0, PI].map(|turn| nearest([low.x, high.x], pull.truncate().to_angle() + turn));
        let found = ways.map(|u| {
            let (across, v) = match self.shape {
                Shape::Plane { .. } => (DVec2::Y, None),
                Shape::Cone { slope, .. } => (-slope.perp(), None),
                Shape::Torus { side, .. } => {
                    let v = nearest([low.y, high.y], (in_meridian(u) * DVec2::new(side, 1.0)).to_angle());
                    (DVec2::from_angle(v) * DVec2::new(side, 1.0), Some(v))
                }
            };
            let matters = across.x.abs() * pull.truncate().length() > NEAR * NEAR;
            (elevation((DVec2::from_angle(u) * across.x).extend(across.y), pull), [matters.then_some(u), v])
        });
        let (draft, angles) = if found[0].0 >= found[1].0 { found[0] } else { found[1] };
        (angles == [None; 2] || reaches(face, held, angles)).then_some(draft)
    }

    /// The greatest curvature there toward the outward normal, and away from it. Either may be negative.
    pub(super) fn greatest_curvatures(&self, face: &Face, held @ [low, high]: Window) -> Option<[f64; 2]> {
        let [inward, outward] = match self.shape {
            Shape::Plane { .. } => [0.0; 2],
            Shape::Cone { radius, slope, v } => {
                let radii = [low.y, high.y].map(|own| radius + slope.x * (own - v.x) / v.y);
                [slope.y / radii[0].min(radii[1]).max(0.0), 0.0]
            }
            Shape::Torus { major: 0.0, minor, .. } => [minor.recip(), 0.0],
            Shape::Torus { major, minor, side } => {
                // Round the axis it is c / (major + minor c), which moves one way with the cosine c.
                let round = |v: f64| side * v.cos() / (major + minor * side * v.cos()).max(0.0);
                let ends = [0.0, PI].map(|wanted| nearest([low.y, high.y], wanted));
                ends.iter().all(|&v| reaches(face, held, [None, Some(v)])).then_some(())?;
                let [a, b] = ends.map(round);
                [a.max(b).max(minor.recip()), (-a).max(-b)]
            }
        };
        Some(if self.sense > 0.0 { [outward, inward] } else { [inward, outward] })
    }
}
