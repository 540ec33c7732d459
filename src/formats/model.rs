//! What a file holds: parts, their placements, and what could not be read.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::limits::MAX_PLACED_PIECES;
use super::{Format, LengthUnit};
use crate::brep::{Body, Draft, Trimming};
use crate::geometry::control::MAX_MAGNITUDE;
use crate::mesh::{Mesh, MeshOptions};
use crate::{Error, Piece, Result, Source};

/// The geometry of one file, with that of the files it refers to.
#[derive(Clone, Debug)]
pub struct Model {
    format: Format,
    parts: Vec<Part>,
    skipped: Vec<Error>,
    remarks: Remarks,
}

/// Red, green, blue and opacity.
pub(super) type Color = [f32; 4];

/// By entity.
pub(super) type FaceColors = HashMap<u64, Color>;

/// What is known of a model besides its geometry.
#[derive(Clone, Debug, Default)]
pub(super) struct Remarks {
    pub name: String,
    pub unit: Option<LengthUnit>,
    pub notes: Vec<String>,
    /// By file.
    pub colors: HashMap<String, FaceColors>,
}

/// Geometry that is defined once and placed one or more times.
#[derive(Clone, Debug)]
pub struct Part {
    pub(super) name: String,
    pub(super) pieces: Vec<Piece>,
    pub(super) placements: Vec<DAffine3>,
    pub(super) trimmed_faces: usize,
    /// The faces of the pieces, if they are wanted, until they are made into the body.
    pub(super) draft: Draft,
    pub(super) body: Option<Arc<Body>>,
}

impl Model {
    /// Checks all that placing the pieces relies on.
    pub(super) fn new(format: Format, parts: Vec<Part>, skipped: Vec<Error>, remarks: Remarks) -> Result<Self> {
        let count: u64 = parts.iter().map(|part| part.pieces.len() as u64 * part.placements.len() as u64).sum();
        if count > MAX_PLACED_PIECES {
            return Err(Error::limit(format!("{count} placed pieces are over the limit of {MAX_PLACED_PIECES}")));
        }
        for part in &parts {
            part.check_placements().map_err(|error| error.at(format!("part '{}'", part.name)))?;
        }
        Ok(Self { format, parts, skipped, remarks })
    }

    /// The format that the file was read as.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The parts. A format without assemblies gives one, with one identity placement.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// Every part at every placement, in model coordinates: part by part, then placement by placement.
    /// Pieces are placed as they are asked for.
    pub fn pieces(&self) -> impl Iterator<Item = Piece> + Send {
        self.parts.iter().flat_map(|part| {
            let placements = part.placements.iter().zip(0..);
            placements.flat_map(|(map, instance)| part.pieces.iter().map(move |piece| place(piece, map, instance)))
        })
    }

    /// The same as [`pieces`](Self::pieces), but frees each part once it is done, and does not copy
    /// one that is used once where it stands.
    pub fn into_pieces(self) -> impl Iterator<Item = Piece> + Send + 'static {
        self.parts.into_iter().flat_map(|Part { pieces, placements, .. }| {
            let (in_place, moved) =
                if placements == [DAffine3::IDENTITY] { (pieces, Vec::new()) } else { (Vec::new(), pieces) };
            let count = moved.len();
            in_place.into_iter().chain((0..count * placements.len()).map(move |k| {
                let instance = k / count;
                place(&moved[k % count], &placements[instance], instance as u32)
            }))
        })
    }

    /// A mesh of the faces, with one part for each of [`parts`](Self::parts). Each is meshed once, finely enough
    /// for its largest placement, on the current rayon pool.
    ///
    /// Fails unless the model was read with [`ReadOptions::faces`](super::ReadOptions::faces), or if the options are not
    /// valid or would take too many triangles. A face that cannot be meshed is one of the [`faults`](Mesh::faults).
    pub fn mesh(&self, options: &MeshOptions) -> Result<Mesh> {
        let (none, has_patches) =
            (Body::default(), |part: &Part| part.pieces.iter().any(|piece| !piece.bezier().is_curve()));
        if self.parts.iter().any(|part| part.body.is_none() && has_patches(part)) {
            return Err(Error::invalid("the model was read without its faces"));
        }
        let parts: Vec<_> = self.parts.iter().map(|part| (part.body().unwrap_or(&none), part.placements())).collect();
        let mut mesh = Mesh::new(&parts, options)?;
        mesh.unit = self.unit().map(LengthUnit::millimetres);
        Ok(mesh)
    }

    /// The geometry that is in the file but not in the model. Each error names the file, the entity
    /// and the cause. A face whose boundary could not be used is among them, though its pieces are kept.
    pub fn skipped(&self) -> &[Error] {
        &self.skipped
    }

    /// Where the file could mean more than one thing, as an array's shape can: how it was read, and how to get
    /// the other reading. Each note names the file.
    pub fn notes(&self) -> &[String] {
        &self.remarks.notes
    }

    /// The file's name without its folders and extensions.
    pub fn name(&self) -> &str {
        &self.remarks.name
    }

    /// The unit of its coordinates. Only STEP and IGES state one.
    pub fn unit(&self) -> Option<LengthUnit> {
        self.remarks.unit
    }

    /// The sRGB red, green and blue and the opacity of a face, from 0 to 1, if the file gives it a colour and
    /// [`ReadOptions::colors`](super::ReadOptions::colors) asked for that. It is the same at every placement.
    pub fn color(&self, face: &Source) -> Option<[f32; 4]> {
        self.remarks.colors.get(face.file())?.get(&face.entity()).copied()
    }

    /// Says how the pieces stand to their faces, if the model was read with [`trim`](super::ReadOptions::trim) or
    /// [`faces`](super::ReadOptions::faces). Otherwise nothing is known of the faces, and every piece counts as inside.
    pub fn trimming(&self) -> Trimming {
        Trimming::new(self.parts.iter().filter_map(|part| part.body.clone()).collect())
    }

    /// How many faces have trimming boundaries, with every placement counted. Their pieces cover the
    /// face and may reach beyond it, so bounds on the pieces hold for the face too.
    pub fn trimmed_faces(&self) -> usize {
        self.parts.iter().map(|part| part.trimmed_faces * part.placements.len()).sum()
    }
}

impl Part {
    /// The product's name in STEP, the subfigure's in IGES, and otherwise the file's.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The pieces in the part's own coordinates: for STEP and IGES, in [`ReadOptions::units`](super::ReadOptions::units).
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The maps from the part's coordinates to the model's. There is at least one.
    pub fn placements(&self) -> &[DAffine3] {
        &self.placements
    }

    /// Its faces and their topology. Every part has them if the model was read with
    /// [`faces`](super::ReadOptions::faces).
    pub fn body(&self) -> Option<&Body> {
        self.body.as_deref()
    }

    fn check_placements(&self) -> Result<()> {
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

fn place(piece: &Piece, map: &DAffine3, instance: u32) -> Piece {
    if *map == DAffine3::IDENTITY {
        return piece.clone().with_instance(instance);
    }
    piece.placed(map, instance).expect("placements are checked when the model is made")
}
