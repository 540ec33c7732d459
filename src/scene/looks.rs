//! What a picture needs of a scene besides its faces.

use super::prepared::Prepared;
#[cfg(feature = "formats")]
use {super::Scene, crate::Aabb, glam::DVec3};

/// That of a face which has none: a steel grey.
const PLAIN: [u8; 4] = [178, 188, 202, 255];

impl Prepared {
    /// In sRGB, with the opacity.
    pub fn color(&self, part: usize, face: usize) -> [u8; 4] {
        self.colors[part].get(face).copied().flatten().unwrap_or(PLAIN)
    }
}

#[cfg(feature = "formats")]
impl Scene {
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
