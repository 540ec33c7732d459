//! The flags of `mesh`.

use std::path::PathBuf;

use clap::Args;

use crate::command::options::{Reading, Threads, length, one_of, positive};
use crate::command::rows::Target;
use crate::formats::MeshFormat;
use crate::mesh::MeshOptions;

const FORMATS: &[(&str, &str)] = &[
    ("glb", "Binary glTF in metres, with instances, names, face numbers and colours"),
    ("stl", "Binary STL"),
    ("obj", "Wavefront OBJ, with a group for each face"),
];

#[derive(Args)]
pub struct Arguments {
    /// STEP, IGES, OBJ, geomdl JSON, .bpt, Newell, .npy or .npz files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// A .glb, .stl or .obj file for all the models, a FOLDER/ for a file each, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,

    /// The format, where OUT has no extension to say [default for a folder: glb]
    #[arg(long, ignore_case = true, value_parser = one_of::<MeshFormat>(FORMATS))]
    pub format: Option<MeshFormat>,

    /// The greatest distance between a face and its triangles [default: 1/1000 of each model's diagonal]
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    tolerance: Option<f64>,

    /// The most that an edge or a normal may turn along one side of a triangle
    #[arg(long, value_name = "DEGREES", default_value_t = 15.0, value_parser = |text: &str| positive(text, |angle| angle <= 180.0, " and at most 180"))]
    max_angle: f64,

    /// Refuse a model that needs more triangles. In .glb a part counts once, and otherwise at each placement
    #[arg(long, value_name = "N", default_value_t = 20_000_000, value_parser = clap::value_parser!(u32).range(1..=500_000_000))]
    max_triangles: u32,

    /// Write each face's triangle count, proved error and gap to a .jsonl, .csv or .npy file, or to -
    #[arg(long, value_name = "ROWS", value_parser = Target::parser())]
    pub faces: Option<Target>,

    #[command(flatten)]
    pub reading: Reading,

    #[command(flatten)]
    pub threads: Threads,
}

impl Arguments {
    pub fn mesh_options(&self) -> MeshOptions {
        let options = MeshOptions::default().max_angle(self.max_angle.to_radians());
        let options = options.max_triangles(self.max_triangles as usize);
        self.tolerance.into_iter().fold(options, MeshOptions::tolerance)
    }
}
