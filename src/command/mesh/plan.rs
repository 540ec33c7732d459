//! Which models there are, and the file that each one's mesh goes to.

use std::path::{Path, PathBuf};

use crate::formats::MeshFormat;

use super::Arguments;
use crate::command::failure::{Failure, Result};
use crate::command::folders::{Found, is_folder};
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
        let is_folder = is_folder(out, files);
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
        let found = Found::new(files, &written.into_iter().flatten().collect::<Vec<_>>(), |path| {
            MeshFormat::of(path).is_some()
        })?;
        let outputs = is_folder.then(|| found.outputs(out, format.extension())).transpose()?;
        Ok(Self { format, inputs: found.inputs(), outputs })
    }
}
