//! What `mesh` says at its end.

use super::Arguments;
use super::plan::Plan;
use super::writing::Written;
use crate::command::lines::Lines;
use crate::command::words::{counted, grouped, short};
use crate::jobs::MeshSummary;

pub fn describe(arguments: &Arguments, plan: &Plan, summary: &MeshSummary, written: &Written) -> Lines {
    let (tally, mut lines, out) = (&summary.tally, Lines::default(), arguments.output.display());
    if written.files > 0 {
        describe_meshes(summary, written.triangles, arguments.triangles.is_some(), &mut lines);
    }
    if !plan.done.is_empty() {
        lines.add("Up to date", format_args!("{}, whose outputs are newer", counted(plan.done.len(), "file")));
    }
    if !tally.is_complete() {
        let (files, faults) = (counted(tally.failed_files, "file"), counted(tally.faults, "fault"));
        lines.add("Not done", format_args!("{files} skipped and {faults}, each reported on standard error"));
    }
    match written.files {
        0 => {}
        _ if plan.is_single => lines.add("Wrote", out),
        count => lines.add("Wrote", format_args!("{} in {out}", counted(count, "file"))),
    }
    written.materials.iter().chain(&arguments.log).for_each(|path| lines.add("Wrote", path.display()));
    lines
}

fn describe_meshes(summary: &MeshSummary, placed_triangles: u64, has_budget: bool, lines: &mut Lines) {
    let files = match &summary.tally.files[..] {
        [only] => format!("{} ({})", only.name, only.format),
        all => counted(all.len(), "file"),
    };
    let (faces, parts, unit) = (counted(summary.faces, "face"), counted(summary.parts, "part"), summary.tally.unit);
    lines.unit = unit;
    lines.add("Read", format_args!("{faces} in {parts} from {files}"));
    let [closed, open] = [summary.closed_shells, summary.open_shells].map(grouped);
    lines.add("Shells", format_args!("{closed} closed and {open} open"));
    lines.add_some("Open in", summary.open_files.iter());
    let placed =
        format!(", and {} at the parts' {}", grouped(placed_triangles), counted(summary.placements, "placement"));
    let is_placed = summary.placements > summary.parts && placed_triangles != summary.triangles as u64;
    lines.add("Triangles", grouped(summary.triangles) + if is_placed { &placed } else { "" });
    let [least, most] = [f64::min, f64::max].map(|pick| summary.tolerances.iter().copied().reduce(pick).unwrap_or(0.0));
    let range =
        if least == most { lines.length(most) } else { format!("from {} to {}", short(least), lines.length(most)) };
    let angle = format!(", at an angle of {}°", short(summary.max_angle.to_degrees()));
    lines.add("Tolerance", range + if has_budget { &angle } else { "" });
    let (error, gap) = ((summary.worst_error * 1e3).ceil() / 10.0, lines.length(summary.worst_gap));
    lines.add(
        "Proved error",
        format_args!("at most {error}% of the tolerance, besides the file's own gaps of up to {gap}"),
    );
}
