//! From the flags of `mesh` to its files.

use std::path::Path;

use super::Arguments;
use super::plan::Plan;
use crate::command::failure::{Ending, Result};
use crate::command::lines::Lines;
use crate::command::options::input;
use crate::command::output::Destination;
use crate::command::progress::{monitor, note};
use crate::command::rows::Rows;
use crate::command::words::{counted, grouped, short};
use crate::formats::MeshFormat;
use crate::jobs::{MeshJob, MeshSummary, Meshed, Notice};

pub fn run(arguments: &Arguments) -> Result<Ending> {
    let (plan, name) = (Plan::new(arguments)?, arguments.output.to_string_lossy());
    arguments.threads.start()?;
    let single = match &plan.outputs {
        Some(_) => None,
        None if arguments.output == Path::new("-") => Some(Destination::standard_output()),
        None => Some(Destination::create(&arguments.output)?),
    };
    let input = input(&plan.inputs, arguments.reading.options(), &[])?;
    let mut rows = Rows::create(arguments.faces.as_ref(), &[&input])?;
    let (mut written, mut kept) = (Written { format: plan.format, triangles: 0, faults: 0 }, Vec::new());
    let job = MeshJob::new(arguments.mesh_options().monitor(&monitor("file"))).format(plan.format);
    let mut summary = job.stream(&input, |meshed| {
        match &plan.outputs {
            Some(outputs) => written.add(Destination::create_with_folders(&outputs[meshed.index])?, &[meshed])?,
            None => kept.push(meshed.clone()),
        }
        let pieces = meshed.model.parts().iter().flat_map(|part| part.pieces());
        if let curves @ 1.. = pieces.filter(|piece| piece.bezier().is_curve()).count() {
            let (file, curves) = (plan.inputs[meshed.index].display(), counted(curves, "curve"));
            note(format_args!("note: {file}: curves have no triangles, and there are {curves}"));
        }
        if rows.are_wanted() { rows.write(&meshed.part_face_rows()?) } else { Ok(()) }
    })?;
    rows.complete()?;
    single.map_or(Ok(()), |file| written.add(file, &kept.iter().collect::<Vec<_>>()))?;
    summary.tally.faults += written.faults;

    let (mut lines, files) = (describe(&summary, written.triangles), counted(summary.tolerances.len(), "file"));
    lines.add("Wrote", if plan.outputs.is_some() { format!("{files} in {name}") } else { name.into() });
    rows.finish([], lines, &summary.tally)
}

/// What has gone into the mesh files.
struct Written {
    format: MeshFormat,
    triangles: u64,
    faults: usize,
}

impl Written {
    fn add(&mut self, mut file: Destination, meshes: &[&Meshed]) -> crate::Result<()> {
        let models: Vec<_> = meshes.iter().map(|meshed| (&*meshed.model, &*meshed.mesh)).collect();
        let written = file.write_with(|out| self.format.write(&models, out))?;
        let notice = written.notice(file.name());
        file.commit()?;
        self.triangles += written.triangles;
        self.faults += usize::from(matches!(notice, Some(Notice::Fault(_))));
        notice.iter().for_each(note);
        Ok(())
    }
}

fn describe(summary: &MeshSummary, placed_triangles: u64) -> Lines {
    let (tally, mut lines) = (&summary.tally, Lines::default());
    let files = match &tally.files[..] {
        [only] => format!("{} ({})", only.name, only.format),
        all => counted(all.len(), "file"),
    };
    lines.add(
        "Read",
        format_args!("{} in {} from {files}", counted(summary.faces, "face"), counted(summary.parts, "part")),
    );
    lines.add(
        "Shells",
        format_args!("{} closed and {} open", grouped(summary.closed_shells), grouped(summary.open_shells)),
    );
    let placed =
        format!(", and {} at the parts' {}", grouped(placed_triangles), counted(summary.placements, "placement"));
    lines.add("Triangles", grouped(summary.triangles) + if summary.placements > summary.parts { &placed } else { "" });
    let [least, most] = [f64::min, f64::max].map(|pick| summary.tolerances.iter().copied().reduce(pick).unwrap_or(0.0));
    lines.add(
        "Tolerance",
        if least == most { short(most) } else { format!("from {} to {}", short(least), short(most)) },
    );
    let (error, gap) = ((summary.worst_error * 1e3).ceil() / 10.0, short(summary.worst_gap));
    lines.add(
        "Proved error",
        format_args!("at most {error}% of the tolerance, besides the file's own gaps of up to {gap}"),
    );
    if !tally.is_complete() {
        let (files, faults) = (counted(tally.failed_files, "file"), counted(tally.faults, "fault"));
        lines.add("Not done", format_args!("{files} skipped and {faults}, each reported on standard error"));
    }
    lines
}
