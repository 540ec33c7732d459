//! Pairs of solids that are apart, touch or clash.

use fastrand::Rng;
use hodograph::glam::{DAffine3, DQuat, DVec2, DVec3, dvec2};
use hodograph::jobs::{ClearanceJob, Input, Job};
use hodograph::model::{Model, ModelBuilder, TrimmedSurface};
use hodograph::{Engine, Knots, NurbsSurface};

use crate::solids::{Solid, Stroke, ball, cpu, cups, engines, ring, run, shell, turned, values, vector};

/// The verdict on the only pair, its distance with the error of that, and its points.
fn meeting(engine: &Engine, models: &[&Model]) -> (String, [f64; 2], [DVec3; 2]) {
    let rows = run(&ClearanceJob::default().within(Some(5.0.into())), engine, models).0;
    assert_eq!(rows.len(), 1);
    let verdict = rows.column("verdict").unwrap().texts().unwrap()[0].into();
    (verdict, ["distance", "distance_error"].map(|name| values(&rows, name)[0]), values(&rows, "points")[0])
}

fn verdict(models: &[&Model]) -> String {
    meeting(cpu(), models).0
}

#[track_caller]
fn assert_apart(engine: &Engine, models: &[&Model], wanted: f64, tolerance: f64) {
    let (verdict, [distance, error], [a, b]) = meeting(engine, models);
    assert!(
        verdict == "apart" && (distance - wanted).abs() <= error && error <= tolerance,
        "{verdict} by {distance} ± {error}, not {wanted}"
    );
    assert!((a.distance(b) - distance).abs() < 1e-9);
}

/// Each form of one with each of the other.
fn both_ways(a: &Solid, b: &Solid, mut check: impl FnMut(&[&Model])) {
    let (first, second) = (a.models(), b.models());
    first.iter().for_each(|a| second.iter().for_each(|b| check(&[a, b])));
}

/// A prism of height 1 over a convex quadrilateral, at each placement.
fn prisms(outline: [DVec2; 4], placements: &[DAffine3]) -> Model {
    let line = Knots::new(1, [0.0, 0.0, 1.0, 1.0]).unwrap();
    let quad = |corners: [DVec3; 4]| {
        TrimmedSurface::new(NurbsSurface::polynomial([line.clone(), line.clone()], corners).unwrap())
    };
    let caps = [0.0, 1.0].map(|z| quad([0, 1, 3, 2].map(|k| outline[k].extend(z))));
    let sides = (0..4).map(|k| quad([0, 1, 2, 3].map(|own| outline[(k + own / 2) % 4].extend((own % 2) as f64))));
    let mut builder = ModelBuilder::new("prisms");
    let (part, all) = (builder.add("prism", sides.chain(caps)).unwrap(), builder.add("all", []).unwrap());
    placements.iter().for_each(|&placement| builder.place(all, part, "", placement).unwrap());
    builder.build().unwrap()
}

const SQUARE: [DVec2; 4] = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];

#[test]
fn a_pin_is_loose_exact_or_too_large_in_its_hole() {
    let plate = turned(&[(5.0, 0.0), (20.0, 0.0), (20.0, 10.0), (5.0, 10.0)]);
    // The pin goes through, or is sunk in the hole, or is flush with both its ends.
    for [low, high] in [[-5.0, 15.0], [2.0, 8.0], [0.0, 10.0]] {
        let pin = |radius: f64| turned(&[(0.0, low), (radius, low), (radius, high), (0.0, high)]);
        both_ways(&plate, &pin(4.99), |models| {
            engines().for_each(|(engine, _)| assert_apart(engine, models, 0.01, 2.5e-3))
        });
        both_ways(&plate, &pin(5.0), |models| assert_eq!(verdict(models), "touching"));
        both_ways(&plate, &pin(5.01), |models| {
            let (verdict, figures, [point, same]) = meeting(cpu(), models);
            assert_eq!((verdict.as_str(), figures, point), ("clash", [0.0; 2], same));
            assert!((5.0 - 1e-9..5.01 + 1e-9).contains(&point.truncate().length()) && (0.0..=10.0).contains(&point.z));
        });
    }
}

