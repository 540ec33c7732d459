//! Bad input to the builder, and stopping it.

use std::fmt::Debug;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use hodograph::glam::{DAffine3, DVec3};
use hodograph::model::{LengthUnit, Model, ModelBuilder};
use hodograph::{ErrorKind, Knots, Monitor, NurbsCurve, Result, Stage};

use crate::shapes::*;

#[track_caller]
fn assert_refused(result: Result<impl Debug>, kind: ErrorKind, words: &str) {
    let error = result.map(|_| ()).expect_err(words);
    assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
}

#[test]
fn a_bad_loop_or_colour_is_located() {
    let (plate, disc) = (square(1.0, 0.0, 1), circle([0.5, 0.5], 0.2));
    let raised = NurbsCurve::polynomial(Knots::periodic(1, [0., 1., 2., 3.]).unwrap(), [DVec3::X, DVec3::Y, DVec3::Z]);
    let [there, back] =
        [[[0.1, 0.1], [0.9, 0.1], [0.9, 0.9]], [[0.9, 0.8], [0.1, 0.9], [0.1, 0.1]]].map(|c| polyline(&c));
    let cases = [
        (plate.clone().outer([]), "own: entity 1, outer loop: it has no curves"),
        (plate.clone().outer([there, back]), "outer loop, curve 1: the loop is not closed"),
        (plate.clone().outer([raised.unwrap()]), "must be (u, v, 0)"),
        (plate.clone().hole([disc.clone()]).hole([circle([0.9, 0.9], 0.2)]), "hole 1, curve 0: [1.1, 0.9] is outside"),
        (plate.clone().color([255.0, 0.0, 0.0, 1.0]), "from 0 to 1"),
        (plate.clone().color([f32::NAN; 4]), "from 0 to 1"),
        (plate.clone().outer([polyline(&[[0.5, 0.5]; 3])]), "entity 1"),
    ];
    for (face, words) in cases {
        assert_refused(model_of([plate.clone(), face]), ErrorKind::Invalid, words);
    }
}

#[test]
fn loops_must_enclose_one_region() {
    let (plate, about_middle) = (|| square(1.0, 0.0, 1), |radius| [circle([0.5, 0.5], radius)]);
    let cases = [
        (plate().outer(about_middle(0.1)).hole(about_middle(0.3)), "hole 0: it is not inside the outer loop"),
        (plate().outer(about_middle(0.5)).hole([circle([0.06, 0.06], 0.05)]), "not inside the outer loop"),
        (plate().outer(about_middle(0.3)).hole(about_middle(0.3)), "hole 0: it is not inside the outer loop"),
        (plate().hole(about_middle(0.3)).hole(about_middle(0.3)), "hole 0: it overlaps hole 1"),
        (plate().hole(about_middle(0.3)).hole(about_middle(0.2)), "hole 1: it overlaps hole 0"),
        (plate().hole(about_middle(0.2)).hole([circle([0.7, 0.5], 0.2)]), "hole 0: it overlaps hole 1"),
        (plate().outer([polyline(&[[0.1, 0.1], [0.9, 0.8], [0.9, 0.1], [0.1, 0.9], [0.1, 0.1]])]), "its loops cross"),
        (plate().outer([polyline(&[[0.1, 0.1], [0.9, 0.9], [0.1, 0.1]])]), "outer loop: it encloses no area"),
    ];
    cases.into_iter().for_each(|(face, words)| assert_refused(model_of([face]), ErrorKind::Invalid, words));
}

#[test]
fn a_corner_that_two_loops_repeat_is_no_cause_to_hang() {
    let from_corner = |rest: &[[f64; 2]]| [polyline(&[&[[0.25, 0.25]; 40][..], rest, &[[0.25, 0.25]]].concat())];
    let (outer, hole) = (from_corner(&[[0.75, 0.25], [0.25, 0.75]]), from_corner(&[[0.125, 0.25], [0.25, 0.125]]));
    assert_refused(model_of([square(1.0, 0.0, 1).outer(outer).hole(hole)]), ErrorKind::Invalid, "not inside the outer");
}

#[test]
fn a_bad_assembly_is_refused() {
    let build = |links: &[(usize, usize, DAffine3)]| {
        let mut builder = ModelBuilder::new("own");
        builder.add("tile", [square(1.0, 0.0, 1)])?;
        (1..80).try_for_each(|_| builder.add("group", []).map(drop))?;
        links.iter().try_for_each(|&(parent, child, map)| builder.place(parent, child, "", map))?;
        builder.build()
    };
    let (here, invalid) = (DAffine3::IDENTITY, ErrorKind::Invalid);
    assert_refused(build(&[(1, 80, here)]), invalid, "there is no product 80");
    assert_refused(build(&[(1, 0, here), (0, 1, here)]), invalid, "contains itself");
    assert_refused(build(&[(1, 0, DAffine3::from_scale(DVec3::X))]), invalid, "part 'tile': a placement flattens it");
    assert_refused(build(&[(1, 0, DAffine3::NAN)]), invalid, "not finite");
    let chain = |levels: usize| (0..levels).map(|k| (k + 1, k, here)).collect::<Vec<_>>();
    assert_refused(build(&chain(79)), ErrorKind::Limit, "nested deeper");
    assert_refused(build(&chain(40).repeat(2)), ErrorKind::Limit, "more placements");
    assert_refused(model_of([]), invalid, "no product has any faces");
    assert_refused(Model::of_surfaces("own", []), invalid, "no curves or surfaces");
}

#[test]
fn a_monitor_hears_of_each_face_and_can_stop_at_any() {
    for last in [1, 6, u64::MAX] {
        let heard = Arc::new(Mutex::new(Vec::new()));
        let log = heard.clone();
        let monitor = Monitor::new(move |progress| {
            log.lock().unwrap().push((progress.stage, progress.done, progress.total));
            if progress.done == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let mut builder = ModelBuilder::new("own").monitor(&monitor);
        for name in ["first", "second"] {
            builder.add(name, [0.0, 1.0, 2.0].map(|z| square(1.0, z, 1).hole([circle([0.5, 0.5], 0.2)]))).unwrap();
        }
        if last <= 6 {
            assert_refused(builder.build(), ErrorKind::Stopped, "stopped");
            continue;
        }
        let model = builder.build().unwrap();
        let mut heard = heard.lock().unwrap();
        heard.sort_by_key(|report| report.1);
        assert_eq!(*heard, (1..=6).map(|done| (Stage::Trimming, done, Some(6))).collect::<Vec<_>>());
        monitor.stop();
        assert!(model.mesh(&Default::default()).is_ok(), "the model does not keep the monitor");
    }
}

#[test]
fn units_parse_from_their_names() {
    for (name, millimetres) in [("mm", 1.0), ("cm", 10.0), ("m", 1000.0), ("in", 25.4)] {
        let unit: LengthUnit = name.parse().unwrap();
        assert_eq!((unit.millimetres(), unit.to_string()), (millimetres, name.to_owned()));
    }
    assert_refused("ft".parse::<LengthUnit>(), ErrorKind::Invalid, "mm, cm, m, in");
}
