//! `hodograph faces`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::failure::{Ending, Result};
use super::lines::Lines;
use super::options::{Computing, Reading, direction};
use super::progress::note;
use super::reporting::Reporting;
use super::rows::Target;
use super::words::{counted, entity, grouped, precise, short};
use crate::jobs::{FacesJob, FacesSummary, Least, Outcome};

#[derive(Args)]
pub struct Arguments {
    /// STEP, IGES, OBJ, geomdl JSON, .bpt, Newell or .npy files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Add each face's draft and any undercut, for a mould that opens along this direction
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = direction)]
    pull: Option<[f64; 3]>,

    /// Add these checks, separated by commas
    #[arg(long, value_name = "CHECKS", value_delimiter = ',')]
    with: Vec<Check>,

    #[arg(short, long, value_name = "OUT", value_parser = Target::parser(), help = Target::HELP)]
    output: Option<Target>,

    /// Write a self-contained page on which to turn the model, coloured by those checks
    #[arg(long, value_name = "PAGE.html")]
    report: Option<PathBuf>,

    #[command(flatten)]
    computing: Computing,

    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Check {
    /// The least concave and convex radius
    Radii,
    /// The thinnest wall behind the face
    Thickness,
}

pub fn run(arguments: &Arguments) -> Result<Ending> {
    let Arguments { files, pull, with, output, report, computing, reading } = arguments;
    let job = FacesJob::default().pull(*pull).radii(with.contains(&Check::Radii));
    let job = job.thickness(with.contains(&Check::Thickness)).report(report.is_some());
    let (output, room) = (output.as_ref(), FacesJob::NEIGHBORS_IN_NPY);
    let (mut reporting, input) = Reporting::create(files, reading, output, report.as_deref(), None)?;
    let engine = computing.engine("face")?;
    let (Outcome { summary, tally, stats, .. }, mut lines) =
        (reporting.fill(&job, &engine, &input, false)?, Lines::default());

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
    describe_checks(&summary, arguments, &mut lines);
    lines.add_backend(&engine, &stats);
    reporting.finish(summary.page.as_deref(), lines, &tally)
}

fn describe(summary: &FacesSummary, lines: &mut Lines) {
    let kinds: Vec<_> =
        summary.kinds.iter().map(|(kind, count)| format!("{} {}", grouped(count), kind.name())).collect();
    lines.add("Faces", format_args!("{}: {}", grouped(summary.kinds.values().sum::<usize>()), kinds.join(", ")));
    let [closed, open, free] = [summary.closed_shells, summary.open_shells, summary.free_edges].map(grouped);
    let (solids, edges) = (counted(summary.solids, "solid"), counted(summary.edges, "edge"));
    lines.add("Topology", format_args!("{solids}; {closed} closed and {open} open shells; {edges}, {free} free"));
    summary.bounding_box.inspect(|extent| lines.add_box(extent));
    lines.add("Area", precise(summary.area, 6) + &lines.unit("²"));
    match (summary.volume.map(|volume| precise(volume, 6) + &lines.unit("³")), summary.open_shells) {
        (None, _) => lines.add("Volume", "none, since no shell is closed"),
        (Some(volume), 0) => lines.add("Volume", volume),
        (Some(volume), _) => lines.add("Volume", format_args!("{volume}, in the closed shells")),
    }
    if let Some(face) = &summary.worst_gap_at {
        let gap = lines.length(summary.worst_gap);
        lines.add("Worst gap", format_args!("{gap}, at {}, entity {}", face.file(), face.entity()));
    }
}

fn describe_checks(summary: &FacesSummary, arguments: &Arguments, lines: &mut Lines) {
    let unit = lines.unit("");
    let length = |least: &Option<Least>, otherwise: &str| match least {
        Some(Least { value, face, .. }) => {
            format!("{}{unit}, at {}", short(*value), entity(face))
        }
        None => otherwise.into(),
    };
    if let Some(Least { value, face, .. }) = &summary.least_draft {
        lines.add("Least draft", format_args!("{:.2}°, at {}", value.to_degrees(), entity(face)));
        let first = summary
            .undercut_at
            .as_ref()
            .map(|face| format!("{}, first at {}", counted(summary.undercuts, "face"), entity(face)));
        lines.add("Undercut", first.unwrap_or("none found".into()));
    }
    if arguments.with.contains(&Check::Radii) {
        lines.add("Least radius", format_args!("concave: {}", length(&summary.least_concave, "none")));
        lines.add("", format_args!("convex: {}", length(&summary.least_convex, "none")));
    }
    if arguments.with.contains(&Check::Thickness) {
        lines.add("Thinnest wall", length(&summary.least_thickness, "none found"));
    }
    if summary.loose > 0 {
        lines.add("Not tight", format_args!("{}, whose bounds hold but are wide", counted(summary.loose, "face")));
    }
}
