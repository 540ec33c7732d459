//! Cusps, inflections and vanishing normals.

use fastrand::Rng;
use hodograph::glam::{DVec3, dvec3};
use hodograph::{Curve, Patch};

use crate::direct::Direct;
use crate::shapes;

#[track_caller]
fn assert_located(intervals: &[[f64; 2]], wanted: &[f64], tolerance: f64) {
    assert_eq!(intervals.len(), wanted.len(), "{intervals:?}");
    for (&[start, end], &wanted) in intervals.iter().zip(wanted) {
        assert!(
            start - 1e-12 <= wanted && wanted <= end + 1e-12 && end - start <= tolerance,
            "{intervals:?} and {wanted}"
        );
    }
}

/// Weights in the ratio 1 : 2 : 4 : 8 move the parameter 1/2 to 1/3.
fn reparametrised(points: [[f64; 2]; 4]) -> Curve {
    let turn = shapes::rotation(&mut Rng::with_seed(1));
    Curve::from_cartesian(points.map(|[x, y]| turn * dvec3(x, y, 0.0)), [1.0, 2.0, 4.0, 8.0]).unwrap()
}

#[test]
fn a_known_cusp_is_located_and_is_no_inflection() {
    let curve = reparametrised([[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]]);
    assert_located(&curve.cusps(1e-9), &[1.0 / 3.0], 1e-9);
    assert_located(&curve.inflections(1e-9), &[], 0.0);
    assert_eq!(curve.curvature_at(1.0 / 3.0).tangent(), None);
    assert_located(&reparametrised([[0.0, 0.0], [0.9, 1.0], [0.1, 1.0], [1.0, 0.0]]).cusps(1e-9), &[], 0.0);
    assert_located(&reparametrised([[0.0, 0.0], [0.0, 0.0], [0.0, 1.0], [1.0, 0.0]]).cusps(1e-6), &[0.0], 1e-6);
    assert_eq!(Curve::polynomial([DVec3::ONE; 3]).unwrap().cusps(f64::NAN), [[0.0, 1.0]]);
}

#[test]
fn a_known_inflection_is_located_in_any_plane() {
    assert_located(
        &reparametrised([[0.0, 0.0], [1.0, 1.0], [2.0, -1.0], [3.0, 0.0]]).inflections(1e-9),
        &[1.0 / 3.0],
        1e-9,
    );
    assert_located(&reparametrised([[0.0, 0.0], [1.0, 1.0], [2.0, 2.0], [4.0, 4.0]]).inflections(1e-9), &[], 0.0);
    assert_located(&shapes::ellipse(3.0, 1.0).inflections(1e-9), &[], 0.0);
}

#[test]
fn no_change_of_turning_is_missed() {
    let (mut rng, mut seen) = (Rng::with_seed(2), 0);
    for degree in (3..=9).cycle().take(28) {
        let curve =
            Curve::try_from(shapes::mapped(&shapes::curve(&mut rng, degree), |_, point| point.with_z(0.0), 1.0))
                .unwrap();
        let (direct, found) = (Direct::new(&curve), curve.inflections(1e-7));
        let turns_left =
            |s: f64| direct.derivative([1, 0], [s, 0.0]).cross(direct.derivative([2, 0], [s, 0.0])).z > 0.0;
        for [from, to] in (0..100)
            .map(|k| [k, k + 1].map(|k| f64::from(k) / 100.0))
            .filter(|&[from, to]| turns_left(from) != turns_left(to))
        {
            assert!(found.iter().any(|&[start, end]| start <= to && from <= end));
            seen += 1;
        }
        assert!(found.iter().all(|&[start, end]| turns_left(start) != turns_left(end)));
    }
    assert!(seen > 30);
}

#[test]
fn a_patch_is_regular_or_its_singular_places_are_boxed() {
    assert!(shapes::torus(3.0, 1.0).singularities(1e-3).is_empty());
    // A half pipe has no normal cone, and is regular all the same.
    assert!(
        shapes::revolved(&[[3.0, 0.0, 1.0], [5.0, 0.0, 1.0], [5.0, 1.0, 1.0], [2.0, 0.5, 1.0]])
            .singularities(1e-3)
            .is_empty()
    );
    assert_eq!(shapes::torus(0.0, 1.0).singularities(1.0 / 256.0), [[[0.0, 1.0], [1.0 - 1.0 / 256.0, 1.0]]]);

    // Whitney's umbrella (u v, u, v²), with u = 3s − 1 and v = 5t − 2, has one singular point.
    let points = [-1.0, 2.0].into_iter().flat_map(|u| [[-2.0 * u, u, 4.0], [0.5 * u, u, -6.0], [3.0 * u, u, 9.0]]);
    let boxes = Patch::polynomial([1, 2], points).unwrap().singularities(1e-8);
    assert!(boxes.iter().any(|[s, t]| (s[0]..s[1]).contains(&(1.0 / 3.0)) && (t[0]..t[1]).contains(&0.4)));
    assert!(boxes.iter().all(|[s, t]| (s[0] - 1.0 / 3.0).abs() < 1e-6 && (t[0] - 0.4).abs() < 1e-6));
}
