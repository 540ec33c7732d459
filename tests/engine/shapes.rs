//! Curves and patches to test on.

use std::f64::consts::FRAC_1_SQRT_2;

use fastrand::Rng;
use hodograph::glam::{DQuat, DVec3, dvec3};
use hodograph::{Bezier, Curve, Patch};

pub fn vector(rng: &mut Rng) -> DVec3 {
    dvec3(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0
}

pub fn rotation(rng: &mut Rng) -> DQuat {
    DQuat::from_axis_angle(vector(rng).normalize(), 6.0 * rng.f64())
}

/// A curve if the second degree is 0.
pub fn build(
    degrees: [usize; 2],
    points: impl IntoIterator<Item = DVec3>,
    weights: impl IntoIterator<Item = f64>,
) -> Bezier {
    match degrees {
        [_, 0] => Curve::from_cartesian(points, weights).unwrap().into(),
        _ => Patch::from_cartesian(degrees, points, weights).unwrap().into(),
    }
}

/// The unit square or interval, with bumps of that share of a leg and weights up to that ratio apart.
pub fn bumpy(rng: &mut Rng, [m, n]: [usize; 2], bumps: f64, weight_ratio: f64) -> Bezier {
    let flat = |k: usize| dvec3((k / (n + 1)) as f64 / m as f64, (k % (n + 1)) as f64 / n.max(1) as f64, 0.0);
    let points: Vec<_> = (0..(m + 1) * (n + 1)).map(|k| flat(k) + vector(rng) * bumps / m.max(n) as f64).collect();
    let weights: Vec<_> = points.iter().map(|_| weight_ratio.powf(rng.f64())).collect();
    build([m, n], points, weights)
}

pub fn patch(rng: &mut Rng, degrees: [usize; 2]) -> Patch {
    bumpy(rng, degrees, 0.3, 3.0).try_into().unwrap()
}

pub fn curve(rng: &mut Rng, degree: usize) -> Curve {
    bumpy(rng, [degree, 0], 0.6, 3.0).try_into().unwrap()
}

/// `map` gets the number of each point.
pub fn mapped(bezier: &Bezier, mut map: impl FnMut(usize, DVec3) -> DVec3, weight_factor: f64) -> Bezier {
    let points: Vec<_> = bezier.points().enumerate().map(|(k, point)| map(k, point)).collect();
    build(bezier.degrees(), points, bezier.weights().map(|weight| weight * weight_factor))
}

/// Valid nets on which rounding has the most to spoil.
pub fn awkward(rng: &mut Rng, degrees @ [m, n]: [usize; 2], weight_ratio: f64) -> Vec<Bezier> {
    let (base, turn) = (bumpy(rng, degrees, 0.15, weight_ratio), rotation(rng));
    let points: Vec<_> = base.points().collect();
    let turned = |map: &dyn Fn(usize, DVec3) -> DVec3| mapped(&base, |k, point| turn * map(k, point), 1.0);
    let mut all = vec![
        mapped(&base, |_, point| turn * point + 3e9, 1.0),
        mapped(&base, |_, point| turn * point * 1e-140, 1e200),
        mapped(&base, |_, point| turn * point * 1e140, 1e-200),
        mapped(&base, |_, point| turn * point * 1e-200, 1e300 / weight_ratio),
        mapped(&base, |_, point| turn * point, 1e-300),
        turned(&|_, point| point.with_z(0.0)),
        turned(&|_, point| point * dvec3(1.0, 0.0, 0.0)),
        turned(&|_, _| DVec3::ONE),
        // The first leg is empty, and then an inner one.
        turned(&|k, point| if k == n + 1 { points[0] } else { point }),
        turned(&|k, point| if k / (n + 1) == m.div_ceil(2) { points[k - n - 1] } else { point }),
        // Both ends are poles.
        turned(&|k, point| if k <= n || k >= m * (n + 1) { points[k - k % (n + 1) + n / 2] } else { point }),
        // The last row comes straight back.
        turned(&|k, point| if k >= m * (n + 1) { points[k % (n + 1)] } else { point }),
        bumpy(rng, degrees, 5.0, weight_ratio),
        bumpy(rng, degrees, 0.15, weight_ratio.powi(9)),
        bumpy(rng, degrees, 0.15, weight_ratio.powi(100)),
    ];
    for thickness in [1e-2, 1e-4, 1e-7, 1e-13] {
        all.push(turned(&|_, point| point * dvec3(thickness, 1.0, thickness)));
        all.push(turned(&|_, point| dvec3(point.x + point.y, thickness * point.y, thickness * point.z)));
    }
    for noise in [0.0, 1e-11, 1e-7, 1e-5, 1e-4, 1e-3] {
        all.push(mapped(
            &base,
            |k, point| turn * if k <= n { points[n / 2] + vector(rng) * noise } else { point },
            1.0,
        ));
    }
    all
}

const ARC_WEIGHTS: [f64; 3] = [1.0, FRAC_1_SQRT_2, 1.0];

/// A quarter turn about z, along s, of a profile of (radius, height, weight) that runs along t.
pub fn revolved(profile: &[[f64; 3]]) -> Patch {
    let round = [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let points = round.iter().flat_map(|[x, y]| profile.iter().map(move |[r, z, _]| [r * x, r * y, *z]));
    let weights = ARC_WEIGHTS.iter().flat_map(|of_arc| profile.iter().map(move |[.., weight]| of_arc * weight));
    Patch::from_cartesian([2, profile.len() - 1], points, weights).unwrap()
}

/// The upper outer eighth of a torus round the z axis, with outward normals. With no major radius it is a
/// sphere's octant, whose pole is at t = 1.
pub fn torus(major: f64, minor: f64) -> Patch {
    revolved(&[[major + minor, 0.0, 1.0], [major + minor, minor, FRAC_1_SQRT_2], [major, minor, 1.0]])
}

pub fn cylinder(radius: f64, length: f64) -> Patch {
    revolved(&[[radius, 0.0, 1.0], [radius, length, 1.0]])
}

/// A quarter of an ellipse, from (a, 0) to (0, b).
pub fn ellipse(a: f64, b: f64) -> Curve {
    Curve::from_cartesian([[a, 0.0, 0.0], [a, b, 0.0], [0.0, b, 0.0]], ARC_WEIGHTS).unwrap()
}

/// The graph of z over the unit square, with these Bernstein coefficients.
pub fn graph<const N: usize>(heights: &[[f64; N]]) -> Patch {
    let [m, n] = [heights.len() - 1, N - 1];
    let point = |k: usize| [(k / N) as f64 / m as f64, (k % N) as f64 / n as f64, heights[k / N][k % N]];
    Patch::polynomial([m, n], (0..(m + 1) * N).map(point)).unwrap()
}

/// A closed body with outward normals: a lathed wall between two poles, with a waist.
pub fn skittle() -> Vec<Bezier> {
    let profiles: [&[[f64; 3]]; 3] = [
        &[[0.0, -1.0, 1.0], [0.7, -1.0, FRAC_1_SQRT_2], [0.7, -0.3, 1.0]],
        &[[0.7, -0.3, 1.0], [0.7, 0.1, 1.0], [0.0, 0.3, 1.0], [0.4, 0.6, 1.0]],
        &[[0.4, 0.6, 1.0], [0.0, 1.0, 1.0]],
    ];
    let turns = |profile: &[[f64; 3]]| {
        let patch = revolved(profile);
        (0..4).map(move |turns| mapped(&patch, |_, point| (0..turns).fold(point, |p, _| dvec3(-p.y, p.x, p.z)), 1.0))
    };
    profiles.into_iter().flat_map(turns).collect()
}
