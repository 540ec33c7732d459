//! Each bound against a closed form or dense direct evaluation: that it holds, and how tight it is.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use fastrand::Rng;
use glam::{DAffine3, DVec2, DVec3, DVec4};

use super::closed_form::bubble_range;
use super::*;
use crate::brep::{Analytic, Cover, Path, Segment, Surface, SurfaceKind};
use crate::{Knots, NurbsSurface, Source};

/// 496 barycentric coordinates, with the middles of the sides and the centroid among them.
fn lattice() -> impl Iterator<Item = [f64; 3]> {
    (0..=30).flat_map(|i| (0..=30 - i).map(move |j| [i, j, 30 - i - j].map(|k| f64::from(k) / 30.0)))
}

fn mix<T: std::ops::Mul<f64, Output = T> + std::iter::Sum>(values: [T; 3], shares: [f64; 3]) -> T {
    values.into_iter().zip(shares).map(|(value, share)| value * share).sum()
}

fn pair(random: &mut Rng) -> DVec2 {
    DVec2::new(random.f64(), random.f64())
}

/// The `bound` must hold for all the `distances`, and be within a `factor` of the greatest, plus `slack`.
#[track_caller]
fn assert_tight(bound: f64, distances: impl Iterator<Item = f64>, factor: f64, slack: f64) {
    let truth = distances.fold(0.0, f64::max);
    assert!(truth <= bound + 1e-12 && bound <= factor * truth + slack + 1e-12, "{bound} for {truth}");
}

/// A cubic by quadratic spline over the unit square, of `spans` patches along u, that is rational for odd seeds.
fn bumpy(seed: u64, spans: i32) -> Surface {
    let mut random = Rng::with_seed(seed);
    let knots = |degree: i32, spans: i32| {
        Knots::new(degree as usize, (-degree..=spans + degree).map(|k| f64::from(k.clamp(0, spans)) / f64::from(spans)))
    };
    let places = (0..spans + 3).flat_map(|i| (0..3).map(move |j| DVec3::new(i.into(), j.into(), 0.0)));
    let points: Vec<_> = places.map(|place| place + (0.3 * pair(&mut random)).extend(random.f64())).collect();
    let weights: Vec<_> = points.iter().map(|_| 1.0 + (seed % 2) as f64 * random.f64()).collect();
    let spline = NurbsSurface::from_cartesian([knots(3, spans).unwrap(), knots(2, 1).unwrap()], points, weights);
    Surface::new(&Cover::new(spline.unwrap().pieces(&Source::new("bumpy", 0)), SurfaceKind::Spline, 1))
}

#[test]
fn the_chord_of_a_quarter_circle_has_its_sagitta() {
    let controls = vec![DVec4::new(1., 0., 0., 1.), DVec4::new(1., 1., 0., FRAC_1_SQRT_2), DVec4::new(0., 1., 0., 1.)];
    let arc = Path(vec![Segment { controls, range: [0., 1.] }]);
    assert!((chord_error(&arc, [0., 1.], [DVec3::X, DVec3::Y], 1.0) - (1.0 - FRAC_1_SQRT_2)).abs() < 1e-15);
    // A range of one rounding cannot be halved.
    assert!(chord_error(&arc, [1f64.next_down(), 1.], [DVec3::Y; 2], 1.0) < 1e-15);
}

#[test]
fn a_chord_is_bounded_at_any_limit_and_shown_to_be_within_one_that_is_1_percent_over() {
    for mut random in (0..100).map(Rng::with_seed) {
        let mut control = |k: u8| (f64::from(k) * DVec3::Z + pair(&mut random).extend(0.0)).extend(0.5 + random.f64());
        let controls: Vec<_> = (0..7).map(&mut control).collect();
        let path = Path([0, 3].map(|k| Segment { controls: controls[k..k + 4].to_vec(), range: [0., 1.] }).into());
        let range @ [from, to] = [0.7 * random.f64(), 0.8 + 1.2 * random.f64()];
        let [a, b] = range.map(|t| path.point(t));
        // The joint may be a kink, so it is among the samples.
        let samples = (0..=500).map(|k| from + (to - from) * f64::from(k) / 500.0).chain([to.min(1.0)]);
        let distance =
            |point: DVec3| point.distance(a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0., 1.)));
        let height = samples.map(|t| distance(path.point(t))).fold(0.0, f64::max);
        for (limit, factor) in [(0.0, 1.6), (1.01 * height, 1.01), (10.0, 1.6)] {
            assert_tight(chord_error(&path, range, [a, b], limit), [height].into_iter(), factor, 0.0);
        }
    }
}

#[test]
fn bubbles_have_their_exact_range() {
    assert_eq!(bubble_range([3.0; 3]), [0.0, 1.0]);
    for mut random in (0..100).map(Rng::with_seed) {
        let sides = [(); 3].map(|()| 2.0 * random.f64() - 1.0);
        let values = || lattice().map(|[x, y, z]| mix(sides, [x * y, y * z, z * x]));
        assert_tight(bubble_range(sides)[1], values(), 1.01, 0.0);
        assert_tight(-bubble_range(sides)[0], values().map(|value| -value), 1.01, 0.0);
    }
}

