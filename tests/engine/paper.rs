//! The worked cases of Saito, Wang and Sederberg, on every backend.

use fastrand::Rng;
use hodograph::glam::{DVec3, DVec4, dvec3};
use hodograph::reference::{self, dir, nrm};
use hodograph::{Bezier, Bounds, Cone, Curve, Outputs, Parameter, Patch};

use crate::common::{accuracy, angle, assert_near, assert_vectors, engines};
use crate::direct::Direct;
use crate::shapes;

fn nets() -> Outputs {
    Outputs::HODOGRAPHS | Outputs::BOUNDING_VECTORS | Outputs::NORMAL_NET
}

fn homogeneous(bezier: &Bezier) -> Vec<DVec4> {
    bezier.points().zip(bezier.weights()).map(|(point, weight)| point.extend(1.0) * weight).collect()
}

#[track_caller]
fn assert_net(bezier: &Bezier, net: impl Fn(Bounds<'_>) -> Vec<DVec3>, wanted: &[DVec3]) {
    for engine in engines() {
        let analysis = engine.analyze(&[bezier], nets()).unwrap();
        assert_eq!(analysis.stats().redone_in_f64, 0);
        assert_vectors(&net(analysis.get(0).unwrap()), wanted, accuracy(engine));
    }
}

fn hodograph(bounds: Bounds<'_>) -> Vec<DVec3> {
    bounds.hodographs()[0].values().into()
}

/// Dir of two points of a patch, each named by its two digits.
fn dirs(patch: &Patch) -> impl Fn(usize, usize) -> DVec3 {
    let (p, columns) = (homogeneous(patch), patch.degrees()[1] + 1);
    move |a, b| dir(p[a / 10 * columns + a % 10], p[b / 10 * columns + b % 10])
}

#[test]
fn dir_and_nrm_are_weighted_differences_and_triangle_normals() {
    let curve = shapes::curve(&mut Rng::with_seed(1), 2);
    let (p, x, w): (_, Vec<_>, Vec<_>) = (homogeneous(&curve), curve.points().collect(), curve.weights().collect());
    assert_vectors(&[dir(p[0], p[1])], &[w[0] * w[1] * (x[1] - x[0])], 1e-14);
    assert_vectors(&[nrm(p[0], p[1], p[2])], &[w[0] * w[1] * w[2] * (x[1] - x[0]).cross(x[2] - x[0])], 1e-13);
}

#[test]
fn equation_19() {
    let curve = shapes::curve(&mut Rng::with_seed(19), 3);
    let p = homogeneous(&curve);
    let d = |a: usize, b: usize| dir(p[a], p[b]);
    assert_net(
        &curve,
        hodograph,
        &[3.0 * d(0, 1), 1.5 * d(0, 2), 0.5 * d(0, 3) + 1.5 * d(1, 2), 1.5 * d(1, 3), 3.0 * d(2, 3)],
    );
}

#[test]
fn equation_25() {
    let binomial = |n: u128, k: u128| (0..k).fold(1, |c, i| c * (n - i) / (i + 1));
    for n in 1..=25u128 {
        for k in 0..=2 * n - 2 {
            let terms = ((k + 1).saturating_sub(n)..=k / 2)
                .map(|i| (k - 2 * i + 1).pow(2) * binomial(n, i) * binomial(n, k - i + 1));
            assert_eq!(terms.sum::<u128>(), n * binomial(2 * n - 2, k));
        }
        // It says that the line (t, 0, 0) has a constant hodograph.
        let line = Curve::polynomial((0..=n).map(|i| [i as f64 / n as f64, 0.0, 0.0])).unwrap();
        let wanted = vec![DVec3::X; 2 * n as usize - 1];
        assert_vectors(reference::scaled_hodograph(&line, Parameter::S).values(), &wanted, 1e-13);
        if [2, 25].contains(&n) {
            assert_net(&line, hodograph, &wanted);
        }
    }
}

#[test]
fn equation_37() {
    let patch = shapes::patch(&mut Rng::with_seed(37), [1, 1]);
    let d = dirs(&patch);
    assert_net(&patch, hodograph, &[d(0, 10), 0.5 * d(0, 11) + 0.5 * d(1, 10), d(1, 11)]);
}

#[test]
fn equation_38() {
    let patch = shapes::patch(&mut Rng::with_seed(38), [2, 2]);
    let d = dirs(&patch);
    let wanted = [
        2.0 * d(0, 10),
        d(0, 11) + d(1, 10),
        d(0, 12) / 3.0 + 4.0 / 3.0 * d(1, 11) + d(2, 10) / 3.0,
        d(1, 12) + d(2, 11),
        2.0 * d(2, 12),
        d(0, 20),
        0.5 * d(0, 21) + 0.5 * d(1, 20),
        d(0, 22) / 6.0 + 2.0 / 3.0 * d(1, 21) + d(2, 20) / 6.0,
        0.5 * d(1, 22) + 0.5 * d(2, 21),
        d(2, 22),
        2.0 * d(10, 20),
        d(10, 21) + d(11, 20),
        d(10, 22) / 3.0 + 4.0 / 3.0 * d(11, 21) + d(12, 20) / 3.0,
        d(11, 22) + d(12, 21),
        2.0 * d(12, 22),
    ];
    assert_net(&patch, hodograph, &wanted);
}

#[test]
fn equation_40() {
    let patch = shapes::patch(&mut Rng::with_seed(40), [2, 2]);
    let d = dirs(&patch);
    let row = |a: usize, b: usize| {
        let middle = d(a, b + 2) + 4.0 * d(a + 1, b + 1) + d(a + 2, b);
        [
            d(a, b),
            2.0 * d(a, b + 1) + 2.0 * d(a + 1, b),
            middle,
            2.0 * d(a + 1, b + 2) + 2.0 * d(a + 2, b + 1),
            d(a + 2, b + 2),
        ]
    };
    // Equation 47 divides those of equation 39 by C(4, l).
    let unscaled = |bounds: Bounds<'_>| {
        bounds.bounding_vectors()[0]
            .values()
            .iter()
            .zip([1.0, 4.0, 6.0, 4.0, 1.0].iter().cycle())
            .map(|(v, c)| v * c)
            .collect()
    };
    assert_net(&patch, unscaled, &[row(0, 10), row(10, 20)].concat());
}

