//! The choice of writer.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::{WrittenMesh, glb, obj, stl};
use crate::geometry::names::named;
use crate::mesh::Mesh;
use crate::model::{LengthUnit, Model};
use crate::{Error, Result};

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
}

named!(MeshFormat, "mesh format", Glb = "glb", Stl = "stl", Obj = "obj");

impl MeshFormat {
    /// The format that the extension names, in any letter case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.to_ascii_lowercase().parse().ok()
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