#[test]
fn closed_forms_are_exact_on_spheres_and_cones_and_within_twice_on_tori() {
    let cone =
        |slope| Analytic::Cone { frame: DAffine3::IDENTITY, origin: 3.0 * DVec2::X, step: DVec2::new(slope, 1.0) };
    let torus = |major| Analytic::Torus { frame: DAffine3::IDENTITY, major, minor: 1.0 };
    for mut random in (0..200).map(Rng::with_seed) {
        for (form, factor) in [(cone(0.0), 1.01), (cone(0.5), 1.01), (torus(0.0), 1.01), (torus(3.0), 2.0)] {
            let is_sphere = form.radius(PI) == -1.0;
            let start = (pair(&mut random) - 0.5) * if is_sphere { 2.0 } else { 2.0 * PI };
            let corners = [(); 3].map(|()| start + 0.3 * pair(&mut random));
            let points = corners.map(|at| form.jet(at).point);
            let distances = || lattice().map(|shares| form.distance(mix(points, shares)));
            let bound = if is_sphere { sphere_error(1.0, points) } else { revolved_error(&form, corners, [false; 3]) };
            assert_tight(bound, distances(), factor, 0.0);
        }
    }
}

#[test]
fn a_triangle_at_an_apex_is_bounded_however_wide_it_is() {
    let form = Analytic::Cone { frame: DAffine3::IDENTITY, origin: DVec2::ZERO, step: DVec2::ONE };
    let corners = |turn| [DVec2::new(9.0, 0.0), DVec2::new(0.0, 2.0), DVec2::new(turn, 2.0)];
    // The sagitta of the rim's chord, along the normal.
    let error = revolved_error(&form, corners(1.0), [true, false, false]);
    assert!((error - 2.0 * (1.0 - 0.5f64.cos()) * FRAC_1_SQRT_2).abs() < 1e-15);
    assert_eq!(revolved_error(&form, corners(PI), [true, false, false]), f64::INFINITY);
    assert_tight(band_diameter(&form, corners(PI)), [4.0].into_iter(), 2.2, 0.0);
}

#[test]
fn a_quadratic_is_within_its_remainder_of_its_patch() {
    for surface in (0..40).map(|seed| bumpy(seed, 1)) {
        let net: Vec<_> = surface.patches[0].controls().iter().map(|point| point.with_w(1.0) * point.w).collect();
        let (quadratic, _) = Quadratic::fit(&net, [3, 2], DVec3::ZERO, [DVec2::ZERO, DVec2::ONE]);
        let grid = lattice().flat_map(|[x, y, _]| [DVec2::new(x, y), 1.0 - DVec2::new(x, y)]);
        assert_tight(quadratic.remainder, grid.map(|at| surface.point(at).distance(quadratic.point(at))), 3.0, 0.0);
    }
    // (x, y, x³) over [−1, 1]². Since x³ = (3 T₁ + T₃) / 4, the nearest quadratic is 3x / 4, and is ¼ away.
    let cubic =
        [(-1., -1.), (-1. / 3., 1.), (1. / 3., -1.), (1., 1.)].map(|(x, z)| [-1., 1.].map(|y| DVec4::new(x, y, z, 1.)));
    let (quadratic, axis) = Quadratic::fit(cubic.as_flattened(), [3, 1], DVec3::ZERO, [DVec2::NEG_ONE, DVec2::ONE]);
    assert!((quadratic.remainder - 0.25).abs() < 1e-15 && axis == 0);
    assert!(quadratic.first_at(DVec2::ONE)[0].abs_diff_eq(DVec3::new(1.0, 0.0, 0.75), 1e-15));
}

#[test]
fn the_tree_has_a_near_quadratic_for_any_point_and_opens_only_what_is_asked_for() {
    for (seed, mut random) in (0..10).map(|seed| (seed, Rng::with_seed(seed))) {
        let surface = bumpy(seed, 3);
        let mut tree = QuadraticTree::new(&surface, 1e-4);
        for (count, at) in (1..200).map(|count| (count, pair(&mut random))) {
            let quadratic = *tree.quadratic(at).0;
            assert!(surface.point(at).distance(quadratic.point(at)) <= quadratic.remainder + 1e-12);
            assert!(quadratic.remainder <= 1e-4 && tree.leaves.len() <= count);
        }
    }
}

#[test]
fn a_triangle_on_a_spline_is_bounded_across_cells_with_midside_offsets_or_without() {
    for (seed, mut random) in (0..200).map(|seed| (seed, Rng::with_seed(seed))) {
        let (surface, start) = (bumpy(seed, 3), 0.1 + 0.7 * pair(&mut random));
        let mut tree = QuadraticTree::new(&surface, 1e-5);
        let corners = [(); 3].map(|()| start + 0.1 * pair(&mut random));
        let (points, normal) = (corners.map(|at| surface.point(at)), pair(&mut random).extend(1.0));
        let nearest = [(0, 1), (1, 2), (2, 0)]
            .map(|(k, j)| tree.midside_toward(corners[k].midpoint(corners[j]), points[k].midpoint(points[j]), 0.0).0);
        for (midsides, diagonal_shift, factor) in
            [([DVec2::ZERO; 3], 1e-3 * DVec3::X, 1.5), (nearest, DVec3::ZERO, 3.5)]
        {
            let distance = |shares @ [x, y, z]: [f64; 3]| {
                let at = mix(corners, shares) + 4.0 * mix(midsides, [x * y, y * z, z * x]);
                surface.point(at).distance(mix(points, shares) + 4.0 * z * x * diagonal_shift)
            };
            let bound = tree.error(CurvedTriangle { corners, points, midsides, diagonal_shift, normal }, f64::INFINITY);
            // The remainder may count once in the quadratic's distance, and is added again.
            assert_tight(bound, lattice().map(distance), factor, 3e-5);
        }
    }
}
