//! The ways to run a job: for all its rows at once, as a stream, or for its summary alone.

use std::ops::Range;

use super::input::Input;
use super::tally::Tally;
use crate::formats::ReadOptions;
use crate::monitor::Steps;
use crate::table::Table;
use crate::{Engine, Monitor, Result, Stage, Stats};

/// What a job gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<S> {
    /// The rows, from [`Job::run`]. The other calls keep none.
    pub rows: Table,
    /// What they come to.
    pub summary: S,
    /// What was read, and what was left out.
    pub tally: Tally,
    /// Where the engine computed them.
    pub stats: Stats,
}

/// A job that gives rows. Only this crate implements it.
///
/// Each call fails if no file can be read, if an option is not valid, or as the engine does. It reports to the
/// engine's [monitor](Engine::with_monitor), and ends with [`Stopped`](crate::ErrorKind::Stopped) if that stops it.
pub trait Job: Sync {
    /// What its rows come to.
    type Summary;

    /// Adds what the job needs to the options for reading.
    #[doc(hidden)]
    fn reading(&self, options: ReadOptions) -> ReadOptions {
        options
    }

    /// Gives `sink` the rows, in one table if the run is whole. No other crate can name the arguments' types.
    #[doc(hidden)]
    fn work(&self, run: &Run<'_>, sink: &mut Sink<'_>) -> Result<(Self::Summary, Tally)>;

    /// All the rows in one table. It works on the current rayon pool, and starts no thread of its own.
    fn run(&self, engine: &Engine, input: &Input<'_>) -> Result<Outcome<Self::Summary>> {
        let mut rows = Table::default();
        let mut keep = |table| {
            rows = table;
            Ok(())
        };
        let done = start(self, engine, &self.load(input, engine.monitor())?, true, Some(&mut keep))?;
        Ok(Outcome { rows, ..done })
    }

    /// Gives `take` the same rows in order, some thousands at a time, in bounded memory. Files may be read ahead on
    /// other threads. An error from `take` ends the job: one of the caller's own fits in [`std::io::Error::other`].
    /// An input with no geometry has no stream, and fails.
    fn stream(
        &self,
        engine: &Engine,
        input: &Input<'_>,
        mut take: impl FnMut(Table) -> Result<()> + Send,
    ) -> Result<Outcome<Self::Summary>> {
        start(self, engine, input, false, Some(&mut take))
    }

    /// The same as [`stream`](Self::stream), but no rows are made.
    fn summarize(&self, engine: &Engine, input: &Input<'_>) -> Result<Outcome<Self::Summary>> {
        start(self, engine, input, false, None)
    }

    /// The input with its files read as this job needs them, so that it can be run again, or holds an engine for less
    /// long. A bad file is reported when the job is run. It fails only if it is stopped.
    fn load<'a>(&self, input: &Input<'a>, monitor: &Monitor) -> Result<Input<'a>> {
        input.loaded(&self.reading(input.options.clone()).monitor(monitor))
    }
}

fn start<J: Job + ?Sized>(
    job: &J,
    engine: &Engine,
    input: &Input<'_>,
    is_whole: bool,
    take: Option<Take<'_>>,
) -> Result<Outcome<J::Summary>> {
    let (options, steps) =
        (job.reading(input.options.clone()).monitor(engine.monitor()), engine.monitor().stage(Stage::Rows, None));
    let mut sink = Sink { take, stats: Stats::default() };
    let done = job.work(&Run { engine, input, options, is_whole, steps }, &mut sink);
    engine.monitor().check()?;
    let (summary, tally) = done?;
    Ok(Outcome { rows: Table::default(), summary, tally, stats: sink.stats })
}

/// What a job works with.
pub struct Run<'a> {
    pub(super) engine: &'a Engine,
    pub(super) input: &'a Input<'a>,
    pub(super) options: ReadOptions,
    /// Whether the rows are to be one table.
    pub(super) is_whole: bool,
    pub(super) steps: Steps,
}

/// The numbers below `count`, at most `length` at a time. There is a range even for none, so that a table shows the
/// fields.
pub(super) fn ranges(count: usize, length: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count.max(1)).step_by(length).map(move |first| first..count.min(first.saturating_add(length)))
}

type Take<'a> = &'a mut (dyn FnMut(Table) -> Result<()> + Send);

/// Where a job's rows go.
pub struct Sink<'a> {
    take: Option<Take<'a>>,
    pub(super) stats: Stats,
}

impl Sink<'_> {
    /// The rows are made only if they are wanted.
    pub(super) fn give(&mut self, rows: impl FnOnce() -> Result<Table>) -> Result<()> {
        self.take.as_mut().map_or(Ok(()), |take| take(rows()?))
    }
}
