//! Engines, and comparisons.

use std::sync::LazyLock;

use hodograph::glam::DVec3;
use hodograph::{Backend, Bezier, Engine, Piece, Source};

/// Without an adapter the GPU tests fail, unless the user has opted out by name.
pub fn gpu_is_wanted() -> bool {
    cfg!(feature = "gpu") && std::env::var_os("HODOGRAPH_SKIP_GPU_TESTS").is_none()
}

pub fn cpu() -> Engine {
    Engine::new(Backend::Cpu).unwrap()
}

/// One engine on each backend. They are shared, so that each kernel is compiled once.
pub fn engines() -> &'static [Engine] {
    static ENGINES: LazyLock<Vec<Engine>> = LazyLock::new(|| {
        let backends = [Backend::Reference, Backend::Cpu].into_iter().chain(gpu_is_wanted().then_some(Backend::Gpu));
        backends.map(|backend| Engine::new(backend).expect("run tests/run, or set HODOGRAPH_SKIP_GPU_TESTS")).collect()
    });
    &ENGINES
}

/// The relative accuracy of a backend's nets on a well-shaped patch.
pub fn accuracy(engine: &Engine) -> f64 {
    if engine.backend() == Backend::Gpu { 2e-5 } else { 1e-12 }
}

#[track_caller]
pub fn assert_near(got: f64, wanted: f64, tolerance: f64) {
    assert!((got - wanted).abs() <= tolerance, "{got} is not within {tolerance:e} of {wanted}");
}

/// Within `tolerance` times the longest wanted vector.
#[track_caller]
pub fn assert_vectors(got: &[DVec3], wanted: &[DVec3], tolerance: f64) {
    assert_eq!(got.len(), wanted.len());
    let longest = wanted.iter().map(|vector| vector.abs().max_element()).fold(0.0, f64::max);
    for (index, (got, wanted)) in got.iter().zip(wanted).enumerate() {
        assert!(got.abs_diff_eq(*wanted, tolerance * longest), "vector {index} is {got}, not {wanted}");
    }
}

pub fn angle(a: DVec3, b: DVec3) -> f64 {
    a.cross(b).length().atan2(a.dot(b))
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn pieces(beziers: impl IntoIterator<Item = impl Into<Bezier>>) -> Vec<Piece> {
    beziers.into_iter().zip(0..).map(|(bezier, entity)| Piece::new(bezier, Source::new("test", entity))).collect()
}
