//! `hodograph solids`.

use std::path::PathBuf;

use clap::Args;

use super::failure::{Ending, Result};
use super::lines::Lines;
use super::options::{Computing, Reading, input, parsed};
use super::rows::{Rows, Target};
use super::words::{counted, grouped, point, precise};
use crate::jobs::{Outcome, SolidsJob};
use crate::model::Density;

#[derive(Args)]
pub struct Arguments {
    /// STEP, IGES, OBJ, geomdl JSON, .bpt, Newell or .npy files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The density of every solid: 1.05g/cm3, 7850kg/m3, 0.1lb/in3, or kilograms for each cube of --units [default: the file's]
    #[arg(long, value_parser = parsed::<Density>)]
    density: Option<Density>,

    #[arg(short, long, value_name = "OUT", value_parser = Target::parser(), help = Target::HELP)]
    output: Option<Target>,

    #[command(flatten)]
    computing: Computing,

    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Result<Ending> {
    let (output, job) = (arguments.output.as_ref(), SolidsJob::default().density(arguments.density));
    let input = input(&arguments.files, arguments.reading.options(), output.and_then(Target::path).as_slice())?;
    let (engine, mut rows) = (arguments.computing.engine("solid")?, Rows::create(output, &[&input])?);
    let (Outcome { summary, tally, .. }, mut lines) = (rows.fill(&job, &engine, &input)?, Lines::default());

    lines.add_read(&tally, None);
    let (unit, size) = (lines.unit(""), summary.volume.cbrt());
    lines.add_skipped(&tally);
    lines.add("Solids", format_args!("{}, of which {} closed", grouped(summary.solids), grouped(summary.closed)));
    if let Some(centroid) = summary.centroid {
        lines.add(
            "Volume",
            format_args!(
                "{}{}, centred at {}{unit}",
                precise(summary.volume, 6),
                lines.unit("³"),
                point(centroid, size)
            ),
        );
    }
    match summary.center_of_mass {
        Some(centre) => {
            lines.add("Mass", format_args!("{} kg, centred at {}{unit}", precise(summary.mass, 6), point(centre, size)))
        }
        None if summary.closed > 0 => lines.add("Mass", "none, since no density is stated: give --density"),
        None => {}
    }
    if (1..summary.closed).contains(&summary.weighed) {
        lines.add("", format_args!("less {} with no density", counted(summary.closed - summary.weighed, "solid")));
    }
    rows.finish([], lines, &tally)
}
