//! Curvature, against closed forms and independent differentiation.

use std::f64::consts::FRAC_1_SQRT_2;

use fastrand::Rng;
use hodograph::glam::{DVec3, dvec3};
use hodograph::reference::{Hypersurface, rational_difference};
use hodograph::{Backend, Bezier, Curve, Knots, NurbsCurve, Sample, Source};

use crate::common::{assert_near, assert_vectors, cpu, engines};
use crate::direct::Direct;
use crate::shapes;

const A: f64 = 3.0;
const B: f64 = 2.0;

#[test]
fn the_papers_ellipse_as_a_bezier_curve() {
    let ellipse = Curve::from_homogeneous([[A, 0.0, 0.0, 1.0], [A, B, 0.0, 1.0], [0.0, 2.0 * B, 0.0, 2.0]]).unwrap();
    let differences = [1, 2].map(|order| rational_difference(&ellipse, [order, 0], [0, 0]).unwrap());
    assert_vectors(&differences, &[dvec3(0.0, B, 0.0), dvec3(-2.0 * A, 0.0, 0.0)], 1e-15);
    assert_eq!(rational_difference(&ellipse, [2, 0], [1, 0]), None);
    assert_near(ellipse.curvature_at(0.0).curvature().unwrap(), A / (B * B), 1e-14);
    assert_near(ellipse.curvature_at(1.0).curvature().unwrap(), B / (A * A), 1e-14);
}

#[test]
fn the_papers_ellipse_on_its_de_boor_points() {
    let knots = Knots::new(2, [-2.0, -1.0, 0.0, 1.0, 2.0, 3.0]).unwrap();
    let ellipse =
        NurbsCurve::from_homogeneous(knots, [[A, -B, 0.0, 1.0], [A, B, 0.0, 1.0], [-A, 3.0 * B, 0.0, 3.0]]).unwrap();
    let differences = [1, 2].map(|order| ellipse.rational_difference(order, 0).unwrap());
    assert_vectors(&differences, &[dvec3(0.0, B, 0.0), dvec3(-2.0 * A, B, 0.0)], 1e-15);
    assert_eq!(ellipse.rational_difference(2, 1), None);
    assert_near(ellipse.curvature_at(0.0).curvature().unwrap(), A / (B * B), 1e-14);
    assert_near(ellipse.curvature_at(1.0).curvature().unwrap(), B / (A * A), 1e-14);
}

fn curvature_and_torsion(curve: &Bezier, s: f64) -> [f64; 2] {
    let [x1, x2, x3] = [1, 2, 3].map(|order| Direct::new(curve).derivative([order, 0], [s, 0.0]));
    [x1.cross(x2).length() / x1.length().powi(3), x1.cross(x2).dot(x3) / x1.cross(x2).length_squared()]
}

#[test]
fn random_curves_match_independent_differentiation() {
    let mut rng = Rng::with_seed(1);
    let check = |at: hodograph::CurvePoint, piece: &Bezier, s: f64| {
        for (got, wanted) in [at.curvature(), at.torsion()].into_iter().zip(curvature_and_torsion(piece, s)) {
            assert_near(got.unwrap(), wanted, 1e-8 * (1.0 + wanted.abs()));
        }
        assert_vectors(&[at.tangent().unwrap()], &[Direct::new(piece).derivative([1, 0], [s, 0.0]).normalize()], 1e-12);
        assert_vectors(&[at.point()], &[Direct::new(piece).derivative([0, 0], [s, 0.0])], 1e-12);
    };
    for (degree, s) in [2, 3, 7].into_iter().flat_map(|degree| [0.0, 0.3, 0.8].map(|s| (degree, s))) {
        let (curve, polygon) = (shapes::curve(&mut rng, degree), shapes::curve(&mut rng, degree + 3));
        check(curve.curvature_at(s), &curve, s);
        let knots = Knots::new(degree, (0..2 * degree + 5).map(|k| (k as f64).powf(1.3))).unwrap();
        let spline = NurbsCurve::from_cartesian(knots, polygon.points(), polygon.weights()).unwrap();
        for piece in spline.pieces(&Source::new("", 0)) {
            let [start, end] = piece.domain()[0];
            check(spline.curvature_at(start + s * (end - start)), piece.bezier(), s);
        }
    }
}

