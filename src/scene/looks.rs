//! What a picture needs of a scene besides its faces.

use glam::DVec3;

use super::Scene;
use crate::Aabb;

impl Scene {
    /// In sRGB, with the opacity.
    pub(crate) fn color(&self, part: usize, placement: usize, face: usize) -> [u8; 4] {
        self.0.colors[part].drawn(placement, face)
    }

    /// It holds every face, in the model's coordinates.
    pub(crate) fn bounds(&self) -> Aabb {
        Aabb::new(self.0.point_out(self.0.bounds.min()), self.0.point_out(self.0.bounds.max()))
    }

    /// Points of the faces that reach about as far as they do in any direction.
    pub(crate) fn outermost(&self) -> impl Iterator<Item = DVec3> {
        self.0.parts.iter().flatten().flat_map(|(body, placements)| {
            let points = crate::mesh::outermost(body, true);
            (0..points.len() * placements.len())
                .map(move |k| placements[k / points.len()].transform_point3(points[k % points.len()]))
        })
    }
}