#[test]
fn equation_54() {
    let patch = shapes::patch(&mut Rng::with_seed(54), [1, 1]);
    let [p00, p01, p10, p11] = homogeneous(&patch)[..] else { unreachable!() };
    let wanted = [nrm(p00, p10, p01), nrm(p00, p11, p01), nrm(p00, p10, p11), nrm(p10, p11, p01)];
    assert_net(&patch, |bounds| bounds.normal_net().unwrap().values().into(), &wanted);
}

#[test]
fn tables_1_and_2() {
    let tables = [
        ([1, 1], [[0, 2], [2, 0], [1, 1]], [3, 3, 4]),
        ([2, 2], [[2, 4], [4, 2], [4, 4]], [10, 10, 25]),
        ([3, 3], [[4, 6], [6, 4], [7, 7]], [21, 21, 64]),
        ([5, 2], [[8, 4], [10, 2], [13, 4]], [25, 22, 70]),
    ];
    for (degrees, net_degrees, counts) in tables {
        for engine in engines() {
            let analysis = engine.analyze(&[shapes::patch(&mut Rng::with_seed(2), degrees)], nets()).unwrap();
            let bounds = analysis.get(0).unwrap();
            let (hodographs, vectors, normals) =
                (bounds.hodographs(), bounds.bounding_vectors(), bounds.normal_net().unwrap());
            assert_eq!([&hodographs[0], &hodographs[1], normals].map(|net| net.degrees()), net_degrees);
            assert_eq!([&vectors[0], &vectors[1], normals].map(|net| net.values().len()), counts);
        }
    }
}

/// Two rows that are the same parabola in plan, but weighted toward opposite ends.
fn counterexample() -> Patch {
    let points = [0.0, 1.0].into_iter().flat_map(|x| [[x, 0.0, 0.0], [x, 1.0, 0.0], [x, 2.0, 1.0]]);
    Patch::from_cartesian([1, 2], points, [30.0, 1.0, 1.0, 1.0, 1.0, 30.0]).unwrap()
}