#[test]
fn circle_twisted_cubic_and_line() {
    // (t, t², t³)
    let twisted =
        Curve::polynomial([[0.0, 0.0, 0.0], [1.0 / 3.0, 0.0, 0.0], [2.0 / 3.0, 1.0 / 3.0, 0.0], [1.0; 3]]).unwrap();
    let line =
        Curve::from_cartesian([DVec3::ZERO, dvec3(0.1, 0.2, 0.3), dvec3(0.7, 1.4, 2.1)], [1.0, 2.0, 1.5]).unwrap();
    for engine in engines() {
        let curvatures = engine.curvature(&[&shapes::ellipse(4.0, 4.0), &twisted, &line], 5).unwrap();
        let tolerance = if engine.backend() == Backend::Gpu { 1e-4 } else { 1e-12 };
        for sample in curvatures.get(0).unwrap() {
            assert_near(sample.curvature().unwrap(), 0.25, tolerance);
            assert_near(sample.torsion().unwrap(), 0.0, tolerance);
            assert_eq!((sample.normal(), sample.gaussian()), (None, None));
        }
        for sample in curvatures.get(1).unwrap() {
            let t = sample.local_parameters()[0];
            let bend = 9.0 * t.powi(4) + 9.0 * t * t + 1.0;
            assert_near(
                sample.curvature().unwrap(),
                2.0 * bend.sqrt() / (1.0 + 4.0 * t * t + 9.0 * t.powi(4)).powf(1.5),
                tolerance,
            );
            assert_near(sample.torsion().unwrap(), 3.0 / bend, tolerance);
        }
        assert!(curvatures.get(2).unwrap().all(|sample| (sample.curvature(), sample.torsion()) == (Some(0.0), None)));
    }
}

#[test]
fn sphere_cylinder_and_torus() {
    for engine in engines() {
        let curvatures = engine
            .curvature(&[shapes::torus(0.0, 2.0), shapes::cylinder(4.0, 7.0), shapes::torus(5.0, 2.0)], 6)
            .unwrap();
        let check = |sample: Sample, [greater, less]: [f64; 2]| {
            let got = [sample.principal().unwrap(), [sample.gaussian().unwrap(), sample.mean().unwrap()]].concat();
            let tolerance = if engine.backend() == Backend::Gpu { 1e-4 } else { 1e-12 };
            got.into_iter()
                .zip([greater, less, greater * less, 0.5 * (greater + less)])
                .for_each(|(got, wanted)| assert_near(got, wanted, tolerance));
        };
        for sample in curvatures.get(0).unwrap() {
            assert_vectors(&[sample.normal().unwrap()], &[sample.point() / 2.0], 1e-6);
            if sample.local_parameters()[1] == 1.0 {
                assert_eq!(sample.principal(), None)
            } else {
                check(sample, [-0.5; 2])
            }
        }
        curvatures.get(1).unwrap().for_each(|sample| check(sample, [0.0, -0.25]));
        for sample in curvatures.get(2).unwrap() {
            let from_axis = sample.point().truncate().length();
            check(sample, [-(from_axis - 5.0) / 2.0 / from_axis, -0.5]);
        }
    }
}

#[test]
fn at_a_pole_the_direction_is_the_limit_from_inside() {
    let cone = shapes::revolved(&[[1.0, 0.0, 1.0], [0.0, 1.0, 1.0]]);
    let doubled = shapes::revolved(&[[0.0, 0.0, 1.0], [0.0, 0.0, 1.0], [1.0, 1.0, 1.0], [1.0, 2.0, 1.0]]);
    for s in [0.0, 0.3, 0.9, 1.0] {
        assert_vectors(
            &[cone.curvature_at(s, 1.0).normal().unwrap()],
            &[cone.curvature_at(s, 0.5).normal().unwrap()],
            1e-12,
        );
        assert_vectors(
            &[doubled.curvature_at(s, 0.0).normal().unwrap()],
            &[Direct::new(&doubled).normal([s, 1e-6]).normalize()],
            1e-5,
        );
        assert_eq!(cone.curvature_at(s, 1.0).second_form(), None);
    }
    let stopping = Curve::polynomial([DVec3::ZERO, DVec3::Y, DVec3::ONE, DVec3::ONE]).unwrap().curvature_at(1.0);
    assert_vectors(&[stopping.tangent().unwrap()], &[dvec3(1.0, 0.0, 1.0).normalize()], 1e-15);
    assert_eq!(stopping.curvature(), None);
}

