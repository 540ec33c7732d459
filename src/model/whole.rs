//! A whole model: its parts, their tree, and what could not be read.

use std::collections::HashMap;
use std::path::Path;

use glam::DAffine3;

use super::assembly::assemble;
use super::bodies::{self, Wanted};
use super::coats::Coats;
use super::node::Node;
use super::paint::Color;
use super::part::{Part, place};
use super::tree::{Occurrence, Tree};
use super::unit::LengthUnit;
use crate::brep::Trimming;
use crate::{Error, Monitor, Piece, Result, Source};

/// The most Bézier pieces in one model, with every placement counted.
const MAX_PLACED_PIECES: u64 = 1_000_000_000;

/// Why there is no model when there is no part.
pub const NO_GEOMETRY: &str = "the file holds no curves or surfaces";

/// The geometry of one file with that of the files it refers to, or of a [`ModelBuilder`](super::ModelBuilder).
#[derive(Clone, Debug)]
pub struct Model {
    parts: Vec<Part>,
    tree: Tree,
    pub(super) coats: Coats,
    /// What was made of its faces.
    pub(crate) wanted: Wanted,
    pub(crate) remarks: Remarks,
}

/// By entity.
pub type FaceColors = HashMap<u64, Color>;

/// What is known of a model besides its geometry.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    /// The first file, as it was named to the reader, or the builder's name.
    pub file: String,
    pub name: String,
    /// What its reader calls the format, if it was read.
    #[cfg(feature = "formats")]
    pub format: Option<String>,
    pub unit: Option<LengthUnit>,
    pub provenance: Provenance,
    pub notes: Vec<String>,
    pub skipped: Vec<Error>,
    /// By file.
    pub colors: HashMap<String, FaceColors>,
    /// Those of faces and solids, by file and entity.
    pub names: HashMap<String, HashMap<u64, String>>,
}

/// What a CAD file says of itself.
#[derive(Clone, Debug, Default)]
pub struct Provenance {
    pub exporter: Option<String>,
    /// In millimetres.
    pub units: Vec<f64>,
}

/// A file's name without its folders and extensions.
pub fn stem(file: &str) -> &str {
    Path::new(file.strip_suffix(".gz").unwrap_or(file)).file_stem().and_then(|stem| stem.to_str()).unwrap_or(file)
}

impl Model {
    /// Has a part for each node that has pieces, which may be none.
    pub(crate) fn new(nodes: Vec<Node>, mut remarks: Remarks, wanted: Wanted, monitor: &Monitor) -> Result<Self> {
        let (tree, mut parts, drafts) = assemble(nodes)?;
        remarks.skipped.extend(bodies::build(&mut parts, drafts, wanted, monitor)?);
        monitor.check()?;
        let count: u64 = parts.iter().map(|part| part.pieces.len() as u64 * part.placements.len() as u64).sum();
        if count > MAX_PLACED_PIECES {
            return Err(Error::limit(format!("{count} placed pieces are over the limit of {MAX_PLACED_PIECES}")));
        }
        for part in &parts {
            part.check_placements().map_err(|error| error.at(format!("part '{}'", part.name)))?;
        }
        Ok(Self { coats: Coats::new(&tree, &parts)?, parts, tree, wanted, remarks })
    }

    /// The first file, for an error to name.
    pub(crate) fn file(&self) -> &str {
        &self.remarks.file
    }

    /// The tops of the assembly's tree: the products that are placed in no other. There is at least one.
    pub fn roots(&self) -> impl ExactSizeIterator<Item = Occurrence<'_>> {
        self.tree.unfold(&self.tree.roots, 0)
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

    /// The geometry that is in the file but not in the model. Each error names the file, the entity
    /// and the cause. A face whose boundary could not be used is among them, though its pieces are kept.
    pub fn skipped(&self) -> &[Error] {
        &self.remarks.skipped
    }

    /// The model itself if nothing was [skipped](Self::skipped), and otherwise the first thing that was. Reading
    /// succeeds when some geometry is lost, so call this where a part of the model must not pass for all of it.
    pub fn complete(self) -> Result<Self> {
        self.skipped().first().cloned().map_or(Ok(self), Err)
    }

    /// Where the file could mean more than one thing, as an array's shape can: how it was read, and how to get
    /// the other reading. Each note names the file.
    pub fn notes(&self) -> &[String] {
        &self.remarks.notes
    }

    /// The file's name without its folders and extensions, or the builder's.
    pub fn name(&self) -> &str {
        &self.remarks.name
    }

    /// The unit of its coordinates. Of the file formats, only STEP and IGES state one.
    pub fn unit(&self) -> Option<LengthUnit> {
        self.remarks.unit
    }

    /// The program that wrote a STEP or IGES file, as that names it.
    pub fn exporter(&self) -> Option<&str> {
        self.remarks.provenance.exporter.as_deref()
    }

    /// The millimetres in each unit of length that a STEP or IGES file has its shapes in, whatever they were converted to.
    pub fn file_units(&self) -> &[f64] {
        &self.remarks.provenance.units
    }

    /// The sRGB red, green and blue and the opacity of a face at its [instance](Source::instance), from 0 to 1, if it has a
    /// colour. A file's are read only if `ReadOptions::colors` asks for them.
    pub fn color(&self, face: &Source) -> Option<[f32; 4]> {
        self.color_at(face, face.instance() as usize)
    }

    /// The same at another of its part's placements, which an assembly may have painted differently. If several
    /// parts have the face, as IGES subfigures can, it is the last that is painted so.
    pub fn color_at(&self, face: &Source, instance: usize) -> Option<[f32; 4]> {
        self.color_under(self.coats.part_of(face).map_or(0, |part| self.coats.number(part, instance)), face)
    }

    /// Under the coat with that number.
    pub(super) fn color_under(&self, coat: u32, face: &Source) -> Option<Color> {
        let own = self.remarks.colors.get(face.file()).and_then(|colors| colors.get(&face.entity()));
        self.coats.color(coat, face, own.copied())
    }

    /// What the file calls a face, a shell or a [solid](crate::brep::Solid::entity), if anything. Names are read with the faces.
    pub fn name_of(&self, source: &Source) -> Option<&str> {
        self.remarks.names.get(source.file())?.get(&source.entity()).map(String::as_str)
    }

    /// Says how the pieces stand to their faces. Fails if the model was read with neither `ReadOptions::trim` nor
    /// `ReadOptions::faces`, since nothing is then known of them.
    pub fn try_trimming(&self) -> Result<Trimming> {
        self.wanted
            .loops()
            .then(|| self.trimming())
            .ok_or_else(|| Error::invalid("the model was read without its faces"))
    }

    /// The same, but where [`try_trimming`](Self::try_trimming) fails, every piece counts as inside.
    pub fn trimming(&self) -> Trimming {
        Trimming::new(self.parts.iter().filter_map(|part| part.body.clone()).collect())
    }

    /// How many faces have trimming boundaries, with every placement counted. Their pieces cover the
    /// face and may reach beyond it, so bounds on the pieces hold for the face too.
    pub fn trimmed_faces(&self) -> usize {
        self.parts.iter().map(|part| part.trimmed_faces * part.placements.len()).sum()
    }
}
