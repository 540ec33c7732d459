//! From the choices of a writer to the files that it makes of some meshes.

use std::io::Write;

use super::file::MeshFile;
use super::format::{Extras, MeshFormat, Split, UpAxis};
use super::names::Names;
use super::portion::{Group, Portion};
use super::written::WrittenMesh;
use crate::mesh::Mesh;
use crate::model::{LengthUnit, Model};
use crate::{Error, Result};

/// More files than this are taken for a mistake.
const MOST_FILES: usize = 100_000;

/// Makes the files of `hodograph mesh`.
///
/// ```
/// use hodograph::formats::{MeshFormat, MeshWriter, UpAxis};
/// use hodograph::jobs::{Input, MeshJob};
///
/// let writer = MeshWriter::new(MeshFormat::Glb).tree(true).compress(true).up(Some(UpAxis::Z));
/// let meshed = MeshJob::default().writer(writer).run(&Input::new().path("examples/models/jug.obj"))?;
/// let mut bytes = Vec::new();
/// writer.file(&[(&meshed.model, &meshed.mesh)])?.write(&mut bytes)?;
/// assert!(bytes.starts_with(b"glTF"));
/// # Ok::<(), hodograph::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MeshWriter {
    pub(crate) format: MeshFormat,
    pub(crate) extras: Extras,
}

impl MeshWriter {
    /// With none of the options.
    pub fn new(format: MeshFormat) -> Self {
        Self { format, extras: Extras::default() }
    }

    /// Whether glTF's nodes nest as the assembly does, with a named node for each body.
    #[must_use]
    pub fn tree(mut self, tree: bool) -> Self {
        self.extras.tree = tree;
        self
    }

    /// Whether glTF or OBJ has the faces' edges as lines, on the mesh's own vertices. A seam is no edge here.
    #[must_use]
    pub fn edges(mut self, edges: bool) -> Self {
        self.extras.edges = edges;
        self
    }

    /// Whether glTF is quantised and compressed, by `KHR_mesh_quantization` and `EXT_meshopt_compression`. Vertices move
    /// by no more than the mesh's errors leave of its tolerance: a [job](crate::jobs::MeshJob::writer) leaves 1/16.
    #[must_use]
    pub fn compress(mut self, compress: bool) -> Self {
        self.extras.compress = compress;
        self
    }

    /// The model's axis that is up in glTF. With none the axes stay as they are.
    #[must_use]
    pub fn up(mut self, axis: Option<UpAxis>) -> Self {
        self.extras.up = axis;
        self
    }

    /// Fails if an option is one that the format lacks.
    pub fn check(&self) -> Result<()> {
        let (Extras { tree, edges, compress, up, .. }, format) = (self.extras, self.format);
        let mut for_gltf = [("tree", tree), ("compress", compress), ("up", up.is_some())].into_iter();
        match for_gltf.find(|&(_, is_set)| is_set && format != MeshFormat::Glb) {
            Some((name, _)) => Err(Error::invalid(format!("`{name}` is for .glb, and the format is .{format}"))),
            None if edges && !matches!(format, MeshFormat::Glb | MeshFormat::Obj) => {
                Err(Error::invalid(format!("`edges` is for .glb and .obj, and the format is .{format}")))
            }
            None => Ok(()),
        }
    }

    /// One file that holds each of the `models`' meshes.
    ///
    /// Fails as [`check`](Self::check) does, or if a mesh has other faces or another unit than its model. Only glTF holds
    /// models of different units.
    pub fn file<'a>(&self, models: &[(&'a Model, &'a Mesh)]) -> Result<MeshFile<'a>> {
        self.check_models(models)?;
        let group = |&(model, mesh): &(&'a Model, &'a Mesh)| {
            let portions = Portion::parts(model, mesh).flat_map(|part| self.divided(model, part)).collect();
            Group { model, mesh, name: model.name().into(), is_whole: true, portions }
        };
        let name = Names::default().unique(models.first().map_or("", |(model, _)| model.name()));
        Ok(MeshFile::new(self.format, self.extras, name, models.iter().map(group).collect()))
    }

    /// A file for each part or solid that has triangles. Fails as [`file`](Self::file) does, or if that is over 100,000.
    pub fn files<'a>(&self, model: &'a Model, mesh: &'a Mesh, split: Split) -> Result<Vec<MeshFile<'a>>> {
        self.check_models(&[(model, mesh)])?;
        let mut each: Vec<(String, Vec<Portion<'a>>)> = Vec::new();
        for part in Portion::parts(model, mesh) {
            if split == Split::Parts {
                each.push((part.name.clone(), self.divided(model, part.alone(model))));
                continue;
            }
            let bodies = part.bodies(model);
            if each.len() + bodies.len() * part.placements.len() > MOST_FILES {
                return Err(Error::limit(format!("its solids would make over {MOST_FILES} files: split it by parts")));
            }
            for &(instance, map) in part.placements.iter() {
                each.extend(bodies.iter().map(|body| (body.name.clone(), vec![body.only_at(instance, map)])));
            }
        }
        let mut names = Names::default();
        let file = |(name, portions): (String, _)| {
            let (stem, group) = (names.unique(&name), Group { model, mesh, name, is_whole: false, portions });
            MeshFile::new(self.format, self.extras, stem, vec![group])
        };
        Ok(each.into_iter().map(file).collect())
    }

    fn divided<'a>(&self, model: &Model, part: Portion<'a>) -> Vec<Portion<'a>> {
        if self.extras.tree || self.format == MeshFormat::ThreeMf { part.bodies(model) } else { vec![part] }
    }

    fn check_models(&self, models: &[(&Model, &Mesh)]) -> Result<()> {
        let fits = |(model, mesh): &(&Model, &Mesh)| {
            let faces = model.parts().iter().map(|part| part.body().map_or(0, |body| body.faces().len()));
            faces.eq(mesh.parts().iter().map(|part| part.faces().len()))
                && mesh.unit == model.unit().map(LengthUnit::millimetres)
        };
        if !models.iter().all(fits) {
            return Err(Error::invalid("a mesh is not that of the model that it comes with"));
        }
        let mut units = models.iter().filter_map(|(model, _)| model.unit());
        if self.format != MeshFormat::Glb && units.next().is_some_and(|first| units.any(|unit| unit != first)) {
            return Err(Error::invalid("the models were read in different units, and only glTF holds that"));
        }
        self.check()
    }
}

impl MeshFormat {
    /// Writes one file that holds each of the `models`' meshes, in the plainest form: glTF's indices have 32 bits, and OBJ
    /// has no materials. A [`MeshWriter`] does more. `out` need not be buffered.
    ///
    /// Fails as [`MeshWriter::file`] and [`MeshFile::write`] do.
    pub fn write(self, models: &[(&Model, &Mesh)], out: impl Write) -> Result<WrittenMesh> {
        MeshWriter { format: self, extras: Extras { is_plain: true, ..Extras::default() } }.file(models)?.write(out)
    }
}
