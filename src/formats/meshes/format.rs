//! The choice of writer.

use std::fmt;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::str::FromStr;

use super::{glb, obj, stl};
use crate::mesh::Mesh;
use crate::model::names::by_name;
use crate::model::{LengthUnit, Model};
use crate::{Error, Result};

/// A file format that meshes can be written in. It displays as its [extension](Self::extension), and parses from that.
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
}

/// What went into a mesh file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WrittenMesh {
    /// With every placement counted. A triangle that rounding leaves no area is left out, in a way that opens nothing.
    pub triangles: u64,
    /// The furthest that rounding to f32 has moved a vertex, as a share of its mesh's tolerance.
    pub rounding: f64,
}

impl fmt::Display for MeshFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.extension())
    }
}

impl FromStr for MeshFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        by_name(name, "the format", &[Self::Glb, Self::Stl, Self::Obj])
    }
}

impl MeshFormat {
    /// The format that the extension names, in any letter case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }

    /// `"glb"`, `"stl"` or `"obj"`.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Glb => "glb",
            Self::Stl => "stl",
            Self::Obj => "obj",
        }
    }

    /// Writes one file that holds each of the `models`' meshes. `out` need not be buffered.
    ///
    /// Fails if a mesh has other faces or another unit than its model, if the format cannot hold the meshes, or if `out`
    /// does. Only glTF holds models of different units.
    pub fn write(self, models: &[(&Model, &Mesh)], out: impl Write) -> Result<WrittenMesh> {
        let fits = |(model, mesh): &(&Model, &Mesh)| {
            let faces = model.parts().iter().map(|part| part.body().map_or(0, |body| body.faces().len()));
            faces.eq(mesh.parts().iter().map(|part| part.faces().len()))
                && mesh.unit == model.unit().map(LengthUnit::millimetres)
        };
        if !models.iter().all(fits) {
            return Err(Error::invalid("a mesh is not that of the model that it comes with"));
        }
        let mut units = models.iter().filter_map(|(model, _)| model.unit());
        if self != Self::Glb && units.next().is_some_and(|first| units.any(|unit| unit != first)) {
            return Err(Error::invalid("the models were read in different units, and only glTF states one"));
        }
        let mut out = BufWriter::with_capacity(1 << 18, out);
        let written = match self {
            Self::Glb => glb::write(models, &mut out),
            Self::Stl => stl::write(models, &mut out),
            Self::Obj => obj::write(models, &mut out),
        }?;
        out.flush()?;
        Ok(written)
    }
}
