//! What preparing a scene takes beside meshing, and how queries and clearance grow with the placements, on one thread.
//!
//! ```sh
//! cargo bench --bench queries -- MODEL...
//! ```

use std::time::Instant;

use hodograph::command::{points_and_rays, rings};
use hodograph::formats::{ReadOptions, read};
use hodograph::jobs::{ClearanceJob, Input, Job};
use hodograph::scene::Scene;
use hodograph::{Backend, Engine, Result};

const QUERIES: usize = 50_000;

/// The seconds of the best of five runs.
fn best<T>(work: impl Fn() -> Result<T>) -> Result<f64> {
    let once = || {
        let (start, kept) = (Instant::now(), work());
        let seconds = start.elapsed().as_secs_f64();
        kept.map(|_| seconds)
    };
    (0..5).try_fold(f64::INFINITY, |least, _| Ok(least.min(once()?)))
}

fn measure() -> Result<()> {
    let (engine, mut shares) = (Engine::new(Backend::Cpu)?, Vec::new());
    for side in [6, 13, 28] {
        let scene = Scene::new(&rings(side)?)?;
        let (points, rays) = points_and_rays(&scene, QUERIES);
        let times = [
            best(|| engine.distances(&scene, &points, &Default::default()))?,
            best(|| engine.rays(&scene, &rays, &Default::default()))?,
        ];
        let [point, ray] = times.map(|seconds| seconds * 1e6 / QUERIES as f64);
        println!("{:6} placements: {point:.2} µs a point, {ray:.2} µs a ray", side.pow(3));
    }
    for side in [10, 22] {
        // Each ring is turned its own way, so few pairs repeat.
        let (job, input) = (ClearanceJob::default().within(Some(0.5.into())), Input::new().model(rings(side)?));
        let done = job.run(&engine, &input)?;
        let (solids, rows, seconds) = (done.summary.solids, done.rows.len(), done.summary.time.as_secs_f64());
        let (computed, each) = (done.summary.computed, seconds * 1e6 / solids as f64);
        println!("{solids:6} solids: {rows} near pairs, {computed} computed, {seconds:.2} s, {each:.0} µs a solid");
    }
    for path in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        let model = read(&path, &ReadOptions::default().faces(true))?;
        let (preparing, meshing) = (best(|| Scene::new(&model))?, best(|| model.mesh(&Default::default()))?);
        println!("{path}: {:.2} ms to prepare, {:.2} ms to mesh", 1e3 * preparing, 1e3 * meshing);
        shares.push(preparing / meshing);
    }
    shares.sort_by(f64::total_cmp);
    if let Some(worst) = shares.last() {
        println!("preparing over meshing: median {:.2}, most {worst:.2}", shares[shares.len() / 2]);
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(measure)?)
}
