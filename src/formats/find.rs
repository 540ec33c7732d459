//! Finding the models under a folder.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use serde::de::IgnoredAny;
use walkdir::{DirEntry, WalkDir};

use super::allowance::Allowance;
use super::contents::load;
use super::foreign::advice;
use super::{Format, referenced_files, text};
use crate::{Error, ErrorKind, Monitor, Result};

/// The model files under a folder at any depth, sorted by name, or the path itself if it is not a folder.
///
/// A model file is one whose extension [`Format::of`] knows. Hidden files and folders are passed over,
/// and so are valid JSON that is not geomdl's and the [`referenced_files`] of an assembly among them,
/// which come with it. Links are followed, and no folder is entered twice.
/// What cannot be listed is returned too, so that [`read`](super::read()) names the fault and the other
/// files are not lost. Fails if the path does not exist or the folder holds no model.
pub fn find_models(path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
    list_models(path.as_ref(), &mut Vec::new())
}

/// The same, and adds the folder's other files that are not hidden to those that are `passed_over`.
pub(crate) fn list_models(root: &Path, passed_over: &mut Vec<PathBuf>) -> Result<Vec<PathBuf>> {
    if !root.metadata().map_err(|error| Error::from(error).in_file(root.display()))?.is_dir() {
        return Ok(vec![root.to_owned()]);
    }
    let mut entered = HashSet::new();
    let wanted = |entry: &DirEntry| {
        let hidden = entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
        !hidden
            && (!entry.file_type().is_dir() || entry.path().canonicalize().map_or(true, |real| entered.insert(real)))
    };
    let (mut models, earlier) = (Vec::new(), passed_over.len());
    for entry in WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(wanted) {
        match entry {
            Ok(entry) if entry.file_type().is_file() && is_model(entry.path()) => models.push(entry.into_path()),
            Ok(entry) => passed_over.extend(entry.file_type().is_file().then(|| entry.into_path())),
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) if error.depth() == 0 => return Err(Error::new(ErrorKind::Io, error).in_file(root.display())),
            Err(error) => {
                let matters = |path: &&Path| path.is_dir() || Format::of(path).is_some();
                models.extend(error.path().filter(matters).map(Path::to_owned));
            }
        }
    }
    if models.is_empty() {
        let cause = "the folder holds no .step, .stp, .iges, .igs, .obj, .json, .bpt, .newell, .npy or .npz model";
        let other =
            passed_over[earlier..].iter().find_map(|path| Some(format!("; {} is {}", path.display(), advice(path)?)));
        return Err(Error::invalid(format!("{cause}{}", other.unwrap_or_default())).in_file(root.display()));
    }
    Ok(without_components(models))
}

/// The references of a file that is known to be a component are not looked at. So one file of a cycle
/// stays, and reading it reports the cycle.
fn without_components(mut models: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut components = HashSet::new();
    let is_among = |components: &HashSet<PathBuf>, path: &Path| {
        !components.is_empty() && path.canonicalize().is_ok_and(|real| components.contains(&real))
    };
    for path in &models {
        if !is_among(&components, path) {
            components.extend(referenced_files(path).iter().filter_map(|path| path.canonicalize().ok()));
        }
    }
    models.retain(|path| !is_among(&components, path));
    models
}

fn is_model(path: &Path) -> bool {
    match Format::of(path) {
        Some(Format::Geomdl) => !is_other_json(path).unwrap_or(false),
        format => format.is_some(),
    }
}

fn is_other_json(path: &Path) -> Result<bool> {
    let bytes = load(path)?;
    let bytes = Allowance::new(&Monitor::default()).admit(&bytes)?;
    let text = text::decode(&bytes)?;
    Ok(match serde_json::from_str::<HashMap<String, IgnoredAny>>(&text) {
        Ok(fields) => !fields.contains_key("shape"),
        Err(_) => serde_json::from_str::<IgnoredAny>(&text).is_ok(),
    })
}
