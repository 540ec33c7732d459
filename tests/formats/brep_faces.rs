//! Trimmed STEP faces have their true areas, boxes and points.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use hodograph::brep::{SurfaceKind, Trim};
use hodograph::formats::Model;
use hodograph::glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};

use crate::brep_check::*;
use crate::check::*;
use crate::step_writer::Step;

const HERE: DAffine3 = DAffine3::IDENTITY;

fn flat(u: f64, v: f64) -> DVec3 {
    dvec3(u, v, 0.0)
}

fn circle(step: &mut Step, path: impl Fn(f64) -> DVec3, forward: bool) -> String {
    let edge = step.edge(|t| path(1.0 + TAU * t));
    step.bound(edge, forward)
}

#[track_caller]
fn face(step: Step, surface: &str, bounds: &[String]) -> Model {
    read_faces("face.step", &step.finish_face(surface, bounds, true))
}

/// The plane z = 0 from 0 to 40 each way, in 16 patches.
fn large_spline(step: &mut Step) -> String {
    let net = step.net([5, 5], |i, j| 10.0 * flat(i as f64, j as f64));
    step.add(format!("QUASI_UNIFORM_SURFACE('',1,1,{net},.UNSPECIFIED.,.F.,.F.,.F.)"))
}

#[test]
fn a_drilled_plate_whose_outer_loop_is_unmarked_and_last() {
    for is_spline in [false, true] {
        let (mut step, holes) = (Step::default(), [(dvec2(15.0, 15.0), 8.0), (dvec2(30.0, 8.0), 2.0)]);
        let surface = if is_spline { large_spline(&mut step) } else { step.placed("PLANE", HERE, "") };
        let hole = |(centre, radius): (DVec2, f64)| {
            circle(&mut step, |a| (centre + radius * DVec2::from_angle(a)).extend(0.0), false)
        };
        let mut bounds = holes.map(hole).to_vec();
        bounds.push(step.rectangle(flat, [[0.0, 40.0], [0.0, 28.0]], true));
        let model = face(step, &surface, &bounds);
        let depth = |point: DVec3| {
            holes
                .iter()
                .map(|(centre, radius)| centre.distance(point.truncate()) - radius)
                .fold(28.0 - point.y, f64::min)
        };
        assert_trimmed(&model, 40.0 * 28.0 - 68.0 * PI, depth);
        assert_box(&model, DVec3::ZERO, flat(40.0, 28.0));
        // One patch is in the large hole, and four are beyond the outer loop.
        assert_eq!(model.pieces().count(), if is_spline { 11 } else { 1 });
    }
}

#[test]
fn a_small_face_on_a_large_spline_shrinks_to_itself() {
    let mut step = Step::default();
    let (surface, bound) = (large_spline(&mut step), step.rectangle(flat, [[11.0, 12.0], [13.0, 15.0]], true));
    let model = face(step, &surface, &[bound]);
    assert_box(&model, flat(11.0, 13.0), flat(12.0, 15.0));
    let [piece] = model.parts()[0].pieces() else { panic!("more than one patch is kept") };
    assert!(piece.bezier().bounding_box().max().abs_diff_eq(flat(12.0, 15.0), 1e-5));
    assert!((piece.domain()[0][0] - 1.1).abs() < 1e-6);
    assert_eq!(model.trimming().of(piece.source(), piece.domain()), Some(Trim::Inside));
    assert_eq!(model.trimming().of(piece.source(), &[[1.5, 1.6], [1.3, 1.4]]), None);
}

