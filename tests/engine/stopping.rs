//! An engine's handle with a monitor: every call stops, soon, and the engine goes on.

use std::time::{Duration, Instant};

use fastrand::Rng;
use hodograph::{Backend, Engine, ErrorKind, FlatBatch, Monitor, Outputs, Pairing, Refinement, Request, Result};

use crate::common::{cpu, engines, pieces};
use crate::shapes::bumpy;

#[track_caller]
fn assert_stopped<T>(result: Result<T>) {
    assert_eq!(result.err().map(|error| error.kind()), Some(ErrorKind::Stopped));
}

/// Stops `work` once it is under way. The time that it then has is generous, for a busy machine.
#[track_caller]
fn assert_stops_midway<T>(engine: &Engine, work: impl FnOnce(&Engine) -> Result<T>) {
    let monitor = Monitor::default();
    std::thread::scope(|scope| {
        let stopper = scope.spawn(|| {
            std::thread::sleep(Duration::from_millis(100));
            monitor.stop();
            Instant::now()
        });
        assert_stopped(work(&engine.with_monitor(&monitor)));
        assert!(stopper.join().unwrap().elapsed() < Duration::from_secs(20), "{engine:?}");
    });
}

#[test]
fn every_call_of_a_stopped_handle_fails_and_the_engine_goes_on() {
    let (patches, monitor) = ([bumpy(&mut Rng::with_seed(1), [2, 2], 0.3, 2.0)], Monitor::default());
    let square = [[0., 0., 0.], [0., 1., 0.], [1., 0., 0.], [1., 1., 0.]];
    let handles: Vec<_> = engines().iter().map(|engine| engine.with_monitor(&monitor)).collect();
    let cones = |engine: &Engine| engine.analyze(&patches, Outputs::NORMAL_CONE).unwrap().normal_cones().to_vec();
    let before: Vec<_> = handles.iter().map(cones).collect();
    monitor.stop();
    for ((engine, handle), before) in engines().iter().zip(handles).zip(before) {
        assert_stopped(handle.analyze(&patches, Outputs::BOUNDS));
        assert_stopped(handle.analyze(&patches[..0], Outputs::BOUNDS));
        assert_stopped(handle.analyze_flat(FlatBatch::patches([1, 1], &square).unwrap(), Outputs::BOUNDS));
        assert_stopped(handle.curvature(&patches, 3));
        assert_stopped(handle.cull_records(&patches));
        assert_stopped(handle.pairs(&pieces(patches.clone()), &pieces(patches.clone()), Pairing::default()));
        assert_stopped(handle.refine(pieces(patches.clone()), Refinement::new(0.1), Outputs::BOUNDS));
        assert_stopped(handle.refine_stream(pieces(patches.clone()), Refinement::new(0.1), Outputs::BOUNDS));
        assert!((cones(engine)[0].half_angle() - before[0].half_angle()).abs() < 1e-3);
    }
}

#[test]
fn a_handle_has_the_engines_settings() {
    let engine = cpu().with_threads(3).unwrap();
    let handle = engine.with_monitor(&Monitor::default());
    assert_eq!((handle.backend(), handle.threads()), (engine.backend(), 3));
}

#[test]
fn a_stream_says_once_that_it_was_stopped_and_takes_no_more() {
    let (patch, monitor, mut taken) = (bumpy(&mut Rng::with_seed(2), [3, 3], 0.3, 1.0), Monitor::default(), 0);
    let endless = std::iter::repeat(&patch).inspect(|_| {
        taken += 1;
        if taken == 100_000 {
            monitor.stop();
        }
    });
    let handle = cpu().with_monitor(&monitor);
    let lengths = handle.stream(endless, Outputs::BOX).map(|batch| batch.map(|(_, analysis)| analysis.len()));
    let lengths: Vec<_> = lengths.map(|length| length.map_err(|error| error.kind())).collect();
    assert_eq!((lengths, taken), (vec![Ok(65_536), Err(ErrorKind::Stopped)], 100_000));
}

#[test]
fn long_work_stops_midway() {
    let mut rng = Rng::with_seed(3);
    let (hard, large) = (bumpy(&mut rng, [12, 12], 0.3, 1e6), bumpy(&mut rng, [25, 25], 0.3, 2.0));
    let (hard, large) = (vec![&hard; 100_000], vec![&large; 100_000]);
    assert_stops_midway(&cpu(), |engine| engine.analyze(&hard, Request::default().tight(1e-6)));
    assert_stops_midway(&cpu(), |engine| engine.curvature(&large, 8));
    assert_stops_midway(&cpu(), |engine| {
        engine.refine(pieces([large[0].clone()]), Refinement::new(0.05).max_depth(15), Outputs::BOX)
    });
    for engine in engines() {
        assert_stops_midway(engine, |engine| engine.analyze(&large, Outputs::BOUNDS));
    }
}

#[test]
fn a_batch_that_is_dropped_on_the_device_leaves_it_usable() {
    let patch = bumpy(&mut Rng::with_seed(4), [3, 3], 0.3, 2.0);
    for engine in engines().iter().filter(|engine| engine.backend() == Backend::Gpu) {
        let cone = || engine.analyze(&vec![&patch; 5000], Outputs::NORMAL_CONE).unwrap().normal_cones()[4999];
        let (before, many) = (cone(), vec![&patch; 500_000]);
        // However fast the device is, one of these is cut short.
        assert_stops_midway(engine, |engine| {
            (0..).try_for_each(|_: u64| engine.analyze(&many, Outputs::NORMAL_CONE).map(drop))
        });
        assert_eq!(cone(), before);
    }
}