#[test]
fn random_patches_match_independent_differentiation() {
    let mut rng = Rng::with_seed(2);
    for (degrees, at @ [s, t]) in
        [[1, 1], [2, 3], [5, 4]].into_iter().flat_map(|d| [[0.0, 0.0], [0.7, 0.2], [0.4, 1.0]].map(|at| (d, at)))
    {
        let patch = shapes::patch(&mut rng, degrees);
        let (direct, point) = (Direct::new(&patch), patch.curvature_at(s, t));
        let ([xs, xt], normal) =
            ([[1, 0], [0, 1]].map(|orders| direct.derivative(orders, at)), direct.normal(at).normalize());
        let [e, f, g] = [xs.dot(xs), xs.dot(xt), xt.dot(xt)];
        let [l, m, n] = [[2, 0], [1, 1], [0, 2]].map(|orders| direct.derivative(orders, at).dot(normal));
        let (gaussian, mean) =
            ((l * n - m * m) / (e * g - f * f), (e * n - 2.0 * f * m + g * l) / (2.0 * (e * g - f * f)));
        let got = [
            &point.first_form()[..],
            &point.second_form().unwrap(),
            &[point.gaussian().unwrap(), point.mean().unwrap()],
        ]
        .concat();
        got.into_iter()
            .zip([e, f, g, l, m, n, gaussian, mean])
            .for_each(|(got, wanted)| assert_near(got, wanted, 1e-9 * (1.0 + wanted.abs())));

        let normal_curvature = |unit: DVec3| {
            let (ds, dt) = (
                (g * unit.dot(xs) - f * unit.dot(xt)) / (e * g - f * f),
                (e * unit.dot(xt) - f * unit.dot(xs)) / (e * g - f * f),
            );
            l * ds * ds + 2.0 * m * ds * dt + n * dt * dt
        };
        for (direction, wanted) in point.principal_directions().unwrap().into_iter().zip(point.principal().unwrap()) {
            assert_near(normal_curvature(direction), wanted, 1e-8);
        }
        assert_eq!(point.asymptotic_directions().is_some(), gaussian < 0.0);
        point
            .asymptotic_directions()
            .into_iter()
            .flatten()
            .for_each(|direction| assert_near(normal_curvature(direction), 0.0, 1e-8));
    }
    assert_eq!(shapes::torus(0.0, 1.0).curvature_at(0.3, 0.3).principal_directions(), None);
    let rulings = shapes::cylinder(1.0, 1.0).curvature_at(0.3, 0.3).asymptotic_directions().unwrap();
    assert_vectors(&rulings.map(DVec3::abs), &[DVec3::Z; 2], 1e-12);
}

