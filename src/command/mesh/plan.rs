//! Which models there are, where each one's mesh goes, and which need no work.

use std::path::{Path, PathBuf};

use super::Arguments;
use crate::command::failure::{Failure, Result};
use crate::command::folders::{Found, is_folder};
use crate::command::output::Destination;
use crate::command::rows::Target;
use crate::formats::{MeshFormat, MeshWriter, Split, referenced_files};

/// One model, or an argument that led to none.
pub struct Task {
    pub input: PathBuf,
    /// A file, or with `--split` a folder.
    pub output: PathBuf,
}

pub struct Plan {
    pub writer: MeshWriter,
    pub split: Option<Split>,
    /// Whether all go to one file.
    pub is_single: bool,
    pub due: Vec<Task>,
    /// Those whose outputs are newer, if they are to be left out.
    pub done: Vec<Task>,
    pub passed_over: Vec<PathBuf>,
}

impl Plan {
    pub fn new(arguments: &Arguments) -> Result<Self> {
        let (out, files, split) = (&arguments.output, &arguments.files, arguments.split);
        let is_single = !is_folder(out, files) && split.is_none();
        let writer = arguments.writer(format(arguments, is_single)?);
        writer.check().map_err(|error| Failure::Usage(error.to_string().replacen('`', "--", 1).replace('`', "")))?;
        let (rows, log) = (arguments.faces.as_ref(), arguments.log.as_deref());
        let named = [rows.map(|rows| rows.path().unwrap_or(Path::new("-"))), log, Some(out)];
        Destination::check_distinct(&named.into_iter().flatten().collect::<Vec<_>>())?;
        let written: Vec<_> = [Some(&**out), rows.and_then(Target::path), log].into_iter().flatten().collect();
        let is_ours = |path: &Path| MeshFormat::of(path).is_some() || path.extension().is_some_and(|own| own == "mtl");
        let found = Found::new(files, &written, is_ours)?;
        let outputs = match split {
            _ if is_single => Vec::new(),
            Some(_) if files.len() == 1 && !files[0].is_dir() => Vec::new(),
            Some(_) => found.folders(out),
            None => found.outputs(out, writer.format.extension())?,
        };
        let outputs = outputs.into_iter().chain(std::iter::repeat(out.clone()));
        let tasks: Vec<_> =
            found.inputs().into_iter().zip(outputs).map(|(input, output)| Task { input, output }).collect();
        let mut plan =
            Self { writer, split, is_single, due: Vec::new(), done: Vec::new(), passed_over: found.passed_over };
        // One output does not say which of several inputs it was made from.
        let may_skip = arguments.skip_existing && (!is_single || tasks.len() == 1);
        (plan.done, plan.due) = tasks.into_iter().partition(|task| may_skip && plan.is_done(task));
        Ok(plan)
    }

    /// The hidden file that says that all of a model's split files are written.
    pub fn stamp(&self, task: &Task) -> Option<PathBuf> {
        let (split, name) = (self.split?, task.input.file_name()?.to_string_lossy());
        Some(task.output.join(format!(".{name}.{split}.{}.done", self.writer.format)))
    }

    /// Whether its output is newer than all the files that it would be read from.
    fn is_done(&self, task: &Task) -> bool {
        let changed = |path: &Path| path.metadata().ok().filter(|own| own.is_file())?.modified().ok();
        let Some(made) = changed(self.stamp(task).as_ref().unwrap_or(&task.output)) else { return false };
        let is_older = |path: &PathBuf| changed(path).is_some_and(|own| own < made);
        is_older(&task.input) && referenced_files(&task.input).iter().all(is_older)
    }
}

fn format(arguments: &Arguments, is_single: bool) -> Result<MeshFormat> {
    let (out, named) = (&arguments.output, MeshFormat::of(&arguments.output));
    let usage = |cause: &str| Err(Failure::Usage(format!("{}: {cause}", out.display())));
    if arguments.split.is_some() && !out.is_dir() && (named.is_some() || out.exists() || out == Path::new("-")) {
        return usage("with --split the output is a folder, and --format says what goes in it");
    }
    match (named.filter(|_| is_single), arguments.format) {
        (Some(named), Some(chosen)) if named != chosen => usage("its extension is not that of --format"),
        (Some(format), _) | (_, Some(format)) => Ok(format),
        _ if !is_single => Ok(MeshFormat::Glb),
        _ => usage("the output must end in .glb, .stl, .obj, .3mf or /, or come with --format"),
    }
}
