//! Geometry that is defined once, and its placements.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use crate::brep::Body;
use crate::geometry::control::MAX_MAGNITUDE;
use crate::{Error, Piece, Result};

/// Geometry that is defined once and placed one or more times.
#[derive(Clone, Debug)]
pub struct Part {
    pub(super) name: String,
    pub(super) pieces: Vec<Piece>,
    pub(super) placements: Vec<DAffine3>,
    pub(super) trimmed_faces: usize,
    pub(super) density: Option<f64>,
    pub(crate) body: Option<Arc<Body>>,
}

impl Part {
    /// The product's name in STEP or in a builder, the subfigure's in IGES, and otherwise the file's.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The pieces in the part's own coordinates, and in the model's [unit](super::Model::unit).
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The maps from the part's coordinates to the model's. There is at least one.
    pub fn placements(&self) -> &[DAffine3] {
        &self.placements
    }

    /// Its faces and their topology. Every part has them if the model was built, or read with `ReadOptions::faces`.
    pub fn body(&self) -> Option<&Body> {
        self.body.as_deref()
    }

    /// The density that a STEP file states for it, in kilograms for each cube of the model's [unit](super::Model::unit).
    /// It is read with the faces.
    pub fn density(&self) -> Option<f64> {
        self.density
    }

    /// Checks all that [`place`] relies on.
    pub(super) fn check_placements(&self) -> Result<()> {
        if self.placements == [DAffine3::IDENTITY] {
            return Ok(());
        }
        let points = self.pieces.iter().flat_map(|piece| piece.bezier().points());
        let reach = points.fold(DVec3::ZERO, |reach, point| reach.max(point.abs()));
        for map in self.placements.iter().filter(|map| **map != DAffine3::IDENTITY) {
            // Half the limit leaves room for rounding. NaN fails the comparison.
            let placed_reach = map.matrix3.abs() * reach + map.translation.abs();
            if !placed_reach.cmple(DVec3::splat(0.5 * MAX_MAGNITUDE)).all() {
                return Err(Error::limit(format!("a placement takes it beyond ±{MAX_MAGNITUDE:e}")));
            }
            if map.matrix3.determinant() == 0.0 {
                return Err(Error::invalid("a placement flattens it"));
            }
        }
        Ok(())
    }
}

pub(super) fn place(piece: &Piece, map: &DAffine3, instance: u32) -> Piece {
    if *map == DAffine3::IDENTITY {
        return piece.clone().with_instance(instance);
    }
    piece.placed(map, instance).expect("placements are checked when the model is made")
}
