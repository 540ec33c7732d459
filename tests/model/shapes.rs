//! Surfaces and loops whose areas and volumes are known.

use std::f64::consts::FRAC_1_SQRT_2;

use hodograph::glam::{DVec2, DVec3, dvec2};
use hodograph::model::{Model, ModelBuilder, TrimmedSurface};
use hodograph::{Knots, NurbsCurve, NurbsSurface, Result};

/// `cells` equal spans of degree 1, from 0 to 1.
fn linear(cells: usize) -> Knots {
    Knots::new(1, (0..cells + 3).map(|k| (k.clamp(1, cells + 1) - 1) as f64 / cells as f64)).unwrap()
}

/// The knots, points and weights of the unit circle, with a quarter turn for each quarter of [0, 1].
fn unit_circle() -> (Knots, [DVec2; 9], [f64; 9]) {
    let knots = Knots::new(2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(|k| f64::from(k) / 4.0)).unwrap();
    let points = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)];
    let weights = std::array::from_fn(|k| if k % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 });
    (knots, points.map(|(x, y)| dvec2(x.into(), y.into())), weights)
}

pub fn circle(centre: [f64; 2], radius: f64) -> NurbsCurve {
    let (knots, points, weights) = unit_circle();
    let points = points.map(|point| (DVec2::from(centre) + radius * point).extend(0.0));
    NurbsCurve::from_cartesian(knots, points, weights).unwrap()
}

pub fn polyline(corners: &[[f64; 2]]) -> NurbsCurve {
    NurbsCurve::polynomial(linear(corners.len() - 1), corners.iter().map(|&[u, v]| [u, v, 0.0])).unwrap()
}

/// One cubic that leaves (0.5, 0.1) and comes back to it, round an area of 0.096.
pub fn teardrop() -> NurbsCurve {
    let points = [[0.5, 0.1, 0.0], [0.9, 0.9, 0.0], [0.1, 0.9, 0.0], [0.5, 0.1, 0.0]];
    NurbsCurve::polynomial(Knots::new(3, [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0]).unwrap(), points).unwrap()
}

/// The square from the origin to (`side`, `side`) at height `z`, in `cells` × `cells` patches.
pub fn square(side: f64, z: f64, cells: usize) -> TrimmedSurface {
    let at = |k: usize| side * k as f64 / cells as f64;
    let points = (0..=cells).flat_map(|i| (0..=cells).map(move |j| [at(i), at(j), z]));
    TrimmedSurface::new(NurbsSurface::polynomial([linear(cells), linear(cells)], points).unwrap())
}

/// An upright cylinder. u goes round it and v up.
pub fn cylinder(base: DVec3, radius: f64, height: f64) -> NurbsSurface {
    let (knots, points, weights) = unit_circle();
    let points = points.into_iter().flat_map(|point| [0.0, height].map(|z| base + (radius * point).extend(z)));
    NurbsSurface::from_cartesian([knots, linear(1)], points, weights.into_iter().flat_map(|w| [w; 2])).unwrap()
}

/// The unit sphere. u goes round it and v from pole to pole.
pub fn sphere() -> NurbsSurface {
    let (knots, points, weights) = unit_circle();
    let half = Knots::new(2, [0.0, 0.0, 0.0, 0.5, 0.5, 1.0, 1.0, 1.0]).unwrap();
    let net = points.into_iter().flat_map(|around| (0..5).map(move |j| (points[j].y * around).extend(-points[j].x)));
    let weights = weights.into_iter().flat_map(|around| (0..5).map(move |j| around * weights[j]));
    NurbsSurface::from_cartesian([knots, half], net, weights).unwrap()
}

pub fn model_of(faces: impl IntoIterator<Item = TrimmedSurface>) -> Result<Model> {
    let mut builder = ModelBuilder::new("own");
    builder.add("part", faces)?;
    builder.build()
}
