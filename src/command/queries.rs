//! `hodograph distance` and `hodograph rays`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::failure::{Ending, Result};
use super::lines::Lines;
use super::options::{Computing, Reading, parsed};
use super::report;
use super::reporting::Reporting;
use super::rows::Target;
use super::words::{counted, grouped, rounded, short};
use crate::Engine;
use crate::jobs::{DistanceJob, Job, Outcome, QuerySummary, RaysJob};
use crate::model::Length;

#[derive(Args)]
struct Common {
    /// A STEP, IGES, OBJ, geomdl JSON, .bpt, Newell or .npy file
    #[arg(value_name = "MODEL")]
    model: PathBuf,
    /// How far out a result may be, besides the file's gaps: 0.01, 0.01mm, 0.0004in or 0.01% [default: 0.001%]
    #[arg(long, value_name = "LENGTH", value_parser = parsed::<Length>)]
    tolerance: Option<Length>,
    #[arg(short, long, value_name = "OUT", value_parser = Target::parser(), help = Target::HELP)]
    output: Option<Target>,
    #[command(flatten)]
    computing: Computing,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Args)]
pub struct DistanceArguments {
    /// The points, in --units: .npy, PLY, or text such as .xyz and CSV
    #[arg(long, value_name = "FILE", required_unless_present = "grid", conflicts_with = "grid")]
    points: Option<PathBuf>,
    /// Take N × N × N points over the model's box and a margin
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..=DistanceJob::MAX_GRID as i64))]
    grid: Option<u16>,
    /// Write a self-contained page with the model coloured by the distances, and their histogram
    #[arg(long, value_name = "PAGE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
pub struct RaysArguments {
    /// The origins and directions, six numbers to a row: .npy, PLY with normals, or text such as CSV
    #[arg(long, value_name = "FILE")]
    rays: PathBuf,
    #[command(flatten)]
    common: Common,
}

impl Common {
    /// Runs a job that reads any `queries`, of which each is a `noun`.
    fn run(
        &self,
        job: &impl Job<Summary = QuerySummary>,
        (queries, noun): (Option<&Path>, &'static str),
        report: Option<&Path>,
        describe: fn(&QuerySummary, &mut Lines),
    ) -> Result<Ending> {
        let models = std::slice::from_ref(&self.model);
        let (mut reporting, input) = Reporting::create(models, &self.reading, self.output.as_ref(), report, queries)?;
        let engine = self.computing.engine(noun)?;
        let done = reporting.fill(job, &engine, &input, false)?;
        let lines = summarized(&done, &engine, noun, describe);
        let page = report.map(|_| report::deviations(&lines, &done.summary)).transpose()?;
        reporting.finish(page.as_deref(), lines, &done.tally)
    }
}

fn summarized(
    done: &Outcome<QuerySummary>,
    engine: &Engine,
    noun: &str,
    describe: fn(&QuerySummary, &mut Lines),
) -> Lines {
    let (Outcome { summary, tally, stats, .. }, mut lines) = (done, Lines::default());
    lines.add_read(tally, None);
    lines.add_skipped(tally);
    describe(summary, &mut lines);
    if summary.invalid > 0 {
        lines.add("Not valid", format_args!("{}, whose rows have no answer", counted(summary.invalid, noun)));
    }
    let (tolerance, gap, unsettled) =
        (lines.length(summary.tolerance), lines.length(summary.scene.gap()), grouped(summary.unsettled));
    lines.add("Tolerance", format_args!("{tolerance}, besides gaps of up to {gap}; rows beyond it: {unsettled}"));
    lines.add_backend(engine, stats);
    let each = summary.answering.saturating_sub(stats.timings.compile).as_secs_f64() / summary.rows.max(1) as f64;
    let [preparing, each] = [summary.preparing.as_secs_f64() * 1e3, each * 1e6].map(|time| rounded(time, 3, 1e-6..1e9));
    lines.add("Speed", format_args!("{preparing} ms to prepare, and {each} µs for each {noun}"));
    lines
}

pub fn distance(arguments: &DistanceArguments) -> Result<Ending> {
    let DistanceArguments { points, grid, report, common } = arguments;
    let job = points.as_ref().map_or_else(|| DistanceJob::grid(grid.unwrap_or(0).into()), DistanceJob::file);
    let job = job.tolerance(common.tolerance).sample(if report.is_some() { report::MOST_DRAWN } else { 0 });
    common.run(&job, (points.as_deref(), "point"), report.as_deref(), |summary, lines| {
        let (inside, outside) = (grouped(summary.inside), grouped(summary.found - summary.inside));
        lines.add("Points", format_args!("{}: {inside} inside a solid, and {outside} not", grouped(summary.rows)));
        if let Some([least, most]) =
            summary.extremes.map(|both| both.map(|(own, row)| format!("{} (row {row})", lines.length(own))))
        {
            let [mean, deviation, root] =
                [summary.mean, summary.deviation, summary.mean.hypot(summary.deviation)].map(|own| lines.length(own));
            lines.add("Distance", format_args!("from {least} to {most}"));
            lines.add("", format_args!("mean {mean}, standard deviation {deviation}, root mean square {root}"));
        }
    })
}

pub fn rays(RaysArguments { rays, common }: &RaysArguments) -> Result<Ending> {
    common.run(&RaysJob::file(rays).tolerance(common.tolerance), (Some(rays), "ray"), None, |summary, lines| {
        let (hits, misses) = (grouped(summary.found), grouped(summary.rows - summary.found - summary.invalid));
        lines.add("Rays", format_args!("{}: {hits} hit, and {misses} miss", grouped(summary.rows)));
        if let Some([(least, _), (most, _)]) = summary.extremes {
            lines.add("Distance", format_args!("from {} to {}", short(least), lines.length(most)));
        }
    })
}
