//! Progress, and stopping with no unwinding.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use hodograph::jobs::{AnalyzeJob, CurvatureJob, FacesJob, GridsJob, Job, MeshJob, PairsJob};
use hodograph::mesh::MeshOptions;
use hodograph::{ErrorKind, Monitor, Pairing, Progress, Refinement, Result, Stage};

use crate::{PINS, cpu, file};

/// Stops `work` at reports spread from its first to its last. Among several files a fault is passed over, which a stop
/// must never be taken for.
#[track_caller]
fn assert_stops_anywhere(work: impl Fn(&Monitor) -> Result<()>) {
    let stopping_at = |last: usize| {
        let count = Arc::new(AtomicUsize::new(0));
        let own = count.clone();
        let hook =
            move |_| if own.fetch_add(1, Relaxed) < last { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
        (work(&Monitor::new(hook)).map_err(|error| error.kind()), count.load(Relaxed))
    };
    let (whole, reports) = stopping_at(usize::MAX);
    assert!(whole.is_ok() && reports > 3);
    for last in (0..reports).rev().take(12).chain((0..reports).step_by(reports.div_ceil(12))) {
        assert_eq!(stopping_at(last).0, Err(ErrorKind::Stopped), "at report {last} of {reports}");
    }
}

fn assert_job_stops(job: &impl Job) {
    let (engine, input) = (cpu(), file(PINS).path(PINS));
    assert_stops_anywhere(|monitor| job.run(&engine.with_monitor(monitor), &input).map(drop));
    assert_stops_anywhere(|monitor| job.stream(&engine.with_monitor(monitor), &input, |_| Ok(())).map(drop));
    assert!(job.run(&engine, &input).is_ok());
}

#[test]
fn every_job_stops_wherever_it_is() {
    assert_job_stops(&AnalyzeJob::default().trim(true).refine(Refinement::new(0.3)));
    assert_job_stops(&CurvatureJob::new(3));
    assert_job_stops(&FacesJob::default());
    assert_job_stops(&GridsJob::new(3));
    assert_job_stops(&PairsJob::new(file(PINS), Pairing::default().max_depth(0)));
    let job = |monitor: &Monitor| MeshJob::new(MeshOptions::default().tolerance(0.5).monitor(monitor));
    assert_stops_anywhere(|monitor| job(monitor).run(&file(PINS)).map(drop));
    assert_stops_anywhere(|monitor| job(monitor).stream(&file(PINS).path(PINS), |_| Ok(())).map(drop));
}

#[test]
fn progress_goes_through_the_stages_to_the_last_row() {
    let heard = Arc::new(Mutex::new(Vec::<Progress>::new()));
    let own = heard.clone();
    let monitor = Monitor::new(move |progress| {
        own.lock().unwrap().push(progress);
        ControlFlow::Continue(())
    });
    FacesJob::default().summarize(&cpu().with_monitor(&monitor), &file(PINS)).unwrap();
    let heard = heard.lock().unwrap();
    let stages: Vec<_> = heard.chunk_by(|a, b| a.stage == b.stage).map(|run| run[0].stage).collect();
    assert_eq!(stages, [Stage::Reading, Stage::Trimming, Stage::Rows]);
    assert_eq!(heard.last().map(|last| (last.done, last.total)), Some((6, Some(6))));
}

#[test]
fn an_error_from_the_taker_ends_a_stream() {
    let (many, mut taken) = ((0..8).fold(file(PINS), |input, _| input.path(PINS)), 0);
    let error = FacesJob::default().stream(&cpu(), &many, |_| {
        taken += 1;
        Err(std::io::Error::other("the disk is full").into())
    });
    assert_eq!((error.unwrap_err().message(), taken), ("the disk is full", 1));
}

#[test]
fn a_stop_while_the_last_mesh_is_taken_is_no_skipped_file() {
    let monitor = Monitor::default();
    let ended = MeshJob::new(MeshOptions::default().monitor(&monitor)).stream(&file(PINS).path(PINS), |meshed| {
        if meshed.index == 1 {
            monitor.stop();
        }
        Ok(())
    });
    assert_eq!(ended.unwrap_err().kind(), ErrorKind::Stopped);
}