#[test]
fn hypothesis_1_is_false() {
    let patch = counterexample();
    let d = dirs(&patch);
    // By equation 37, the derivatives of both bilinear cells stay within this slope in plan.
    let cells = [0, 1].map(|j| [d(j, 10 + j), d(j, 11 + j) + d(j + 1, 10 + j), d(j + 1, 11 + j)]);
    assert!(cells.as_flattened().iter().all(|vector| vector.x > 0.0 && vector.y.abs() <= vector.x));
    let tangent = Direct::new(&patch).derivative([1, 0], [0.5, 0.5]);
    assert!(tangent.y > 1.5 * tangent.x);
    assert!(reference::tangent_cone(&patch, Parameter::S).cone().contains(tangent));
}

#[test]
fn hypothesis_2_is_false() {
    let patch = counterexample();
    let p = homogeneous(&patch);
    // Every triangle of the net holds a leg along x, so no blend of their normals leans along x.
    let triangles =
        [0, 1].map(|j| [[0, 3, 1], [0, 3, 4], [0, 4, 1], [3, 4, 1]].map(|[a, b, c]| nrm(p[a + j], p[b + j], p[c + j])));
    assert!(triangles.as_flattened().iter().all(|normal| normal.x == 0.0));
    let normal = Direct::new(&patch).normal([0.0, 0.5]).normalize();
    assert!(normal.x.abs() > 0.2, "{normal}");
    assert!(reference::normal_cone(&patch).cone().contains(normal));
}

#[test]
fn equations_27_and_46_hold_and_are_looser_than_the_reported_speed() {
    let arc = Curve::from_cartesian([[0.0, 0.0, 0.0], [3.0, 4.0, 0.0], [3.0, 4.0, 1.0]], [1.0, 2.0, 4.0]).unwrap();
    assert_near(reference::curve_speed_bound(&arc), 2.0 * 16.0 * 5.0, 1e-9);
    let points = [[0.0, 0.0, 0.0], [0.0, 1.0, 0.0], [3.0, 0.0, 0.0], [3.0, 1.0, 0.0]];
    let strip = Patch::from_cartesian([1, 1], points, [2.0, 2.0, 4.0, 4.0]).unwrap();
    assert_near(reference::surface_speed_bound(&strip, Parameter::S), 16.0 * (8.0 * 3.0) / 16.0, 1e-9);

    let mut rng = Rng::with_seed(27);
    for degree in 1..=6 {
        let (curve, patch) = (shapes::curve(&mut rng, degree), shapes::patch(&mut rng, [degree, 2]));
        let surface = |along| (&*patch, along, reference::surface_speed_bound(&patch, along));
        for (bezier, along, paper) in [
            (&*curve, Parameter::S, reference::curve_speed_bound(&curve)),
            surface(Parameter::S),
            surface(Parameter::T),
        ] {
            let (fastest, reported) =
                (Direct::new(bezier).sample().fastest(along as usize), reference::max_speed(bezier, along));
            assert!(fastest <= reported && reported <= paper, "{fastest} {reported} {paper}");
        }
    }
}

#[test]
fn the_cone_from_tangents_holds_for_acute_and_obtuse_axes() {
    let mut rng = Rng::with_seed(3);
    for between in [0.6f64, 1.5, 2.5] {
        let (s, t) =
            (Cone::new(DVec3::X, 0.2).unwrap(), Cone::new(dvec3(between.cos(), between.sin(), 0.0), 0.15).unwrap());
        let normals = reference::normal_cone_from_tangents(&s, &t);
        let mut on_rim = |cone: Cone| {
            let aside = shapes::vector(&mut rng).reject_from(cone.axis()).normalize();
            cone.axis() + aside * cone.half_angle().tan()
        };
        let widest = (0..5000).map(|_| angle(on_rim(s).cross(on_rim(t)), normals.axis())).fold(0.0, f64::max);
        assert!(widest <= normals.half_angle() && widest > 0.98 * normals.half_angle(), "{widest} {normals:?}");
    }
    let overlapping = Cone::new(DVec3::X, 0.1).unwrap();
    assert_eq!(reference::normal_cone_from_tangents(&overlapping, &overlapping), Cone::ANY);
}
