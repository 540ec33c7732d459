//! The choices of how a mesh is written.

use std::path::Path;

use crate::geometry::names::named;

/// A file format that meshes can be written in.
///
/// ```
/// use hodograph::formats::{MeshFormat, ReadOptions, read_bytes};
///
/// let square = "1\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 0\n";
/// let model = read_bytes("square.bpt", square.as_bytes(), &ReadOptions::default().faces(true))?;
/// let (mesh, mut bytes) = (model.mesh(&Default::default())?, Vec::new());
/// let written = MeshFormat::Stl.write(&[(&model, &mesh)], &mut bytes)?;
/// assert_eq!(bytes.len() as u64, 84 + 50 * written.triangles);
/// # Ok::<(), hodograph::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Binary glTF 2.0, in metres: each part once, with its name, colours and face numbers, and a node for each placement.
    Glb,
    /// Binary STL, with every placement applied.
    Stl,
    /// Wavefront OBJ in f64, with every placement applied, an object for each and a group for each of its faces.
    Obj,
    /// The 3D Manufacturing Format: each body once, with its name, colours and unit, and an item for each placement.
    ThreeMf,
}

named!(MeshFormat, "mesh format", Glb = "glb", Stl = "stl", Obj = "obj", ThreeMf = "3mf");

impl MeshFormat {
    /// The format that the extension names, in any letter case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.to_ascii_lowercase().parse().ok()
    }

    /// `"glb"`, `"stl"`, `"obj"` or `"3mf"`.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Glb => "glb",
            Self::Stl => "stl",
            Self::Obj => "obj",
            Self::ThreeMf => "3mf",
        }
    }
}

/// The axis of a model that is to be up in glTF.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UpAxis {
    /// As in glTF, so the axes stay as they are.
    Y,
    /// As in most CAD systems. The model's node turns z to y, and y to −z.
    Z,
}

named!(UpAxis, "axis", Y = "y", Z = "z");

/// What gets a file of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Split {
    /// Each part once, in its own coordinates, as for printing.
    Parts,
    /// Each [body](crate::model::Model::bodies_of) at each placement, in the model's coordinates, as for a simulation.
    Solids,
}

named!(Split, "way to split", Parts = "parts", Solids = "solids");

/// What a file has besides its triangles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extras {
    pub tree: bool,
    pub edges: bool,
    pub compress: bool,
    pub up: Option<UpAxis>,
    /// Whether indices have 32 bits, and OBJ has no materials.
    pub is_plain: bool,
}
