//! The nearest point of a face's surface, against closed forms and dense samples.

use std::f64::consts::TAU;

use hodograph::brep::{Face, NearestPoint};
use hodograph::formats::Model;
use hodograph::glam::{DAffine3, DVec3, dvec3};

use crate::brep_check::*;
use crate::check::*;
use crate::step_writer::Step;

/// What every result must keep to.
#[track_caller]
fn nearest(face: &Face, target: DVec3) -> NearestPoint {
    let found = face.nearest_on_surface(target).unwrap();
    let [u, v] = found.parameters;
    assert_eq!((found.point, found.distance), (face.point(u, v), found.point.distance(target)));
    assert!(face.domain().iter().zip([u, v]).all(|([low, high], own)| (low..=high).contains(&&own)), "{found:?}");
    found
}

#[track_caller]
fn assert_distance(face: &Face, target: DVec3, wanted: f64) {
    let found = nearest(face, target);
    assert!((found.distance - wanted).abs() < 1e-8, "{found:?} from {target}, not {wanted}");
    assert!(found.distance - found.error <= wanted + 1e-13 && found.error < 1e-7, "{found:?} from {target}");
}

fn one_patch([m, n]: [usize; 2], mut point: impl FnMut(usize, usize) -> DVec3) -> Model {
    let points = (0..(m + 1) * (n + 1)).map(|k| point(k / (n + 1), k % (n + 1)));
    let lines: String = points.map(|DVec3 { x, y, z }| format!("{x} {y} {z}\n")).collect();
    read_faces("patch.bpt", &format!("1\n{m} {n}\n{lines}"))
}

fn random_point(random: &mut fastrand::Rng, reach: f64) -> DVec3 {
    [0; 3].map(|_| between(random, -reach, reach)).into()
}

#[test]
fn spheres_and_tori_have_their_closed_forms_also_from_their_centres_and_axes() {
    let random = &mut fastrand::Rng::with_seed(1);
    for (name, sizes, major, minor) in [("SPHERICAL_SURFACE", "3.", 0.0, 3.0), ("TOROIDAL_SURFACE", "4.,1.", 4.0, 1.0)]
    {
        for same_sense in [true, false] {
            let (mut step, frame) = (Step::default(), random_motion(random));
            let surface = step.placed(name, frame, sizes);
            let model = read_faces("closed.step", &step.finish_face(&surface, &[], same_sense));
            let special =
                [DVec3::ZERO, dvec3(0.0, 0.0, 2.0), dvec3(0.6, 0.8, 0.0) * major, torus(major, minor)(1.0, 0.5)];
            for local in special.into_iter().chain((0..40).map(|_| random_point(random, 6.0))) {
                let wanted = ((local.truncate().length() - major).hypot(local.z) - minor).abs();
                assert_distance(&body(&model).faces()[0], frame.transform_point3(local), wanted);
            }
        }
    }
}

#[test]
fn a_cylinder_is_found_from_its_axis_and_ends_where_its_pieces_do() {
    let mut step = Step::default();
    let surface = step.placed("CYLINDRICAL_SURFACE", DAffine3::IDENTITY, "2.");
    let bounds = [(0.0, true), (5.0, false)].map(|(z, forward)| {
        let edge = step.edge(|t| cone(2.0, 0.0)(TAU * t, z));
        step.bound(edge, forward)
    });
    let model = read_faces("tube.step", &step.finish_face(&surface, &bounds, true));
    let face = &body(&model).faces()[0];
    let top = face.point(0.0, face.domain()[1][1]).z;
    assert_distance(face, dvec3(0.0, 0.0, 1.7), 2.0);
    assert_distance(face, dvec3(0.0, 0.0, top + 1.5), 2.5);
    assert_distance(face, dvec3(3.0, -4.0, top + 4.0), 5.0);
    assert_eq!([f64::NAN, f64::INFINITY, 1e200].map(|x| face.nearest_on_surface([x, 0.0, 0.0])), [None; 3]);
}

#[test]
fn no_sample_of_a_crumpled_patch_is_nearer_though_parameters_of_is_often_far_out() {
    let (random, mut worst) = (&mut fastrand::Rng::with_seed(2), 1.0f64);
    for degrees in [[1, 1], [3, 3], [2, 5], [7, 6]] {
        let model = one_patch(degrees, |_, _| random_point(random, 1.0));
        let face = &body(&model).faces()[0];
        let samples: Vec<_> = grid(face.domain(), 150).map(|(u, v)| face.point(u, v)).collect();
        for target in (0..60).map(|_| random_point(random, 1.0)) {
            let (found, [u, v]) = (nearest(face, target), face.parameters_of(target));
            let rough = face.point(u, v).distance(target);
            let least = samples.iter().map(|sample| sample.distance(target)).fold(rough, f64::min);
            assert!(found.distance - found.error <= least && found.error < 1e-8, "{found:?}, but {least}");
            worst = worst.max(rough / found.distance);
        }
    }
    assert!(worst > 1.5, "{worst}");
}

#[test]
fn a_valley_across_both_parameters_ends_with_an_error_that_holds() {
    // All of the diagonal s + t = 1 is at the origin.
    let model = one_patch([1, 1], |i, j| DVec3::X * (i as f64 + j as f64 - 1.0));
    let found = nearest(&body(&model).faces()[0], dvec3(0.1, 0.0, 0.01));
    assert!(found.distance - found.error <= 0.01 && found.distance < 0.01 + 1e-9 && found.error < 1e-4, "{found:?}");
}