#[test]
fn batches_agree_with_the_reference() {
    let mut rng = Rng::with_seed(3);
    // The bicubics have enough samples for an unrolled kernel.
    let plain: Vec<_> = [[4, 0], [1, 1], [6, 4]]
        .into_iter()
        .chain([[3, 3]; 200])
        .map(|degrees| shapes::bumpy(&mut rng, degrees, 0.3, 2.0))
        .collect();
    let awkward: Vec<_> =
        [[3, 3], [4, 0]].into_iter().flat_map(|degrees| shapes::awkward(&mut rng, degrees, 2.0)).collect();
    let values = |sample: Sample| {
        [sample.principal().map(|k| k[0]), sample.principal().map(|k| k[1]), sample.curvature(), sample.torsion()]
    };
    for engine in &engines()[1..] {
        let (got, wanted) = (engine.curvature(&plain, 5).unwrap(), engines()[0].curvature(&plain, 5).unwrap());
        assert!(got.stats().redone_in_f64 <= 4, "{:?}", got.stats());
        let tolerance = if engine.backend() == Backend::Gpu { 1e-3 } else { 1e-9 };
        for (got, wanted) in got.iter().flatten().zip(wanted.iter().flatten()) {
            let vectors = |sample: Sample| [sample.point(), sample.normal().or(sample.tangent()).unwrap()];
            assert_vectors(&vectors(got), &vectors(wanted), 0.1 * tolerance);
            assert_eq!(values(got).map(|value| value.is_some()), values(wanted).map(|value| value.is_some()));
            let scale = 1.0 + values(wanted).into_iter().flatten().map(f64::abs).fold(0.0, f64::max);
            values(got)
                .into_iter()
                .flatten()
                .zip(values(wanted).into_iter().flatten())
                .for_each(|(got, wanted)| assert_near(got, wanted, tolerance * scale));
        }
    }
    for sample in
        engines().iter().flat_map(|engine| engine.curvature(&awkward, 4).unwrap().iter().flatten().collect::<Vec<_>>())
    {
        assert!(
            sample.point().is_finite() && sample.normal().or(sample.tangent()).is_none_or(DVec3::is_normalized),
            "{sample:?}"
        );
    }
    assert!(cpu().curvature(&plain, 1).is_err() && cpu().curvature(&plain, usize::MAX).is_err());
}

#[test]
fn a_patch_of_the_three_sphere() {
    let (arc, radius) = ([([1.0, 0.0], 1.0), ([1.0, 1.0], FRAC_1_SQRT_2), ([0.0, 1.0], 1.0)], 2.5);
    let control = |k: usize| {
        let [([c1, s1], w1), ([c2, s2], w2), ([c3, s3], w3)] = [k / 9, k / 3 % 3, k % 3].map(|i| arc[i]);
        ([c1 * c2 * c3, s1 * c2 * c3, s2 * c3, s3].map(|x: f64| radius * x), w1 * w2 * w3)
    };
    let sphere =
        Hypersurface::from_cartesian(&[2; 3], (0..27).map(|k| control(k).0), (0..27).map(|k| control(k).1)).unwrap();
    let at = sphere.forms_at(&[0.2, 0.7, 0.4]).unwrap();
    let outward: f64 = at.normal().unwrap().iter().zip(at.point()).map(|(n, x)| n * x / radius).sum();
    assert_near(outward.abs(), 1.0, 1e-13);
    at.second_form()
        .unwrap()
        .iter()
        .zip(at.first_form())
        .for_each(|(second, first)| assert_near(*second, -outward * first / radius, 1e-12));
    assert_eq!(sphere.forms_at(&[0.2, 0.7, 1.0]).unwrap().normal(), None);
    assert!(sphere.forms_at(&[0.5]).is_err() && Hypersurface::from_cartesian(&[1], [[0.0; 3]; 2], [1.0; 2]).is_err());
}

#[test]
fn hypersurfaces_of_one_and_two_dimensions_are_curves_and_patches() {
    let patch = shapes::patch(&mut Rng::with_seed(4), [1, 3]);
    let at = Hypersurface::from_cartesian(&[1, 3], patch.points().map(|p| p.to_array()), patch.weights())
        .unwrap()
        .forms_at(&[0.6, 0.2])
        .unwrap();
    let wanted = patch.curvature_at(0.6, 0.2);
    assert_vectors(&[DVec3::from_slice(at.normal().unwrap())], &[wanted.normal().unwrap()], 1e-13);
    for (got, [a, b, c]) in
        [(at.first_form(), wanted.first_form()), (at.second_form().unwrap(), wanted.second_form().unwrap())]
    {
        got.iter().zip([a, b, b, c]).for_each(|(got, wanted)| assert_near(*got, wanted, 1e-12));
    }
    let ellipse = shapes::ellipse(A, B);
    let at = Hypersurface::from_cartesian(&[2], ellipse.points().map(|p| [p.x, p.y]), ellipse.weights())
        .unwrap()
        .forms_at(&[0.0])
        .unwrap();
    assert_near((at.second_form().unwrap()[0] / at.first_form()[0]).abs(), A / (B * B), 1e-13);
}