#[test]
fn a_countersunk_head_touches_its_seat_until_it_is_pushed_in() {
    let plate = turned(&[(2.0, 0.0), (9.0, 0.0), (9.0, 5.0), (4.0, 5.0), (2.0, 3.0)]);
    let screw = |by: f64| turned(&[(0.0, -3.0), (1.9, -3.0), (1.9, 2.9 + by), (4.0, 5.0 + by), (0.0, 5.0 + by)]);
    both_ways(&plate, &screw(0.0), |models| assert_eq!(verdict(models), "touching"));
    both_ways(&plate, &screw(-0.006), |models| assert_eq!(verdict(models), "clash"));
    both_ways(&plate, &screw(0.05), |models| assert_apart(cpu(), models, 0.05 * 0.5f64.sqrt(), 1.5e-3));
}

#[test]
fn what_is_buried_or_doubled_clashes_and_what_is_in_a_cavity_does_not() {
    let block = turned(&[(0.0, -3.0), (4.0, -3.0), (4.0, 3.0), (0.0, 3.0)]);
    let small = |radius: f64| Solid(vec![Stroke::Arc(DVec2::ZERO, radius, [-1, 1])], ball().1);
    both_ways(&block, &ball(), |models| assert_eq!(verdict(models), "clash"));
    both_ways(&ball(), &block, |models| assert_eq!(verdict(models), "clash"));
    both_ways(&ring(), &ring(), |models| assert_eq!(verdict(models), "clash"));
    both_ways(&shell(), &small(1.0), |models| assert_apart(cpu(), models, 0.5, 3.5e-4));
    both_ways(&shell(), &small(1.5), |models| assert_eq!(verdict(models), "touching"));
    both_ways(&shell(), &small(1.502), |models| assert_eq!(verdict(models), "clash"));
    both_ways(&ring(), &small(1.5), |models| assert_eq!(verdict(models), "touching"));
    let [exact, splines] = cups();
    assert_eq!(verdict(&[&exact, &splines]), "clash");
}

#[test]
fn a_ball_is_as_far_from_a_ring_as_its_centre_says() {
    let (mut rng, rings) = (Rng::with_seed(4), ring().models());
    for trial in 0..40 {
        // The tolerance is 7e-4.
        let (apart, way) = ([0.3, 2e-3, 0.0, -2e-3, -0.2][trial % 5], vector(&mut rng).normalize());
        let centre = 2.0 * way.with_z(0.0).normalize() + (2.5 + apart) * way;
        let turn = DQuat::from_scaled_axis(3.0 * vector(&mut rng));
        let models = [&rings[trial % 2], &ball().of_splines(&[DAffine3::from_rotation_translation(turn, centre)])];
        match apart {
            0.0 => assert_eq!(verdict(&models), "touching", "{trial}"),
            ..0.0 => assert_eq!(verdict(&models), "clash", "{trial}"),
            _ => assert_apart(cpu(), &models, apart, 7e-4),
        }
    }
}

#[test]
fn blocks_that_share_a_face_an_edge_or_a_corner_touch_until_they_overlap() {
    let turn = DAffine3::from_translation(DVec3::new(30.0, 20.0, 10.0))
        * DAffine3::from_axis_angle(DVec3::ONE.normalize(), 1.0);
    for (step, by) in (1..27).flat_map(|step| [(step, 0.0), (step, 1e-3), (step, 0.5)]) {
        let offset = DVec3::from([step % 3, step / 3 % 3, step / 9].map(|own| [0.0, 0.5, 1.0 - by][own]));
        let model = prisms(SQUARE, &[turn, turn * DAffine3::from_translation(offset)]);
        assert_eq!(verdict(&[&model]), if offset.max_element() == 1.0 { "touching" } else { "clash" }, "{offset}");
    }
    // The two sides of a mitre, and then wedges that have only one edge in common, but overlap behind it.
    let mitred = [DVec2::ZERO, dvec2(4.0, 0.0), dvec2(4.0, 1.0), DVec2::ONE];
    let mirror = DAffine3::from_cols(DVec3::Y, DVec3::X, DVec3::Z, DVec3::ZERO);
    assert_eq!(verdict(&[&prisms(mitred, &[DAffine3::IDENTITY, mirror])]), "touching");
    assert_eq!(verdict(&[&prisms(mitred, &[DAffine3::IDENTITY, DAffine3::from_rotation_z(-0.01) * mirror])]), "clash");
}

