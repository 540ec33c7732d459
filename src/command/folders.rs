//! The models that some arguments stand for, and a file for each in a folder of outputs.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::failure::Result;
use super::options::check_not_output;
use super::output::Destination;
use crate::formats::{holds_model, list_models};

/// Whether `out` is to be a folder, with a file for each model of `files`.
pub fn is_folder(out: &Path, files: &[PathBuf]) -> bool {
    let has_several = files.len() > 1 || files[0].is_dir();
    out.is_dir()
        || out.to_string_lossy().ends_with(std::path::is_separator)
        || has_several && out.extension().is_none() && out != Path::new("-") && !out.exists()
}

#[derive(Default)]
pub struct Found {
    pub models: Vec<PathBuf>,
    /// Each one's path from its argument.
    names: Vec<PathBuf>,
    /// The arguments that led to none.
    barren: Vec<PathBuf>,
    /// The other files in the folders.
    pub passed_over: Vec<PathBuf>,
}

impl Found {
    /// What an earlier run left may lie among the models: one of the `outputs`, or a file under one that `is_ours`.
    pub fn new(files: &[PathBuf], outputs: &[&Path], is_ours: impl Fn(&Path) -> bool) -> Result<Self> {
        files.iter().filter(|file| file.is_file()).try_for_each(|file| check_not_output(file, outputs))?;
        let written: Vec<_> = outputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let is_older_output = |path: &Path| {
            let is_under =
                |real: PathBuf| written.iter().any(|out| real == *out || is_ours(path) && real.starts_with(out));
            path.canonicalize().is_ok_and(is_under) && !holds_model(path)
        };
        let mut found = Self::default();
        for file in files {
            let models = list_models(file, &mut found.passed_over);
            for model in models.map_err(|_| found.barren.push(file.clone())).unwrap_or_default() {
                let name = model.strip_prefix(file).ok().filter(|name| name.file_name().is_some());
                if name.is_none() || !is_older_output(&model) {
                    found.names.push(name.map_or_else(|| model.file_name().unwrap_or_default().into(), Path::to_owned));
                    found.models.push(model);
                }
            }
        }
        found.passed_over.retain(|path| !is_older_output(path));
        Ok(found)
    }

    /// The models, and after them the arguments that led to none.
    pub fn inputs(&self) -> Vec<PathBuf> {
        [&self.models[..], &self.barren].concat()
    }

    /// A folder in `folder` for each model.
    pub fn folders(&self, folder: &Path) -> Vec<PathBuf> {
        renamed(&self.names, "").into_iter().map(|name| folder.join(name)).collect()
    }

    /// A path in `folder` for each model. Fails if one would replace a model.
    pub fn outputs(&self, folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
        let paths = renamed(&self.names, extension).into_iter().map(|name| folder.join(name));
        paths.map(|path| Destination::check_replaceable(&path).map(|()| path)).collect()
    }
}

/// `a.step` becomes `a.glb`. Beside an `a.igs` it becomes `a.step.glb`, and a second `a.step` becomes `a.step.2.glb`.
fn renamed(names: &[PathBuf], extension: &str) -> Vec<PathBuf> {
    // Some file systems ignore case.
    let key = |name: &Path| name.to_string_lossy().to_lowercase();
    let stem = |name: &PathBuf| match name.extension().is_some_and(|last| last.eq_ignore_ascii_case("gz")) {
        true => name.with_extension("").with_extension(""),
        false => name.with_extension(""),
    };
    let (mut stems, mut taken) = (HashMap::<_, usize>::new(), HashSet::new());
    names.iter().for_each(|name| *stems.entry(key(&stem(name))).or_default() += 1);
    let rename = |name: &PathBuf| {
        let start = Some(stem(name)).filter(|stem| stems[&key(stem)] == 1).unwrap_or_else(|| name.clone());
        let numbered = (2..).map(|number: usize| start.with_added_extension(number.to_string()));
        let free = std::iter::once(start.clone()).chain(numbered).find(|name| taken.insert(key(name)));
        free.unwrap_or_default().with_added_extension(extension)
    };
    names.iter().map(rename).collect()
}