#[test]
fn a_turned_cylinder_with_a_seam_or_without() {
    let (tube, turned) = (cone(5.0, 0.0), DAffine3::from_rotation_z(PI / 4.0));
    for seam in [true, false] {
        let mut step = Step::default();
        let surface = step.placed("CYLINDRICAL_SURFACE", turned, "5.");
        let mut bounds = match seam {
            true => vec![step.rectangle(tube, [[2.0, 2.0 + TAU], [1.0, 4.0]], true)],
            false => vec![circle(&mut step, |u| tube(u, 1.0), true), circle(&mut step, |u| tube(u, 4.0), false)],
        };
        // A window across the start of the angle.
        bounds.push(step.rectangle(tube, [[0.5, 1.0], [2.0, 3.0]], false));
        let model = face(step, &surface, &bounds);
        let depth = |point: DVec3| ((point.y.atan2(point.x) - 0.75).abs() - 0.25).max((point.z - 2.5).abs() - 0.5);
        assert_trimmed(&model, 30.0 * PI - 2.5, depth);
        assert_box(&model, dvec3(-5.0, -5.0, 1.0), dvec3(5.0, 5.0, 4.0));
        assert_eq!((body(&model).faces()[0].kind(), body(&model).free_edge_count()), (SurfaceKind::Cylinder, 6));
    }
}

#[test]
fn a_cone_has_its_apex_with_a_vertex_loop_a_seam_or_neither() {
    let (funnel, half_angle) = (cone(0.0, 0.75), 0.75f64.atan());
    for form in 0..3 {
        let mut step = Step::default();
        let surface =
            step.placed("CONICAL_SURFACE", DAffine3::from_translation(4.0 * DVec3::Z), &format!("3.,{half_angle:?}"));
        let mut bounds = match form {
            0 => vec![step.rectangle(funnel, [[2.0, 2.0 + TAU], [0.0, 4.0]], true)],
            _ => vec![circle(&mut step, |u| funnel(u, 4.0), false)],
        };
        if form == 2 {
            let vertex = step.vertex(DVec3::ZERO);
            let ring = step.add(format!("VERTEX_LOOP('',{vertex})"));
            bounds.push(step.add(format!("FACE_BOUND('',{ring},.T.)")));
        }
        let model = face(step, &surface, &bounds);
        assert_trimmed(&model, 15.0 * PI, |point| (4.0 - point.z).min(point.z));
        assert_box(&model, dvec3(-3.0, -3.0, 0.0), dvec3(3.0, 3.0, 4.0));
    }
}

#[test]
fn caps_of_a_sphere_and_their_complements_wherever_the_poles_are() {
    let mut random = fastrand::Rng::with_seed(12);
    for round in 0..60 {
        // The first is about a pole, and the rims of the next two run through one pole and through both.
        let (tilt, opening) = match round / 2 {
            0 => (HERE, 1.0),
            1 => (DAffine3::from_rotation_x(0.7), 0.7),
            2 => (DAffine3::from_rotation_y(FRAC_PI_2), FRAC_PI_2),
            _ => (DAffine3::from_mat3(random_motion(&mut random).matrix3), between(&mut random, 0.2, 2.9)),
        };
        let (mut step, forward) = (Step::default(), round % 2 == 0);
        let surface = step.placed("SPHERICAL_SURFACE", HERE, "3.");
        let rim = circle(&mut step, |u| tilt.transform_point3(torus(0.0, 3.0)(u, FRAC_PI_2 - opening)), forward);
        let model = face(step, &surface, &[rim]);
        let (axis, opening) =
            if forward { (tilt.matrix3.z_axis, opening) } else { (-tilt.matrix3.z_axis, PI - opening) };
        assert_trimmed(&model, 18.0 * PI * (1.0 - opening.cos()), |point| opening - point.angle_between(axis));
        let reach = |way: f64| {
            way * DVec3::from(DVec3::AXES.map(|along| 3.0 * ((way * along).dot(axis).acos() - opening).max(0.0).cos()))
        };
        assert_box(&model, reach(-1.0), reach(1.0));
    }
}

