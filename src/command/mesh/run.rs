//! From the flags of `mesh` to its files.

use std::path::Path;
use std::time::{Duration, Instant};

use super::Arguments;
use super::log::{Line, Log};
use super::plan::{Plan, Task};
use super::summary::describe;
use super::writing::Written;
use crate::command::failure::{Ending, Result};
use crate::command::options::input;
use crate::command::output::Destination;
use crate::command::progress::{monitor, note};
use crate::command::rows::Rows;
use crate::command::words::counted;
use crate::jobs::{Ended, MeshJob, MeshSummary, Meshed};
use crate::{Error, Result as Outcome};

pub fn run(arguments: &Arguments) -> Result<Ending> {
    arguments.threads.start()?;
    let plan = Plan::new(arguments)?;
    let single = match &arguments.output {
        _ if !plan.is_single || plan.due.is_empty() => None,
        out if out == Path::new("-") => Some(Destination::standard_output()),
        out => Some(Destination::create(out)?),
    };
    let paths: Vec<_> = plan.due.iter().map(|task| task.input.clone()).collect();
    let mut input = input(&paths, arguments.reading.options(), &[])?;
    (input.passed_over, input.left_out) = (plan.passed_over.clone(), plan.done.len());
    let mut rows = Rows::create(arguments.faces.as_ref().filter(|_| !plan.due.is_empty()), &[&input])?;
    if rows.are_wanted() && !plan.done.is_empty() {
        note("note: --faces has rows only for the inputs that are meshed now");
    }
    let mut log = Log::open(arguments.log.as_deref(), arguments.skip_existing.then_some(&plan.done))?;
    let job = MeshJob::new(arguments.mesh_options().monitor(&monitor("file")));
    let (mut written, mut kept) = (Written::default(), Vec::new());

    let take = |Ended { index, outcome, time }: Ended<'_>| {
        let (task, start) = (&plan.due[index], Instant::now());
        let meshed = match outcome {
            Ok(meshed) => meshed,
            Err(error) => return log.add(&Line::failed(task, time, error.to_string())),
        };
        if plan.is_single {
            kept.push((meshed.clone(), time));
        } else {
            let own = Written::of_task(&plan, task, meshed, arguments.skip_existing);
            log.add(&line(
                task,
                meshed,
                time + start.elapsed(),
                own.as_ref().map(|own| (own.triangles, &own.faults[..])),
            ))?;
            written.extend(own?);
        }
        note_curves(meshed);
        if rows.are_wanted() { rows.write(&meshed.part_face_rows()?) } else { Ok(()) }
    };
    let job = job.format(plan.writer.format).writer(plan.writer).require_closed(arguments.require_closed);
    let mut summary = if plan.due.is_empty() { MeshSummary::default() } else { job.stream_all(&input, take)? };
    rows.complete()?;
    if let Some(file) = single {
        let models: Vec<_> = kept.iter().map(|(meshed, _)| (&*meshed.model, &*meshed.mesh)).collect();
        let ended = plan.writer.file(&models).and_then(|all| written.add(file, all));
        for (meshed, time) in &kept {
            let triangles = if kept.len() == 1 { written.triangles } else { meshed.mesh.placed_triangles() };
            log.add(&line(
                &plan.due[meshed.index],
                meshed,
                *time,
                ended.as_ref().map(|()| (triangles, &written.faults[..])),
            ))?;
        }
        ended?;
    }
    summary.tally.faults += written.faults.len();
    rows.finish([], describe(arguments, &plan, &summary, &written), &summary.tally)
}

/// `written` has how many triangles were, and the faults of that.
fn line(task: &Task, meshed: &Meshed, time: Duration, written: Outcome<(u64, &[Error]), &Error>) -> Line {
    match written {
        Ok((triangles, faults)) => {
            let problems = meshed.model.skipped().iter().chain(meshed.faults()).chain(faults).map(Error::to_string);
            Line::meshed(task, time, problems.collect(), triangles, meshed.mesh.is_closed())
        }
        Err(error) => Line::failed(task, time, error.to_string()),
    }
}

fn note_curves(Meshed { model, .. }: &Meshed) {
    let pieces = model.parts().iter().flat_map(|part| part.pieces());
    if let curves @ 1.. = pieces.filter(|piece| piece.bezier().is_curve()).count() {
        note(format_args!(
            "note: {}: curves have no triangles, and there are {}",
            model.file(),
            counted(curves, "curve")
        ));
    }
}
