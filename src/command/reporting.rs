//! Running a job into its rows and a page.

use std::path::{Path, PathBuf};

use super::failure::{Ending, Failure, Result, is_closed_pipe};
use super::lines::Lines;
use super::options::{Reading, check_not_output, input};
use super::output::Destination;
use super::rows::{Rows, Target};
use crate::Engine;
use crate::jobs::{Input, Job, Outcome, Tally};

pub struct Reporting {
    rows: Rows,
    page: Option<Destination>,
}

impl Reporting {
    /// Opens the outputs, and gives the input of `models`. The job may read one `other` file.
    pub fn create(
        models: &[PathBuf],
        reading: &Reading,
        output: Option<&Target>,
        report: Option<&Path>,
        other: Option<&Path>,
    ) -> Result<(Self, Input<'static>)> {
        let outputs: Vec<_> = output.and_then(Target::path).into_iter().chain(report).collect();
        if report == Some(Path::new("-")) {
            return Err(Failure::Usage("only the rows can go to standard output".into()));
        }
        Destination::check_distinct(&outputs)?;
        other.iter().try_for_each(|path| check_not_output(path, &outputs))?;
        let input = input(models, reading.options(), &outputs)?;
        let rows = Rows::create(output, &[&input])?;
        Ok((Self { rows, page: report.map(Destination::create).transpose()? }, input))
    }

    /// If the reader of the rows leaves early, the job goes on for the page, or if it `must_end`.
    pub fn fill<J: Job>(
        &mut self,
        job: &J,
        engine: &Engine,
        input: &Input<'_>,
        must_end: bool,
    ) -> Result<Outcome<J::Summary>> {
        let Self { rows, page } = self;
        let goes_on = must_end || page.is_some();
        Ok(match rows.are_wanted() {
            false => job.summarize(engine, input)?,
            true => job.stream(engine, input, |table| match rows.write(&table) {
                Err(error) if is_closed_pipe(&error) && goes_on => {
                    rows.abandon();
                    Ok(())
                }
                written => written,
            })?,
        })
    }

    /// `page` is there if one was asked for.
    pub fn finish(mut self, page: Option<&str>, lines: Lines, tally: &Tally) -> Result<Ending> {
        self.page.iter_mut().zip(page).try_for_each(|(file, page)| file.write(page.as_bytes()))?;
        self.rows.finish(self.page, lines, tally)
    }
}
