//! Putting meshes into their files.

use std::fs;
use std::path::PathBuf;

use super::plan::{Plan, Task};
use crate::command::failure::writing;
use crate::command::output::Destination;
use crate::command::progress::note;
use crate::formats::MeshFile;
use crate::jobs::{Meshed, Notice};
use crate::{Error, Result};

/// What has gone into some mesh files.
#[derive(Default)]
pub struct Written {
    pub files: usize,
    pub triangles: u64,
    /// The last `.mtl` file.
    pub materials: Option<PathBuf>,
    pub faults: Vec<Error>,
}

impl Written {
    /// The file or the split files of one model. `stamps` says whether a later run is to know that they are all there.
    pub fn of_task(plan: &Plan, task: &Task, Meshed { model, mesh, .. }: &Meshed, stamps: bool) -> Result<Self> {
        let mut written = Self::default();
        let Some(split) = plan.split else {
            written.add(Destination::create_with_folders(&task.output)?, plan.writer.file(&[(model, mesh)])?)?;
            return Ok(written);
        };
        let files = plan.writer.files(model, mesh, split).map_err(|error| error.in_file(model.file()))?;
        let paths: Vec<_> =
            files.iter().map(|file| task.output.join(format!("{}.{}", file.name(), plan.writer.format))).collect();
        if let Some(path) = paths.iter().find(|path| Destination::check_replaceable(path).is_err()) {
            return Err(Error::invalid("it is a model, and no output replaces one").in_file(path.display()));
        }
        for (file, path) in files.into_iter().zip(paths) {
            written.add(Destination::create_with_folders(&path)?, file)?;
        }
        let stamp = plan.stamp(task).filter(|_| stamps);
        stamp.iter().try_for_each(|path| fs::write(path, "\n").map_err(|error| writing(path.display(), error)))?;
        Ok(written)
    }

    pub fn add(&mut self, mut to: Destination, mut file: MeshFile<'_>) -> Result<()> {
        match to.folder() {
            Some(folder) => self.materials = file.save_materials(folder)?,
            None if file.materials().is_some() => note("note: an OBJ's colours are in a .mtl, which only a file gets"),
            None => {}
        }
        let written = to.write_with(|out| file.write(out))?;
        let notice = written.notice(to.name());
        to.commit()?;
        (self.files, self.triangles) = (self.files + 1, self.triangles + written.triangles);
        notice.iter().for_each(note);
        if let Some(Notice::Fault(fault)) = notice {
            self.faults.push(fault);
        }
        Ok(())
    }

    pub fn extend(&mut self, other: Self) {
        (self.files, self.triangles) = (self.files + other.files, self.triangles + other.triangles);
        self.faults.extend(other.faults);
    }
}
