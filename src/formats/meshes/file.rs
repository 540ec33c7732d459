//! One mesh file that is ready to be written.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::format::{Extras, MeshFormat};
use super::portion::Group;
use super::written::WrittenMesh;
use super::{glb, obj, stl, three_mf};
use crate::{Error, Result};

/// What a [`MeshWriter`](super::MeshWriter) puts in one file.
pub struct MeshFile<'a> {
    format: MeshFormat,
    extras: Extras,
    name: String,
    groups: Vec<Group<'a>>,
    /// The name and the text of an OBJ's materials, if it has colours.
    materials: Option<(String, String)>,
}

impl<'a> MeshFile<'a> {
    pub(super) fn new(format: MeshFormat, extras: Extras, name: String, groups: Vec<Group<'a>>) -> Self {
        let text = (format == MeshFormat::Obj && !extras.is_plain).then(|| obj::materials(&groups)).flatten();
        Self { format, extras, materials: text.map(|text| (obj::library_name(&name, 1), text)), name, groups }
    }

    /// That of its model, part or solid, made safe for a file on any system. Those of one split differ in more than case.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name by which an OBJ with colours refers to its `.mtl` file, and the text of that.
    pub fn materials(&self) -> Option<(&str, &str)> {
        self.materials.as_ref().map(|(name, text)| (&name[..], &text[..]))
    }

    /// Writes any [materials](Self::materials) into the folder that the file is for, and gives their path. Call it before
    /// [`write`](Self::write): if another file has their name they take a new one, so nothing is replaced.
    pub fn save_materials(&mut self, folder: impl AsRef<Path>) -> Result<Option<PathBuf>> {
        let Some((name, text)) = &mut self.materials else { return Ok(None) };
        let is_same = |path: &Path| {
            fs::metadata(path).is_ok_and(|own| own.is_file() && own.len() == text.len() as u64)
                && fs::read(path).is_ok_and(|bytes| bytes == text.as_bytes())
        };
        for number in 1.. {
            *name = obj::library_name(&self.name, number);
            let path = folder.as_ref().join(&name);
            let written = match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists && !is_same(&path) => continue,
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
                Err(error) => Err(error),
                Ok(mut file) => file.write_all(text.as_bytes()).inspect_err(|_| drop(fs::remove_file(&path))),
            };
            written.map_err(|error| Error::from(error).because("cannot write").in_file(path.display()))?;
            break;
        }
        Ok(Some(folder.as_ref().join(name)))
    }

    /// An OBJ refers to its materials, whether or not they are saved. `out` need not be buffered. Fails if the format cannot hold the meshes, or if `out` does.
    pub fn write(&self, out: impl Write) -> Result<WrittenMesh> {
        let (groups, mut out) = (&self.groups[..], BufWriter::with_capacity(1 << 18, out));
        let written = match self.format {
            MeshFormat::Glb => glb::write(groups, self.extras, &mut out),
            MeshFormat::Stl => stl::write(groups, &mut out),
            MeshFormat::Obj => obj::write(groups, self.extras.edges, self.materials().map(|own| own.0), &mut out),
            MeshFormat::ThreeMf => three_mf::write(groups, &mut out),
        }?;
        out.flush()?;
        Ok(written)
    }
}

impl fmt::Debug for MeshFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MeshFile").field("format", &self.format).field("name", &self.name).finish_non_exhaustive()
    }
}
