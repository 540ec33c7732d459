//! The file that `-o` names, and running a job into it.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::failure::{Ending, Failure};
use super::lines::Lines;
use super::output::Destination;
use crate::formats::{RowFormat, RowWriter};
use crate::jobs::{Input, Job, Outcome, Table, Tally};
use crate::{Engine, Result};

/// The argument of `-o`.
#[derive(Clone)]
pub struct Target {
    /// `None` for standard output.
    path: Option<PathBuf>,
    format: RowFormat,
}

impl Target {
    pub const HELP: &str = "Write the rows to a .jsonl, .csv or .npy file, or with - as JSON Lines to standard output";

    pub fn parser() -> impl TypedValueParser<Value = Self> {
        PathBufValueParser::new().try_map(|path| match RowFormat::of(&path) {
            _ if path == Path::new("-") => Ok(Self { path: None, format: RowFormat::JsonLines }),
            Some(format) => Ok(Self { path: Some(path), format }),
            None => Err("it must end in .jsonl, .csv or .npy, or be -"),
        })
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn is_npy(&self) -> bool {
        self.format == RowFormat::Npy
    }
}

/// Where the rows go, if anywhere, and the summary that follows them.
pub struct Rows {
    file: Option<(RowWriter, Destination)>,
    start: Instant,
    passed_over: Vec<PathBuf>,
}

impl Rows {
    /// The rows will come from `inputs`.
    pub fn create(target: Option<&Target>, inputs: &[&Input<'_>]) -> Result<Self, Failure> {
        let (start, passed_over) = (Instant::now(), inputs.iter().flat_map(|own| own.passed_over.clone()).collect());
        let Some(target) = target else { return Ok(Self { file: None, start, passed_over }) };
        let mut destination = target.path().map_or_else(|| Ok(Destination::standard_output()), Destination::create)?;
        let mut writer = RowWriter::new(target.format);
        if target.is_npy() {
            destination = destination.rewritable()?;
            writer = writer.name_width(inputs.iter().map(|input| input.name_width()).max().unwrap_or(0));
        }
        Ok(Self { file: Some((writer, destination)), start, passed_over })
    }

    pub fn are_wanted(&self) -> bool {
        self.file.is_some()
    }

    pub fn write(&mut self, table: &Table) -> Result<()> {
        self.file.iter_mut().try_for_each(|(writer, file)| file.write_with(|out| writer.write(table, out)))
    }

    pub fn abandon(&mut self) {
        self.file = None;
    }

    pub fn fill<J: Job>(&mut self, job: &J, engine: &Engine, input: &Input<'_>) -> Result<Outcome<J::Summary>> {
        if self.are_wanted() {
            job.stream(engine, input, |table| self.write(&table))
        } else {
            job.summarize(engine, input)
        }
    }

    /// Completes the file, which is not yet under its name.
    pub fn complete(&mut self) -> Result<()> {
        self.file.iter_mut().try_for_each(|(writer, file)| file.rewrite_with(|file| writer.finish(file)))
    }

    /// Gives the file and the `others` their names, and prints the summary if there is room for it.
    pub fn finish(
        mut self,
        others: impl IntoIterator<Item = Destination>,
        mut lines: Lines,
        tally: &Tally,
    ) -> Result<Ending, Failure> {
        self.complete()?;
        for file in self.file.take().map(|(_, file)| file).into_iter().chain(others) {
            lines.add("Wrote", file.name());
            file.commit()?;
        }
        lines.add_passed_over(&self.passed_over);
        lines.add("Time", format_args!("{:.3} s", self.start.elapsed().as_secs_f64()));
        if !Destination::standard_output_is_taken() {
            lines.print()?;
        }
        Ok(tally.into())
    }
}