#[test]
fn a_torus_cut_both_ways_and_across() {
    let (ring, whole) = (torus(5.0, 2.0), 40.0 * PI * PI);
    // How far an angle is within the range that runs forward from `start` to `end`.
    let within = |angle: f64, start: f64, end: f64| {
        let half = 0.5 * (end - start).rem_euclid(TAU);
        half - ((angle - start - half + PI).rem_euclid(TAU) - PI).abs()
    };
    let angles = |point: DVec3| (point.y.atan2(point.x), point.z.atan2(point.truncate().length() - 5.0));
    let with = |bounds: &dyn Fn(&mut Step) -> Vec<String>| {
        let mut step = Step::default();
        let (surface, bounds) = (step.placed("TOROIDAL_SURFACE", HERE, "5.,2."), bounds(&mut step));
        face(step, &surface, &bounds)
    };
    for (start, end) in [(0.5, 2.0), (2.0, 0.5f64)] {
        let width = (end - start).rem_euclid(TAU);
        let meridians =
            with(&|step| vec![circle(step, |v| ring(start, v), false), circle(step, |v| ring(end, v), true)]);
        assert_trimmed(&meridians, whole * width / TAU, |point| within(angles(point).0, start, end));
        let parallels =
            with(&|step| vec![circle(step, |u| ring(u, start), true), circle(step, |u| ring(u, end), false)]);
        let area = 2.0 * TAU * (5.0 * width + 2.0 * (end.sin() - start.sin()));
        assert_trimmed(&parallels, area, |point| within(angles(point).1, start, end));
        if start < end {
            let reach = 5.0 + 2.0 * start.cos();
            assert_box(&parallels, dvec3(-reach, -reach, 2.0 * start.sin()), dvec3(reach, reach, 2.0));
        }
        // Villarceau's circles go round both ways at once.
        let across = |turn: f64| {
            move |t: f64| {
                DAffine3::from_rotation_z(turn).transform_point3(dvec3(
                    2.0 + 5.0 * t.cos(),
                    21f64.sqrt() * t.sin(),
                    2.0 * t.sin(),
                ))
            }
        };
        let band = with(&|step| vec![circle(step, across(start), false), circle(step, across(end), true)]);
        assert_close(body(&band).faces()[0].area(), whole * width / TAU);
    }
    let pierced = with(&|step| vec![step.rectangle(ring, [[1.0, 2.0], [-0.5, 0.5]], false)]);
    let depth = |point| -within(angles(point).0, 1.0, 2.0).min(within(angles(point).1, -0.5, 0.5));
    assert_trimmed(&pierced, whole - 2.0 * (5.0 + 4.0 * 0.5f64.sin()), depth);
    let seamed = with(&|step| vec![step.rectangle(ring, [[1.0, 1.0 + TAU], [2.0, 2.0 + TAU]], true)]);
    assert_trimmed(&seamed, whole, |_| 1.0);
    assert_box(&seamed, dvec3(-7.0, -7.0, -2.0), dvec3(7.0, 7.0, 2.0));
    assert_close(body(&seamed).shells()[0].volume().unwrap(), whole);
}

#[test]
fn the_vertex_of_a_closed_edge_may_be_anywhere_on_its_curve() {
    let mut step = Step::default();
    let corners = step.points([flat(0.0, 0.0), flat(4.0, 0.0), flat(4.0, 3.0), flat(0.0, 0.0)]);
    let (surface, curve) = (step.placed("PLANE", HERE, ""), step.add(format!("POLYLINE('',{corners})")));
    let edge = step.edge_on(&curve, flat(4.0, 1.0), flat(4.0, 1.0), true);
    let bound = step.bound([edge], true);
    let model = face(step, &surface, &[bound]);
    assert_trimmed(&model, 6.0, |point| 0.75 * point.x - point.y);
    assert!(body(&model).faces()[0].gap() < 1e-6);
}

