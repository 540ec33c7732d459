//! `hodograph curvature`.

use std::path::PathBuf;

use clap::Args;

use super::failure::{Ending, Result};
use super::lines::Lines;
use super::options::{Computing, ReadingCurves, input};
use super::rows::{Rows, Target};
use super::words::{counted, grouped, place, short};
use crate::Curvatures;
use crate::jobs::{CurvatureJob, Outcome};

#[derive(Args)]
pub struct Arguments {
    /// Models, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// How many evenly spaced values of each parameter, ends included
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..=Curvatures::MAX_GRID as i64))]
    grid: u16,

    /// Sample only the trimmed faces, and not all of the patches that cover them
    #[arg(long)]
    trim: bool,

    #[arg(short, long, value_name = "OUT", value_parser = Target::parser(), help = Target::HELP)]
    output: Option<Target>,

    #[command(flatten)]
    computing: Computing,

    #[command(flatten)]
    reading: ReadingCurves,
}

pub fn run(arguments: &Arguments) -> Result<Ending> {
    let (output, job) = (arguments.output.as_ref(), CurvatureJob::new(arguments.grid.into()).trim(arguments.trim));
    let input = input(&arguments.files, arguments.reading.options(), output.and_then(Target::path).as_slice())?;
    let (engine, mut rows) = (arguments.computing.engine("sample")?, Rows::create(output, &[&input])?);
    let (Outcome { summary, tally, stats, .. }, mut lines) = (rows.fill(&job, &engine, &input)?, Lines::default());

    lines.add_read(&tally, Some(arguments.trim));
    lines.add_skipped(&tally);
    lines.add_backend(&engine, &stats);
    let (samples, undefined) = (counted(summary.samples, "point"), grouped(summary.undefined));
    lines.add("Sampled", format_args!("{samples}, at {undefined} of which the curvature is undefined"));
    let ranges = [summary.gaussian, summary.mean, summary.curvature, summary.torsion];
    let labels = [("Gaussian", "⁻²"), ("Mean", "⁻¹"), ("Curvature", "⁻¹"), ("Torsion", "⁻¹")];
    for ((label, power), range) in labels.into_iter().zip(ranges) {
        let unit = lines.unit(power);
        range.inspect(|&[low, high]| lines.add(label, format_args!("from {} to {}{unit}", short(low), short(high))));
    }
    if let Some(piece) = &summary.sharpest_piece {
        lines.add("Least radius", format_args!("{} in {}", lines.length(summary.sharpest.recip()), place(piece)));
    }
    rows.finish([], lines, &tally)
}
