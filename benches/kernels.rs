//! The kernels, by degree and by output: `cargo bench --bench kernels [FILTER]`.

use divan::Bencher;
use hodograph::command::workloads;
use hodograph::{Backend, Engine, NormalRoute, Outputs, Patch, Request};

const DEGREES: [&str; 7] = ["1x1", "2x1", "2x2", "3x2", "3x3", "5x5", "10x10"];

fn main() {
    divan::main();
}

/// About 300,000 control points.
fn patches(degrees: &str, weight_ratio: f64) -> Vec<Patch> {
    let degrees: Vec<usize> = degrees.split('x').flat_map(str::parse).collect();
    let (mut rng, count) = (fastrand::Rng::with_seed(1), 300_000 / ((degrees[0] + 1) * (degrees[1] + 1)));
    (0..count).map(|_| workloads::bumpy(&mut rng, [degrees[0], degrees[1]], weight_ratio)).collect()
}

fn one_thread() -> Engine {
    Engine::new(Backend::Cpu).and_then(|engine| engine.with_threads(1)).expect("a thread can be started")
}

fn measure(bencher: Bencher, engine: &Engine, patches: &[Patch], request: impl Into<Request>) {
    let request = request.into();
    engine.analyze(patches, request).expect("the first run, which compiles, succeeds");
    bencher.counter(patches.len()).bench_local(|| engine.analyze(patches, request));
}

#[divan::bench(args = DEGREES, sample_count = 15)]
fn cpu_rational(bencher: Bencher, degrees: &str) {
    measure(bencher, &one_thread(), &patches(degrees, 2.0), Outputs::BOUNDS);
}

#[divan::bench(args = DEGREES, sample_count = 15)]
fn cpu_polynomial(bencher: Bencher, degrees: &str) {
    measure(bencher, &one_thread(), &patches(degrees, 1.0), Outputs::BOUNDS);
}

const OUTPUTS: [(&str, Outputs); 6] = [
    ("tangent cones", Outputs::TANGENT_CONES),
    ("normal cone", Outputs::NORMAL_CONE),
    ("speed", Outputs::MAX_SPEED),
    ("hodographs", Outputs::HODOGRAPHS),
    ("normal net", Outputs::NORMAL_NET),
    ("exact hodographs", Outputs::EXACT_HODOGRAPHS),
];

#[divan::bench(args = OUTPUTS.map(|(name, _)| name), sample_count = 15)]
fn cpu_bicubic(bencher: Bencher, name: &str) {
    let (_, output) = OUTPUTS.into_iter().find(|(known, _)| *known == name).expect("it names an output");
    measure(bencher, &one_thread(), &patches("3x3", 4.0), output);
}

#[divan::bench(sample_count = 15)]
fn cpu_bicubic_by_tangents(bencher: Bencher) {
    measure(
        bencher,
        &one_thread(),
        &patches("3x3", 4.0),
        Request::new(Outputs::NORMAL_CONE).normals(NormalRoute::Tangents),
    );
}

#[divan::bench(args = DEGREES, sample_count = 15)]
fn cpu_curvature(bencher: Bencher, degrees: &str) {
    let (engine, patches) = (one_thread(), patches(degrees, 2.0));
    bencher.counter(16 * patches.len()).bench_local(|| engine.curvature(&patches, 4));
}

#[divan::bench(args = DEGREES, sample_count = 5)]
fn gpu_rational(bencher: Bencher, degrees: &str) {
    match Engine::new(Backend::Gpu) {
        Ok(engine) => measure(bencher, &engine, &patches(degrees, 2.0), Outputs::BOUNDS),
        Err(error) => eprintln!("not measured: {error}"),
    }
}
