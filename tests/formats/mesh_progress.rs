//! Watching the mesher, and stopping it.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, mpsc};

use hodograph::formats::{ReadOptions, read};
use hodograph::mesh::MeshOptions;
use hodograph::model::Model;
use hodograph::{ErrorKind, Monitor, Stage};

fn example(name: &str) -> Model {
    read(format!("{}/examples/models/{name}", env!("CARGO_MANIFEST_DIR")), &ReadOptions::default().faces(true)).unwrap()
}

fn face_count(model: &Model) -> u64 {
    model.parts().iter().map(|part| part.body().unwrap().faces().len() as u64).sum()
}

#[test]
fn each_face_is_counted_once_and_watching_changes_nothing() {
    for model in [example("housing.step"), example("jug.obj")] {
        let (sender, reports) = mpsc::channel();
        let monitor = Monitor::new(move |progress| {
            sender.send(progress).unwrap();
            ControlFlow::Continue(())
        });
        let mesh = model.mesh(&MeshOptions::default().monitor(&monitor)).unwrap();
        assert!(mesh.parts() == model.mesh(&MeshOptions::default()).unwrap().parts());

        let (reports, faces): (Vec<_>, _) = (reports.try_iter().collect(), face_count(&model));
        assert!(reports.iter().all(|report| (report.stage, report.total) == (Stage::Meshing, Some(faces))));
        let mut counts: Vec<_> = reports.iter().map(|report| report.done).filter(|&done| done > 0).collect();
        counts.sort_unstable();
        counts.dedup();
        assert_eq!(counts, Vec::from_iter(1..=faces));
    }
}

#[test]
fn a_hook_that_breaks_hears_no_more_and_gets_no_mesh() {
    let model = example("housing.step");
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for last in [1, 7, face_count(&model)] {
        let reached = Arc::new(AtomicU64::new(0));
        let seen = reached.clone();
        let monitor = Monitor::new(move |progress| {
            seen.store(progress.done, Relaxed);
            if progress.done >= last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let error = pool.install(|| model.mesh(&MeshOptions::default().monitor(&monitor))).unwrap_err();
        assert_eq!((error.kind(), reached.load(Relaxed)), (ErrorKind::Stopped, last));
    }
}

/// The jug's wall alone would take millions of triangles, so it must be stopped within a face.
#[test]
fn another_thread_stops_the_refinement_of_one_face() {
    let (model, monitor) = (example("jug.obj"), Monitor::default());
    let options = MeshOptions::default().tolerance(2e-5).max_triangles(500_000_000).monitor(&monitor);
    std::thread::scope(|scope| {
        let meshing = scope.spawn(|| model.mesh(&options).map(drop));
        std::thread::sleep(std::time::Duration::from_millis(200));
        monitor.stop();
        assert_eq!(meshing.join().unwrap().unwrap_err().kind(), ErrorKind::Stopped);
    });
}
