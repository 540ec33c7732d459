//! Checks a trimmed face against a closed form of where it is.

use hodograph::brep::{Body, Trim};
use hodograph::formats::{Model, ReadOptions, read_bytes};
use hodograph::glam::{DAffine3, DVec3};
use hodograph::{Backend, Engine, Piece};

use crate::check::grid;

/// A point this far inside or outside must be found to be so.
const CLEAR: f64 = 1e-3;

pub fn read_faces_and_faults(name: &str, text: &str) -> Model {
    read_bytes(name, text.as_bytes(), &ReadOptions::default().faces(true).trim(true)).unwrap()
}

#[track_caller]
pub fn read_faces(name: &str, text: &str) -> Model {
    let model = read_faces_and_faults(name, text);
    assert!(model.skipped().is_empty(), "{:?}", model.skipped());
    model
}

pub fn body(model: &Model) -> &Body {
    model.parts()[0].body().unwrap()
}

#[track_caller]
pub fn assert_close(got: f64, wanted: f64) {
    assert!((got - wanted).abs() <= 1e-4 * wanted.abs(), "{got} is not {wanted}");
}

/// The first face's box holds this one, and is larger by no more than it may be.
#[track_caller]
pub fn assert_box(model: &Model, low: DVec3, high: DVec3) {
    let extent = body(model).face_box(0, &DAffine3::IDENTITY);
    let (size, gap) = (low.distance(high), body(model).faces()[0].gap());
    let within = |excess: DVec3| excess.min_element() >= -1e-12 * size && excess.max_element() <= 1e-4 * size + gap;
    assert!(within(low - extent.min()) && within(extent.max() - high), "{extent:?} is not {low} to {high}");
}

/// Each point of a grid on a piece, with its coordinates in the piece's domain.
fn samples(piece: &Piece) -> Vec<(DVec3, [f64; 2])> {
    let (patch, &[u, v]) = (piece.bezier().to_patch().unwrap(), piece.domain()) else { panic!("not a patch") };
    let sample = |(s, t): (f64, f64)| (patch.point(s, t), [u[0] + s * (u[1] - u[0]), v[0] + t * (v[1] - v[0])]);
    grid([[0.0, 1.0]; 2], 8).map(sample).collect()
}

/// The model's first face has this `area`, and is the part of its surface where `depth` is positive.
#[track_caller]
pub fn assert_trimmed(model: &Model, area: f64, depth: impl Fn(DVec3) -> f64) {
    let (face, trimming) = (&body(model).faces()[0], model.trimming());
    assert_close(face.area(), area);
    let extent = body(model).face_box(0, &DAffine3::IDENTITY);
    let cone = body(model)
        .measure_faces(&Engine::new(Backend::Cpu).unwrap(), &[DAffine3::IDENTITY])
        .next()
        .unwrap()
        .unwrap()
        .0[0]
        .normal_cone;
    let mut inside = 0;
    for (u, v) in grid(face.domain(), 23).filter(|&(u, v)| depth(face.point(u, v)).abs() > CLEAR) {
        let (point, is_on) = (face.point(u, v), depth(face.point(u, v)) > 0.0);
        assert_eq!(face.contains(u, v), is_on, "at {point}, ({u}, {v})");
        // A pole has no normal.
        let is_within = |k: usize, x: f64| (x - face.domain()[k][0]).min(face.domain()[k][1] - x) > 1e-9;
        let normal = face.normal(u, v).filter(|_| is_within(0, u) && is_within(1, v));
        assert!(!is_on || (extent.contains(point) && normal.is_none_or(|normal| cone.contains(normal))), "at {point}");
        inside += usize::from(is_on);
    }
    assert!(inside > 0, "no sample is on the face");
    let kept: Vec<_> = model.pieces().filter(|piece| piece.source() == face.source()).collect();
    for (point, at) in face.pieces().iter().flat_map(samples).filter(|(point, _)| depth(*point) > CLEAR) {
        let holds = |piece: &Piece| piece.domain().iter().zip(at).all(|([a, b], x)| (x - a) * (x - b) <= 1e-12);
        assert!(kept.iter().any(holds), "{point} has lost its patch");
    }
    for piece in &kept {
        let least = samples(piece).into_iter().map(|(point, _)| depth(point)).fold(f64::INFINITY, f64::min);
        let trim = trimming.of(piece.source(), piece.domain());
        assert!(trim == Some(Trim::Cut) || (trim == Some(Trim::Inside) && least > -CLEAR), "{trim:?} at {least}");
    }
}