#[test]
fn edges_that_are_given_only_in_parameters() {
    let (mut step, tube) = (Step::default(), cone(2.0, 0.0));
    let (surface, corners) =
        (step.placed("CYLINDRICAL_SURFACE", HERE, "2."), [flat(0.0, 0.0), flat(2.0, 0.0), flat(2.0, 3.0)]);
    let edge = |k: usize| {
        let (start, end) = (corners[k], corners[(k + 1) % 3]);
        let line = step.line(start, end);
        let holder = step.add(format!("DEFINITIONAL_REPRESENTATION('',({line}),$)"));
        let curve = step.add(format!("PCURVE('',{surface},{holder})"));
        step.edge_on(&curve, tube(start.x, start.y), tube(end.x, end.y), true)
    };
    let edges = [0, 1, 2].map(edge);
    let bound = step.bound(edges, true);
    assert_trimmed(&face(step, &surface, &[bound]), 6.0, |point| 1.5 * point.y.atan2(point.x) - point.z);
}

#[test]
fn a_gap_is_measured_and_a_face_far_from_its_edges_is_named() {
    let lifted = |height: f64| {
        let mut step = Step::default();
        let (surface, bound) =
            (step.placed("PLANE", HERE, ""), step.rectangle(|u, v| dvec3(u, v, height), [[0.0, 4.0]; 2], true));
        step.finish_face(&surface, &[bound], true)
    };
    assert_close(body(&read_faces("near.step", &lifted(0.02))).faces()[0].gap(), 0.02);
    for model in [read_faces_and_faults("far.step", &lifted(2.0)), try_read("far.step", lifted(2.0)).unwrap()] {
        assert_mentions(&model.skipped()[0], "far.step", &["entity", "2.00e0 from its surface"]);
        assert_eq!(model.pieces().count(), 1);
    }
}

#[test]
fn a_face_whose_loops_make_no_sense_keeps_its_patches_and_is_named() {
    let lines = |step: &mut Step, corners: &[(f64, f64)]| {
        let side = |ends: &[(f64, f64)]| step.edge(|t| flat(ends[0].0, ends[0].1).lerp(flat(ends[1].0, ends[1].1), t));
        let edges: Vec<_> = corners.windows(2).filter_map(side).collect();
        step.bound(edges, true)
    };
    for cause in ["not closed", "loops cross", "#9999"] {
        let mut step = Step::default();
        let (surface, bound) = (
            large_spline(&mut step),
            match cause {
                "not closed" => lines(&mut step, &[(1.0, 1.0), (9.0, 1.0), (9.0, 9.0)]),
                "loops cross" => lines(&mut step, &[(1.0, 1.0), (9.0, 9.0), (9.0, 1.0), (1.0, 9.0), (1.0, 1.0)]),
                _ => cause.to_owned(),
            },
        );
        let text = step.finish_face(&surface, &[bound], true);
        let model = read_faces_and_faults("bad.step", &text);
        assert_mentions(&model.skipped()[0], "bad.step", &["entity", cause]);
        assert!(model.pieces().eq(read_all("bad.step", &text).pieces()));
        assert!(model.pieces().all(|piece| model.trimming().of(piece.source(), piece.domain()) == Some(Trim::Cut)));
    }
}

#[test]
fn a_sliver_between_two_lines_with_the_same_vertices_keeps_a_patch() {
    for is_spline in [false, true] {
        let mut step = Step::default();
        let surface = if is_spline { large_spline(&mut step) } else { step.placed("PLANE", HERE, "") };
        let edges = [(9.995, [2.0, 8.0]), (10.005, [8.0, 2.0])].map(|(y, [from, to])| {
            let line = step.line(flat(from, y), flat(to, y));
            step.edge_on(&line, flat(from, 10.0), flat(to, 10.0), true)
        });
        let bound = step.bound(edges, true);
        let text = step.finish_face(&surface, &[bound], true);
        for model in [read_all("sliver.step", &text), read_faces("sliver.step", &text)] {
            assert!(model.pieces().any(|piece| piece.bezier().bounding_box().contains(flat(5.0, 10.0))));
        }
    }
}

