//! Which models there are, and the file that each one's mesh goes to.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::formats::{MeshFormat, find_models, holds_model};

use super::Arguments;
use crate::command::failure::{Failure, Result};
use crate::command::output::Destination;
use crate::command::rows::Target;

pub struct Plan {
    pub format: MeshFormat,
    /// The models, and after them the arguments that led to none.
    pub inputs: Vec<PathBuf>,
    /// For each model, unless they all go to one file.
    pub outputs: Option<Vec<PathBuf>>,
}

impl Plan {
    pub fn new(arguments: &Arguments) -> Result<Self> {
        let (out, files) = (&arguments.output, &arguments.files);
        let has_several = files.len() > 1 || files[0].is_dir();
        let is_folder = out.is_dir()
            || out.to_string_lossy().ends_with(std::path::is_separator)
            || has_several && out.extension().is_none() && out != Path::new("-") && !out.exists();
        let usage = |cause: &str| Failure::Usage(format!("{}: {cause}", out.display()));
        let format = match (MeshFormat::of(out).filter(|_| !is_folder), arguments.format) {
            (Some(named), Some(chosen)) if named != chosen => {
                return Err(usage("its extension is not that of --format"));
            }
            (Some(format), _) | (_, Some(format)) => format,
            _ if is_folder => MeshFormat::Glb,
            _ => return Err(usage("the output must end in .glb, .stl, .obj or /, or come with --format")),
        };
        let rows = arguments.faces.as_ref().map(|rows| rows.path().unwrap_or(Path::new("-")));
        Destination::check_distinct(&rows.into_iter().chain([out.as_path()]).collect::<Vec<_>>())?;
        let written = [Some(out.as_path()), arguments.faces.as_ref().and_then(Target::path)];
        let written: Vec<_> = written.into_iter().flatten().filter_map(|path| path.canonicalize().ok()).collect();
        let is_output =
            |file: &&PathBuf| file.is_file() && file.canonicalize().is_ok_and(|real| written.contains(&real));
        if let Some(file) = files.iter().find(is_output) {
            return Err(Failure::Usage(format!("{}: an input cannot also be an output", file.display())));
        }
        // The meshes and rows of an earlier run may lie among the models.
        let is_older_output = |path: &Path| {
            let is_under = |real: PathBuf| {
                written.iter().any(|out| real == *out || MeshFormat::of(path).is_some() && real.starts_with(out))
            };
            path.canonicalize().is_ok_and(is_under) && !holds_model(path)
        };
        let (mut models, mut names, mut not_found) = (Vec::new(), Vec::new(), Vec::new());
        for file in files {
            for model in find_models(file).map_err(|_| not_found.push(file.clone())).unwrap_or_default() {
                let name = model.strip_prefix(file).ok().filter(|name| name.file_name().is_some());
                if name.is_none() || !is_older_output(&model) {
                    names.push(name.map_or_else(|| model.file_name().unwrap_or_default().into(), Path::to_owned));
                    models.push(model);
                }
            }
        }
        let outputs: Option<Vec<_>> =
            is_folder.then(|| renamed(&names, format).iter().map(|name| out.join(name)).collect());
        outputs.iter().flatten().try_for_each(|output| Destination::check_replaceable(output))?;
        Ok(Self { format, inputs: [models, not_found].concat(), outputs })
    }
}

/// `a.step` becomes `a.glb`. Beside an `a.igs` it becomes `a.step.glb`, and a second `a.step` becomes `a.step.2.glb`.
fn renamed(names: &[PathBuf], format: MeshFormat) -> Vec<PathBuf> {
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
        free.unwrap_or_default().with_added_extension(format.extension())
    };
    names.iter().map(rename).collect()
}
