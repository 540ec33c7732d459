//! Reading samples, and measuring pieces by direct evaluation.

use std::path::PathBuf;

use hodograph::formats::{Model, ReadOptions, read_bytes};
use hodograph::glam::{DAffine3, DMat2, DQuat, DVec2, DVec3};
use hodograph::{Curve, Error, Patch};

/// A surface in closed form.
pub type Shape = Box<dyn Fn(f64, f64) -> DVec3>;

/// The text samples. Each is read with nothing skipped.
pub const SAMPLES: [&str; 6] = ["hood.bpt", "ridge.newell", "pipe.json", "pipe.obj", "pins.step", "funnel.igs"];

pub fn sample_path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/formats/samples", name].iter().collect()
}

pub fn sample(name: &str) -> String {
    std::fs::read_to_string(sample_path(name)).unwrap().replace("\r\n", "\n")
}

pub fn try_read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Model, Error> {
    read_bytes(name, bytes.as_ref(), &ReadOptions::default())
}

/// Reads a file in which nothing may be skipped.
#[track_caller]
pub fn read_all(name: &str, bytes: impl AsRef<[u8]>) -> Model {
    let model = try_read(name, bytes).unwrap();
    assert!(model.skipped().is_empty(), "{:?}", model.skipped());
    model
}

#[track_caller]
pub fn read_with_curves(name: &str, text: &str) -> Model {
    let model = read_bytes(name, text.as_bytes(), &ReadOptions::default().curves(true)).unwrap();
    assert!(model.skipped().is_empty(), "{:?}", model.skipped());
    model
}

/// Checks that the file is refused with a message that has its name and all the `words`.
#[track_caller]
pub fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, words: &[&str]) -> Error {
    let Err(error) = try_read(name, bytes) else { panic!("{name} was read, but should fail with {words:?}") };
    assert_mentions(&error, name, words);
    error
}

#[track_caller]
pub fn assert_mentions(error: &Error, file: &str, words: &[&str]) {
    assert_eq!(error.file(), Some(file));
    assert!(words.iter().all(|word| error.to_string().contains(word)), "'{error}' lacks one of {words:?}");
}

pub fn patches(model: &Model) -> Vec<Patch> {
    model.pieces().filter_map(|piece| piece.bezier().clone().try_into().ok()).collect()
}

pub fn curves(model: &Model) -> Vec<Curve> {
    model.pieces().filter_map(|piece| piece.bezier().clone().try_into().ok()).collect()
}

/// `steps` + 1 evenly spaced values.
pub fn spaced([start, end]: [f64; 2], steps: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=steps).map(move |k| start + (end - start) * k as f64 / steps as f64)
}

pub fn grid([u, v]: [[f64; 2]; 2], steps: usize) -> impl Iterator<Item = (f64, f64)> {
    spaced(u, steps).flat_map(move |u| spaced(v, steps).map(move |v| (u, v)))
}

/// Points all over every curve and patch.
pub fn points(model: &Model) -> Vec<DVec3> {
    let (patches, curves) = (patches(model), curves(model));
    let on_patches = patches.iter().flat_map(|patch| grid([[0.0, 1.0]; 2], 5).map(|(s, t)| patch.point(s, t)));
    on_patches.chain(curves.iter().flat_map(|curve| spaced([0.0, 1.0], 7).map(|s| curve.point(s)))).collect()
}

/// Checks that `residual` is zero all over the model.
#[track_caller]
pub fn assert_on(model: &Model, tolerance: f64, residual: impl Fn(DVec3) -> f64) {
    for point in points(model) {
        assert!(residual(point).abs() <= tolerance, "{point} is off by {}", residual(point));
    }
}

fn partials(surface: impl Fn(f64, f64) -> DVec3, u: f64, v: f64) -> [DVec3; 2] {
    const H: f64 = 1e-5;
    [(surface(u + H, v) - surface(u - H, v)) / (2.0 * H), (surface(u, v + H) - surface(u, v - H)) / (2.0 * H)]
}

/// The distance from `target` to the patch, and the patch's normal there.
fn project(patch: &Patch, target: DVec3) -> (f64, DVec3) {
    let point = |s, t| patch.point(s, t);
    let distance = |&(s, t): &(f64, f64)| point(s, t).distance(target);
    let mut at = DVec2::from(grid([[0.05, 0.95]; 2], 4).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap());
    let tangents = |at: DVec2| partials(point, at.x.clamp(1e-4, 0.9999), at.y.clamp(1e-4, 0.9999));
    for _ in 0..12 {
        let ([a, b], miss) = (tangents(at), target - point(at.x, at.y));
        let gram = DMat2::from_cols_array(&[a.dot(a), a.dot(b), a.dot(b), b.dot(b)]);
        at = (at + gram.inverse() * DVec2::new(a.dot(miss), b.dot(miss))).clamp(DVec2::ZERO, DVec2::ONE);
    }
    let [a, b] = tangents(at);
    (distance(&at.into()), a.cross(b).normalize())
}

/// Checks that the model holds `surface` over `ranges`, with its normal along `sign` x_u × x_v.
#[track_caller]
pub fn assert_covers(model: &Model, surface: impl Fn(f64, f64) -> DVec3, ranges: [[f64; 2]; 2], sign: f64) {
    let patches = patches(model);
    for (u, v) in grid(ranges, 6) {
        let (target, [a, b]) = (surface(u, v), partials(&surface, u, v));
        let normal = sign * a.cross(b);
        let holds = |patch: &Patch| {
            let bounds = patch.bounding_box();
            if target.clamp(bounds.min(), bounds.max()).distance(target) > 1e-6 {
                return false;
            }
            let is_pole = normal.length() < 1e-6;
            if is_pole {
                return patch.points().any(|point| point.distance(target) < 1e-6);
            }
            let (distance, found) = project(patch, target);
            distance < 1e-6 && found.dot(normal.normalize()) > 0.9999
        };
        assert!(patches.iter().any(holds), "no patch has the point and normal at ({u}, {v}) of {ranges:?}");
    }
}

/// The area of the source's parameters that the pieces take up.
pub fn parameter_area(model: &Model) -> f64 {
    model.pieces().map(|piece| piece.domain().iter().map(|[start, end]| (end - start).abs()).product::<f64>()).sum()
}

pub fn between(random: &mut fastrand::Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

pub fn random_motion(random: &mut fastrand::Rng) -> DAffine3 {
    let mut vector = |size: f64| DVec3::from([(); 3].map(|()| between(random, -size, size)));
    DAffine3::from_rotation_translation(DQuat::from_scaled_axis(vector(2.0)), vector(20.0))
}

pub fn torus(major: f64, minor: f64) -> impl Fn(f64, f64) -> DVec3 + Copy {
    move |u, v| (DVec2::from_angle(u) * (major + minor * v.cos())).extend(minor * v.sin())
}

pub fn cone(radius: f64, slope: f64) -> impl Fn(f64, f64) -> DVec3 + Copy {
    move |u, v| (DVec2::from_angle(u) * (radius + slope * v)).extend(v)
}