#[test]
fn many_edges_on_one_long_spline() {
    let (mut step, count) = (Step::default(), 6000);
    let corner = |k: usize| DVec2::from_angle(TAU * (k % count) as f64 / count as f64).extend(0.0);
    let points = step.points((0..=count).map(corner));
    let curve = step.add(format!("QUASI_UNIFORM_CURVE('',1,{points},.UNSPECIFIED.,.T.,.F.)"));
    let edges: Vec<_> = (0..count).map(|k| step.edge_on(&curve, corner(k), corner(k + 1), true)).collect();
    let (surface, bound) = (step.placed("PLANE", HERE, ""), step.bound(edges, true));
    assert_trimmed(&face(step, &surface, &[bound]), PI, |point| 1.0 - point.length());
}

#[test]
fn a_reference_direction_with_no_length_is_left_out() {
    let mut step = Step::default();
    let surface = step.placed("PLANE", DAffine3::from_cols(DVec3::ZERO, DVec3::Y, DVec3::Z, DVec3::ZERO), "");
    let bound = step.rectangle(flat, [[0.0, 4.0]; 2], true);
    assert_close(body(&face(step, &surface, &[bound])).faces()[0].area(), 16.0);
}

#[test]
fn a_window_on_a_swept_arc_is_in_the_files_unit_of_angle() {
    // The limits count from the circle's start, or else from the arc's.
    for (arc, window) in [([0, 180], [30, 90]), ([20, 100], [10, 70])] {
        let mut step = Step::default();
        let (circle, along) = (step.placed("CIRCLE", HERE, "5."), step.vector(DVec3::Z));
        let [start, end] = arc.map(|angle| format!("(PARAMETER_VALUE({angle}.))"));
        let profile = step.add(format!("TRIMMED_CURVE('',{circle},{start},{end},.T.,.PARAMETER.)"));
        let swept = step.add(format!("SURFACE_OF_LINEAR_EXTRUSION('',{profile},{along})"));
        let sheet =
            step.add(format!("RECTANGULAR_TRIMMED_SURFACE('',{swept},{}.,{}.,0.,4.,.T.,.T.)", window[0], window[1]));
        let radian = step.add(crate::step_writer::RADIAN);
        let measure =
            step.add(format!("PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE({:?}),{radian})", PI / 180.0));
        let degree = format!("(CONVERSION_BASED_UNIT('DEGREE',{measure})NAMED_UNIT(*)PLANE_ANGLE_UNIT())");
        step.product("part", &[sheet], [crate::step_writer::MILLIMETRE, &degree]);
        assert_box(&read_faces("arc.step", &step.text()), flat(0.0, 2.5), dvec3(2.5 * 3f64.sqrt(), 5.0, 4.0));
    }
}

#[test]
fn a_stopped_engine_measures_no_faces() {
    use hodograph::{Backend, Engine, ErrorKind, Monitor};
    let model = read_faces("square.bpt", "1\n1 1\n0 0 0\n0 2 0\n2 0 0\n2 2 0\n");
    let monitor = Monitor::default();
    let engine = Engine::new(Backend::Cpu).unwrap().with_monitor(&monitor);
    // There are enough placements for two items, and the second has its cones from the first.
    let placements = vec![HERE; 20_000];
    let mut measured = body(&model).measure_faces(&engine, &placements);
    assert_close(measured.next().unwrap().unwrap().0[0].area, 4.0);
    monitor.stop();
    assert_eq!(measured.next().unwrap().unwrap_err().kind(), ErrorKind::Stopped);
}

#[test]
fn points_in_line_with_an_edge_of_a_face_on_a_torus_are_not_on_it() {
    let mut step = Step::default();
    let surface = step.placed("TOROIDAL_SURFACE", HERE, "4.,1.");
    let bound = step.rectangle(torus(4.0, 1.0), [[0.0, FRAC_PI_2], [0.0, 1.0]], true);
    let model = face(step, &surface, &[bound]);
    let face = &body(&model).faces()[0];
    for u in (-50..50).map(|ulps| FRAC_PI_2 + f64::from(ulps) * f64::EPSILON) {
        assert!(face.contains(u, 0.5) && !face.contains(u, 3.0), "{u}");
    }
}
