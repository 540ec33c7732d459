//! Where a ray meets trimmed faces.

use glam::{DMat3, DVec2, DVec3};

use crate::brep::Face;
use crate::geometry::{Aabb, Piece};

/// Along no axis or diagonal, so that a ray seldom meets an edge.
pub const DIRECTIONS: [DVec3; 3] =
    [DVec3::new(0.53, 0.31, 0.79), DVec3::new(-0.83, 0.47, 0.29), DVec3::new(0.23, -0.89, -0.41)];

#[derive(Clone, Copy)]
pub struct Ray {
    pub origin: DVec3,
    pub step: DVec3,
}

impl Ray {
    /// After how many steps it enters the box of `piece`, if it does, and the distance within which it is on the piece.
    pub fn enters(&self, piece: &Piece) -> Option<(f64, f64)> {
        let bounds = Aabb::of_points(piece.bezier().points());
        let near = 1e-7 * bounds.diagonal();
        let [a, b] = [bounds.min() - near, bounds.max() + near].map(|corner| (corner - self.origin) / self.step);
        Some((a.min(b).max_element().max(0.0), near)).filter(|(entry, _)| *entry <= a.max(b).min_element())
    }

    /// Each place where it goes through a face: the steps to it, and whether it runs against x_u × x_v there. They are
    /// found by Newton's method from a few points of each piece whose box it meets.
    pub fn crossings(&self, face: &Face) -> Vec<(f64, bool)> {
        let mut found = Vec::<(f64, bool)>::new();
        for (index, piece) in face.pieces().iter().enumerate() {
            let Some((_, near)) = self.enters(piece) else { continue };
            let [first, last] = face.corners(index);
            for start in [[0.5, 0.5], [0.15, 0.15], [0.15, 0.85], [0.85, 0.15], [0.85, 0.85]] {
                let mut at = first + DVec2::from(start) * (last - first);
                for _ in 0..12 {
                    let jet = face.surface.jet(at);
                    let matrix = DMat3::from_cols(jet.du, jet.dv, -self.step);
                    let change = matrix.inverse() * (self.origin - jet.point);
                    if !change.is_finite() {
                        break;
                    }
                    if (self.origin + change.z * self.step).distance(jet.point) <= near {
                        let is_new =
                            change.z > 0.0 && found.iter().all(|(other, _)| (other - change.z).abs() > 100.0 * near);
                        found.extend(
                            (is_new && face.contains(at.x, at.y)).then(|| (change.z, matrix.determinant() > 0.0)),
                        );
                        break;
                    }
                    at = (at + change.truncate()).max(first.min(last)).min(first.max(last));
                }
            }
        }
        found
    }
}
