//! `hodograph faces`.

use std::path::PathBuf;

use clap::Args;
use glam::DVec3;

use super::failure::{Ending, Result};
use super::lines::Lines;
use super::options::{Computing, Reading, input};
use super::progress::note;
use super::rows::{Rows, Target};
use super::words::{counted, grouped, rounded, short};
use crate::jobs::{FacesJob, FacesSummary, Outcome};

#[derive(Args)]
pub struct Arguments {
    /// STEP, IGES, OBJ, geomdl JSON, .bpt, Newell or .npy files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[arg(short, long, value_name = "OUT", value_parser = Target::parser(), help = Target::HELP)]
    output: Option<Target>,

    #[command(flatten)]
    computing: Computing,

    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Result<Ending> {
    let (output, job, room) = (arguments.output.as_ref(), FacesJob::default(), FacesJob::NEIGHBORS_IN_NPY);
    let input = input(&arguments.files, arguments.reading.options(), output.and_then(Target::path).as_slice())?;
    let (engine, mut rows) = (arguments.computing.engine("face")?, Rows::create(output, &[&input])?);
    let (Outcome { summary, tally, stats, .. }, mut lines) = (rows.fill(&job, &engine, &input)?, Lines::default());

    if tally.curves > 0 {
        note(format_args!("note: curves have no faces, and there are {}", counted(tally.curves, "curve")));
    }
    if output.is_some_and(Target::is_npy) && summary.most_neighbors > room {
        note(format_args!(
            "warning: a .npy row lists only a face's first {room} neighbors: write .jsonl or .csv for all"
        ));
    }
    lines.add_read(&tally, None);
    lines.add_skipped(&tally);
    describe(&summary, &mut lines);
    lines.add_backend(&engine, &stats);
    rows.finish([], lines, &tally)
}

fn describe(summary: &FacesSummary, lines: &mut Lines) {
    let precise = |value: f64, digits: usize| rounded(value, digits, 1e-4..1e15);
    let kinds: Vec<_> =
        summary.kinds.iter().map(|(kind, count)| format!("{} {}", grouped(count), kind.name())).collect();
    lines.add("Faces", format_args!("{}: {}", grouped(summary.kinds.values().sum::<usize>()), kinds.join(", ")));
    let [closed, open, free] = [summary.closed_shells, summary.open_shells, summary.free_edges].map(grouped);
    let (solids, edges) = (counted(summary.solids, "solid"), counted(summary.edges, "edge"));
    lines.add("Topology", format_args!("{solids}; {closed} closed and {open} open shells; {edges}, {free} free"));
    if let Some(extent) = summary.bounding_box {
        // To a millionth of the box, so that rounding errors about zero do not show.
        let unit = 10f64.powf(extent.diagonal().log10().floor() - 6.0);
        let corner = |corner: DVec3| corner.to_array().map(|x| precise((x / unit).round() * unit, 10)).join(", ");
        lines.add("Box", format_args!("({}) to ({})", corner(extent.min()), corner(extent.max())));
    }
    lines.add("Area", precise(summary.area, 6));
    match (summary.volume, summary.open_shells) {
        (None, _) => lines.add("Volume", "none, since no shell is closed"),
        (Some(volume), 0) => lines.add("Volume", precise(volume, 6)),
        (Some(volume), _) => lines.add("Volume", format_args!("{}, in the closed shells", precise(volume, 6))),
    }
    if let Some(face) = &summary.worst_gap_at {
        let gap = short(summary.worst_gap);
        lines.add("Worst gap", format_args!("{gap}, at {}, entity {}", face.file(), face.entity()));
    }
}
