//! `hodograph clearance`.

use std::path::PathBuf;

use clap::Args;

use super::failure::{Ending, Result};
use super::lines::Lines;
use super::options::{Computing, Reading, parsed};
use super::reporting::Reporting;
use super::rows::Target;
use super::words::{counted, grouped, short};
use crate::jobs::{ClearanceJob, Outcome};
use crate::model::Length;

#[derive(Args)]
pub struct Arguments {
    /// STEP, IGES or other models, or folders of them, which are all in one system of coordinates
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,

    /// List the pairs that come this near: 0.5, 0.5mm, 0.02in or 1% of the diagonal [default: 1%]
    #[arg(long, value_name = "LENGTH", value_parser = parsed::<Length>)]
    within: Option<Length>,

    /// How near is touching, and how deep a clash [default: 1/10,000 of the smaller solid's diagonal]
    #[arg(long, value_name = "LENGTH", value_parser = parsed::<Length>)]
    tolerance: Option<Length>,

    /// End with status 4 if any pair clashes
    #[arg(long)]
    fail_on_clash: bool,

    #[arg(short, long, value_name = "OUT", value_parser = Target::parser(), help = Target::HELP)]
    output: Option<Target>,

    /// Write a self-contained page on which to turn the model and go to each clash
    #[arg(long, value_name = "PAGE.html")]
    report: Option<PathBuf>,

    #[command(flatten)]
    computing: Computing,

    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Result<Ending> {
    let Arguments { models, within, tolerance, fail_on_clash, output, report, computing, reading } = arguments;
    let job = ClearanceJob::default().within(*within).tolerance(*tolerance).report(report.is_some());
    let (mut reporting, input) = Reporting::create(models, reading, output.as_ref(), report.as_deref(), None)?;
    let engine = computing.engine("pair")?;
    // A reader of the rows that leaves early must not hide a clash.
    let Outcome { summary, tally, .. } = reporting.fill(&job, &engine, &input, *fail_on_clash)?;

    let mut lines = Lines::default();
    lines.add_read(&tally, None);
    let [clashes, touching, apart] = [summary.clashes, summary.touching, summary.apart].map(grouped);
    let (pairs, within) =
        (counted(summary.clashes + summary.touching + summary.apart, "pair"), lines.length(summary.within));
    lines.add_skipped(&tally);
    lines.add("Solids", format_args!("{}, with {pairs} within {within}", grouped(summary.solids)));
    lines.add("Clashing", clashes);
    summary.first_clashes.iter().for_each(|words| lines.add("", words));
    if summary.clashes > summary.first_clashes.len() {
        lines.add("", format_args!("and {} more", grouped(summary.clashes - summary.first_clashes.len())));
    }
    lines.add("Touching", touching);
    let least = summary.least_distance.map_or(String::new(), |least| format!(", by {} or more", lines.length(least)));
    lines.add("Apart", format_args!("{apart}{least}"));
    let (candidates, computed) = (counted(summary.candidates, "pair"), grouped(summary.computed));
    let time = short(summary.time.as_secs_f64() * 1e3);
    lines.add(
        "Computed",
        format_args!("{computed} of {candidates} whose boxes are near, in {time} ms; the others repeat those"),
    );
    let ending = reporting.finish(summary.page.as_deref(), lines, &tally);
    if *fail_on_clash && summary.clashes > 0 && ending.as_ref().err().is_none_or(|failure| failure.is_closed_pipe()) {
        return Ok(Ending::Clash);
    }
    ending
}
