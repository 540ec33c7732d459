//! All that is measured of a body's faces, at each of its placements.

use glam::{DAffine3, DMat3};
use rayon::prelude::*;

use crate::brep::Body;
use crate::geometry::stretch;
use crate::{Aabb, Cone, Engine, Interrupt, Result, Stats};

/// About how many faces are measured at once.
const FACES_A_BATCH: usize = 1 << 14;

/// A placement keeps angles if its matrix is orthogonal to within this. It then changes none by more than 8 times that.
const RIGID: f64 = 1e-13;

/// One face at one placement, in the model's coordinates.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PlacedFace {
    /// Its place in [`Body::faces`].
    pub face: usize,
    /// The number of the placement.
    pub instance: usize,
    /// See [`Face::area_at`](crate::brep::Face::area_at).
    pub area: f64,
    /// See [`Body::face_box`].
    pub bounding_box: Aabb,
    /// Holds its outward normals: the cone round those of its [trimmed pieces](crate::brep::Face::trimmed_pieces).
    pub normal_cone: Cone,
    /// Whether any of those pieces is [degenerate](crate::Bounds::is_degenerate), so that the cone has their exception.
    pub is_degenerate: bool,
    /// See [`Face::gap`](crate::brep::Face::gap).
    pub gap: f64,
}

impl Body {
    /// Every face at each of `placements` in turn, some thousands at a time, with where their cones were computed.
    pub fn measure_faces<'a>(
        &'a self,
        engine: &'a Engine,
        placements: &'a [DAffine3],
    ) -> impl Iterator<Item = Result<(Vec<PlacedFace>, Stats)>> + 'a {
        let (step, mut own_cones) = (FACES_A_BATCH.div_ceil(self.faces.len().max(1)), Vec::new());
        (0..).step_by(step).zip(placements.chunks(step)).map(move |(first, placements)| {
            let (mut cones, mut stats) = (Vec::new(), Stats::default());
            let mut cones_at = |placement: &DAffine3| {
                self.normal_cones(engine, placement).inspect(|(_, more)| stats += more).map(|(cones, _)| cones)
            };
            if own_cones.is_empty() {
                own_cones = cones_at(&DAffine3::IDENTITY)?;
            }
            for placement in placements {
                match rotation(&placement.matrix3) {
                    _ if placement.matrix3 == DMat3::IDENTITY => cones.extend(&own_cones),
                    Some(rotation) => {
                        cones.extend(own_cones.iter().map(|&(cone, flag)| (turned(cone, &rotation), flag)))
                    }
                    None => cones.extend(cones_at(placement)?),
                }
            }
            let measure = |(index, (normal_cone, is_degenerate)): (usize, (Cone, bool))| {
                Interrupt::check();
                let (place, face) = (index / self.faces.len(), index % self.faces.len());
                let (placement, own) = (&placements[place], &self.faces[face]);
                let gap = own.gap() * stretch(&placement.matrix3);
                let (area, bounding_box) = (own.area_at(placement), self.face_box(face, placement));
                PlacedFace { face, instance: first + place, area, bounding_box, normal_cone, is_degenerate, gap }
            };
            Ok((cones.into_par_iter().enumerate().map(measure).collect(), stats))
        })
    }
}

/// The matrix without its scale, if it keeps angles. It may mirror.
fn rotation(matrix: &DMat3) -> Option<DMat3> {
    Some(*matrix / matrix.x_axis.length()).filter(|unit| (unit.transpose() * *unit).abs_diff_eq(DMat3::IDENTITY, RIGID))
}

fn turned(cone: Cone, rotation: &DMat3) -> Cone {
    Cone::new(*rotation * cone.axis(), cone.half_angle() + 8.0 * RIGID).unwrap_or(Cone::ANY)
}
