//! The normal cones of trimmed faces.

use glam::DAffine3;
use rayon::prelude::*;

use crate::brep::{Body, Face};
use crate::{Cone, Engine, Outputs, Piece, Result, Stats};

/// How many faces' pieces make a batch.
const FACES_A_BATCH: usize = 1 << 14;

impl Body {
    /// For each face at one placement, the cone round those that `engine` finds for its trimmed pieces, and whether
    /// any of them is degenerate.
    pub(super) fn normal_cones(&self, engine: &Engine, placement: &DAffine3) -> Result<(Vec<(Cone, bool)>, Stats)> {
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