#[test]
fn pairs_that_repeat_are_computed_once_and_keep_their_own_points() {
    let at =
        |k: u8| DAffine3::from_rotation_z(0.3) * DAffine3::from_translation(DVec3::X * 1.1 * f64::from(k * 7 % 30));
    let model = prisms(SQUARE, &(0..30).map(at).collect::<Vec<_>>());
    let (rows, summary) = run(&ClearanceJob::default().within(Some(0.2.into())), cpu(), &[&model]);
    assert_eq!((summary.solids, summary.apart, summary.candidates, summary.computed, rows.len()), (30, 29, 29, 1, 29));
    for (side, name) in ["a.instance", "b.instance"].into_iter().enumerate() {
        for (instance, points) in values::<u64>(&rows, name).into_iter().zip(values::<[DVec3; 2]>(&rows, "points")) {
            let within = at(instance as u8).inverse().transform_point3(points[side]) - 0.5;
            assert!(
                (within.abs().max_element() - 0.5).abs() < 1e-9 && (points[0].distance(points[1]) - 0.1).abs() < 2e-4
            );
        }
    }
    assert!(run(&ClearanceJob::default().within(Some(0.09.into())), cpu(), &[&model]).0.is_empty());
}

#[test]
fn a_ball_that_is_sunk_in_the_midst_of_a_plate_clashes() {
    let mut rng = Rng::with_seed(5);
    for trial in 0..24 {
        let (size, apart) = (DVec3::new(40.0, 40.0, 1.0 + 9.0 * rng.f64()), [-0.1, 0.3][trial % 2]);
        let plate = prisms(SQUARE, &[DAffine3::from_scale(size)]);
        let centre = (20.0 + 9.0 * vector(&mut rng)).with_z(size.z + 2.0 + apart);
        let turn = DQuat::from_scaled_axis(3.0 * vector(&mut rng));
        let models = [&plate, &ball().of_splines(&[DAffine3::from_rotation_translation(turn, centre)])];
        match apart {
            ..0.0 => assert_eq!(verdict(&models), "clash", "{trial}"),
            _ => assert_apart(cpu(), &models, apart, 7e-4),
        }
    }
}

#[test]
fn what_is_thinner_than_the_tolerance_clashes_where_it_is_deep_in_the_other() {
    let block = turned(&[(0.0, 0.0), (1000.0, 0.0), (1000.0, 100.0), (0.0, 100.0)]);
    // The tolerance is 0.2 for both.
    let wire = turned(&[(0.0, -50.0), (0.25, -50.0), (0.25, 1950.0), (0.0, 1950.0)]);
    let needle = turned(&[(0.0, 96.0), (100.0, 2096.0), (0.0, 2096.0)]);
    for thin in [wire, needle] {
        both_ways(&block, &thin, |models| assert_eq!(verdict(models), "clash"));
    }
}

#[test]
fn panels_that_are_too_thin_to_clash_get_a_note() {
    let model = prisms(SQUARE, &[DAffine3::from_scale(DVec3::new(2000.0, 1000.0, 0.4)); 2]);
    for (tolerance, wanted, notes) in [(None, "touching", 1), (Some(0.01.into()), "clash", 0)] {
        let done = ClearanceJob::default().tolerance(tolerance).run(cpu(), &Input::new().model(model.clone())).unwrap();
        assert_eq!(done.rows.column("verdict").unwrap().texts().unwrap()[0], wanted);
        assert!((values::<f64>(&done.rows, "tolerance")[0] - [0.01, 0.2236][notes]).abs() < 1e-4);
        assert_eq!(done.tally.notices.iter().filter(|own| own.to_string().contains("too thin")).count(), notes);
    }
}

#[test]
fn a_ring_touches_its_groove_until_it_swells() {
    let tube = |radius: f64| Stroke::Arc(dvec2(2.0, 0.0), radius, [0, 4]);
    let groove = Solid(vec![tube(0.7), tube(0.5)], ring().1);
    let ring = |radius: f64| Solid(vec![tube(radius)], groove.1);
    both_ways(&groove, &ring(0.49), |models| assert_apart(cpu(), models, 0.01, 8e-4));
    both_ways(&groove, &ring(0.5), |models| assert_eq!(verdict(models), "touching"));
    both_ways(&groove, &ring(0.502), |models| assert_eq!(verdict(models), "clash"));
}
