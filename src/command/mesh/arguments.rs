//! The flags of `mesh`.

use std::path::PathBuf;

use clap::Args;

use crate::command::options::{Reading, Threads, one_of, parsed, positive};
use crate::command::rows::Target;
use crate::formats::{MeshFormat, MeshWriter, Split, UpAxis};
use crate::mesh::MeshOptions;
use crate::model::Length;

const FORMATS: &[(&str, &str)] = &[
    ("glb", "Binary glTF in metres, with instances, names, face numbers and colours"),
    ("stl", "Binary STL"),
    ("obj", "Wavefront OBJ, with a group for each face, and any colours in a .mtl beside it"),
    ("3mf", "3MF, with an object for each body, and its name, colours and placements"),
];

const SPLITS: &[(&str, &str)] = &[
    ("parts", "Each part once, in its own coordinates"),
    ("solids", "Each solid or sheet at each placement, in the model's coordinates"),
];

const FINENESS: &str = "How fine";
const VIEWERS: &str = "For viewers";
const PIPELINES: &str = "For pipelines";

#[derive(Args)]
pub struct Arguments {
    /// STEP, IGES, OBJ, geomdl JSON, .bpt, Newell, .npy or .npz files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// A .glb, .stl, .obj or .3mf file for all the models, a FOLDER/ for a file each, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,

    /// The format, where OUT has no extension to say [default for a folder: glb]
    #[arg(long, ignore_case = true, value_parser = one_of::<MeshFormat>(FORMATS))]
    pub format: Option<MeshFormat>,

    /// Write a file for each part or solid, into the folder OUT
    #[arg(long, value_name = "WHAT", ignore_case = true, value_parser = one_of::<Split>(SPLITS))]
    pub split: Option<Split>,

    /// Write each face's triangle count, proved error and gap to a .jsonl, .csv or .npy file, or to -
    #[arg(long, value_name = "ROWS", value_parser = Target::parser())]
    pub faces: Option<Target>,

    /// The greatest distance between a face and its triangles, as in 0.1, 0.1mm or 0.1% of the diagonal [default: 0.1%]
    #[arg(long, value_name = "LENGTH", value_parser = parsed::<Length>, help_heading = FINENESS)]
    tolerance: Option<Length>,

    /// In place of a tolerance, the finest mesh that has at most so many triangles, with every placement counted
    #[arg(long, value_name = "N", conflicts_with = "tolerance", value_parser = clap::value_parser!(u32).range(1..=500_000_000), help_heading = FINENESS)]
    pub triangles: Option<u32>,

    /// The most that an edge or a normal may turn along one side of a triangle [default: 15]
    #[arg(long, value_name = "DEGREES", value_parser = |text: &str| positive(text, |angle| angle <= 180.0, " and at most 180"), help_heading = FINENESS)]
    max_angle: Option<f64>,

    /// The longest side of a triangle. Triangles are then well shaped too, as a volume mesher needs them
    #[arg(long, value_name = "LENGTH", value_parser = parsed::<Length>, help_heading = FINENESS)]
    max_edge: Option<Length>,

    /// Refuse a model that needs more triangles. In .glb and .3mf a part counts once, and otherwise at each placement
    #[arg(long, value_name = "N", default_value_t = 20_000_000, value_parser = clap::value_parser!(u32).range(1..=500_000_000), help_heading = FINENESS)]
    max_triangles: u32,

    /// Nest glTF's nodes as the assembly does, with the names of its occurrences and bodies
    #[arg(long, help_heading = VIEWERS)]
    tree: bool,

    /// Add the faces' edges as lines, to glTF or OBJ
    #[arg(long, help_heading = VIEWERS)]
    edges: bool,

    /// Quantise and compress glTF, within the tolerance. A reader needs a meshopt decoder
    #[arg(long, help_heading = VIEWERS)]
    compress: bool,

    /// The model's axis that is to be up in glTF [default: y, which turns nothing]
    #[arg(long, value_name = "AXIS", ignore_case = true, value_parser = one_of::<UpAxis>(&[("y", ""), ("z", "")]), help_heading = VIEWERS)]
    up: Option<UpAxis>,

    /// End with status 3 if a shell is open, and say where its free edges are
    #[arg(long, help_heading = PIPELINES)]
    pub require_closed: bool,

    /// Write a line of JSON for each input as it ends
    #[arg(long, value_name = "LOG.jsonl", help_heading = PIPELINES)]
    pub log: Option<PathBuf>,

    /// Leave out each input whose output is newer than it, and add to any log
    #[arg(long, help_heading = PIPELINES)]
    pub skip_existing: bool,

    #[command(flatten, next_help_heading = "Options")]
    pub reading: Reading,

    #[command(flatten)]
    pub threads: Threads,
}

impl Arguments {
    pub fn mesh_options(&self) -> MeshOptions {
        let options = MeshOptions::default().max_triangles(self.max_triangles as usize);
        let options = self.max_angle.map(f64::to_radians).into_iter().fold(options, MeshOptions::max_angle);
        let options = self.max_edge.into_iter().fold(options, MeshOptions::max_edge);
        let options = self.triangles.map(|count| count as usize).into_iter().fold(options, MeshOptions::triangles);
        self.tolerance.into_iter().fold(options, MeshOptions::tolerance_as)
    }

    pub fn writer(&self, format: MeshFormat) -> MeshWriter {
        MeshWriter::new(format).tree(self.tree).edges(self.edges).compress(self.compress).up(self.up)
    }
}
