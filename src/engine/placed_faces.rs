//! Measuring a body's faces at each of its placements, with their normal cones from an engine.

use glam::{DAffine3, DMat3};
use rayon::prelude::*;

use super::Engine;
use crate::Result;
use crate::batch::{Outputs, Stats};
use crate::brep::{Body, Face, PlacedFace};
use crate::geometry::{Cone, Piece, stretch};

/// About how many faces are measured at once.
const FACES_A_BATCH: usize = 1 << 14;

/// A placement keeps angles if its matrix is orthogonal to within this. It then changes none by more than 8 times that.
const RIGID: f64 = 1e-13;

impl Body {
    /// Every face at each of `placements` in turn, some thousands at a time, with where their cones were computed.
    /// `jobs::FacesJob` gives the same for whole models, as named columns and with their totals.
    /// Once the engine's [monitor](Engine::with_monitor) is stopped, each item is an error.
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
                engine.monitor().check()?;
                let (place, face) = (index / self.faces.len(), index % self.faces.len());
                let (placement, own) = (&placements[place], &self.faces[face]);
                let gap = own.gap() * stretch(&placement.matrix3);
                let (area, bounding_box) = (own.area_at(placement), self.face_box(face, placement));
                Ok(PlacedFace { face, instance: first + place, area, bounding_box, normal_cone, is_degenerate, gap })
            };
            let faces = cones.into_par_iter().enumerate().map(measure).collect::<Result<_>>()?;
            engine.monitor().check().map(|()| (faces, stats))
        })
    }

    /// For each face at one placement, the cone round those that `engine` finds for its trimmed pieces, and whether
    /// any of them is degenerate.
    fn normal_cones(&self, engine: &Engine, placement: &DAffine3) -> Result<(Vec<(Cone, bool)>, Stats)> {
        let (mut cones, mut stats) = (Vec::with_capacity(self.faces.len()), Stats::default());
        let placed =
            |piece: Piece| if *placement == DAffine3::IDENTITY { Ok(piece) } else { piece.placed(placement, 0) };
        for faces in self.faces.chunks(FACES_A_BATCH) {
            let of_face = |face: &Face| face.trimmed_pieces().map(placed).collect::<Result<Vec<_>>>();
            let (mut pieces, mut starts) = (Vec::new(), vec![0]);
            for own in faces.par_iter().map(of_face).collect::<Result<Vec<_>>>()? {
                pieces.extend(own);
                starts.push(pieces.len());
            }
            let analysis = engine.analyze(&pieces, Outputs::BOUNDS)?;
            cones.par_extend(starts.par_windows(2).map(|ends| ends[0]..ends[1]).map(|rows| {
                (Cone::around(&analysis.normal_cones()[rows.clone()]), analysis.degenerate()[rows].contains(&true))
            }));
            stats += analysis.stats();
        }
        Ok((cones, stats))
    }
}

/// The matrix without its scale, if it keeps angles. It may mirror.
fn rotation(matrix: &DMat3) -> Option<DMat3> {
    Some(*matrix / matrix.x_axis.length()).filter(|unit| (unit.transpose() * *unit).abs_diff_eq(DMat3::IDENTITY, RIGID))
}

fn turned(cone: Cone, rotation: &DMat3) -> Cone {
    Cone::new(*rotation * cone.axis(), cone.half_angle() + 8.0 * RIGID).unwrap_or(Cone::ANY)
}
