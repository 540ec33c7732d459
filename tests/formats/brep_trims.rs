//! Loops that IGES, OBJ and geomdl give in a surface's parameters.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use hodograph::glam::{DAffine3, DVec3, dvec3};

use crate::brep_check::*;
use crate::check::*;
use crate::iges_writer::{Iges, coordinates};

/// A type 142 with a polygon in parameters, and perhaps a curve in space.
fn polygon(iges: &mut Iges, surface: usize, corners: &[(f64, f64)], in_space: usize) -> usize {
    let points = coordinates(corners.iter().chain(&corners[..1]).map(|&(u, v)| dvec3(u, v, 0.0)));
    let trim = iges.add_with(106, 12, 0, format!("2,{},{points}", corners.len() + 1));
    iges.add(142, format!("0,{surface},{trim},{in_space},1"))
}

/// The plane z = 0 from 0 to 40 each way, whose parameters run from 1 to 5.
fn sheet(iges: &mut Iges) -> usize {
    iges.uniform_surface(1, 5, |i, j| dvec3(10.0 * i as f64, 10.0 * j as f64, 0.0))
}

#[test]
fn an_iges_face_with_a_hole_and_no_outer_loop() {
    let mut iges = Iges::default();
    let (surface, circle) =
        (sheet(&mut iges), iges.arc(DAffine3::from_translation(dvec3(2.5, 2.5, 0.0)), 0.8, [1.0; 2]));
    let hole = iges.add(142, format!("0,{surface},{circle},0,1"));
    iges.add(144, format!("{surface},0,1,0,{hole}"));
    let model = read_faces("hole.igs", &iges.text());
    assert_trimmed(&model, 1600.0 - 64.0 * PI, |point| point.distance(dvec3(15.0, 15.0, 0.0)) - 8.0);
    assert_eq!((model.pieces().count(), body(&model).free_edge_count()), (15, 5));
}

#[test]
fn the_loop_in_parameters_serves_where_the_one_in_space_lacks_an_edge() {
    let mut iges = Iges::default();
    let corners = coordinates([(0.0, 0.0), (40.0, 0.0), (40.0, 10.0), (0.0, 10.0)].map(|(x, y)| dvec3(x, y, 0.0)));
    let (surface, in_space) = (sheet(&mut iges), iges.add_with(106, 12, 0, format!("2,4,{corners}")));
    let ring = polygon(&mut iges, surface, &[(1.0, 1.0), (5.0, 1.0), (5.0, 2.0), (1.0, 2.0)], in_space);
    iges.add(144, format!("{surface},1,0,{ring}"));
    assert_trimmed(&read_faces("open.igs", &iges.text()), 400.0, |point| 10.0 - point.y);
}

#[test]
fn the_loop_in_parameters_says_which_cap_of_a_revolved_arc_is_meant() {
    for (range, sign) in [([2.5 * PI, TAU + 0.5], 1.0), ([1.5 * PI, TAU + 0.5], -1.0)] {
        let (mut iges, height) = (Iges::default(), 3.0 * 0.5f64.sin());
        let axis = iges.line(DVec3::ZERO, DVec3::Z);
        let profile = iges.arc(DAffine3::from_rotation_x(FRAC_PI_2), 3.0, [-FRAC_PI_2, FRAC_PI_2]);
        let surface = iges.add(120, format!("{axis},{profile},0.,{TAU:?}"));
        let rim = iges.arc(DAffine3::from_translation(height * DVec3::Z), 3.0 * 0.5f64.cos(), [0.0; 2]);
        let seam =
            iges.arc(DAffine3::from_rotation_x(FRAC_PI_2), 3.0, [range[0].min(range[1]), range[0].max(range[1])]);
        let in_space = iges.add(102, format!("3,{rim},{seam},{seam}"));
        let ring = polygon(
            &mut iges,
            surface,
            &[(range[0], 0.0), (range[1], 0.0), (range[1], TAU), (range[0], TAU)],
            in_space,
        );
        iges.add(144, format!("{surface},1,0,{ring}"));
        let model = read_faces("cap.igs", &iges.text());
        assert_trimmed(&model, 6.0 * PI * (3.0 - sign * height), |point| sign * (point.z - height));
        assert_eq!(body(&model).free_edge_count(), 1);
    }
}

#[test]
fn an_analytic_iges_surface_has_its_angles_in_degrees() {
    let mut iges = Iges::default();
    let [origin, z, x] =
        [(116, DVec3::ZERO), (123, DVec3::Z), (123, DVec3::X)].map(|(kind, at)| iges.add(kind, coordinates([at])));
    let surface = iges.add_with(192, 1, 0, format!("{origin},{z},2.,{x}"));
    let ring = polygon(&mut iges, surface, &[(0.0, 0.0), (90.0, 0.0), (90.0, 3.0)], 0);
    iges.add(144, format!("{surface},1,0,{ring}"));
    assert_trimmed(&read_faces("sail.igs", &iges.text()), 1.5 * PI, |point| {
        6.0 / PI * point.y.atan2(point.x) - point.z
    });
}

/// A square from 0 to 4 with parameters from 0 to 1, a triangle and a circle in those, and these `loops`.
fn obj(loops: &str) -> String {
    let w = 0.5f64.sqrt();
    format!(
        "v 0 0 0\nv 4 0 0\nv 0 4 0\nv 4 4 0\nvp 0 0\nvp 1 0\nvp 1 1\ncstype bspline\ndeg 1\ncurv2 1 2 3 1\nparm u 0 0 1 2 3 3\nend\n\
         vp .875 .25\nvp .875 .375 {w}\nvp .75 .375\nvp .625 .375 {w}\nvp .625 .25\nvp .625 .125 {w}\nvp .75 .125\nvp .875 .125 {w}\n\
         cstype rat bezier\ndeg 2\ncurv2 -8 -7 -6 -5 -4 -3 -2 -1 -8\nparm u 0 1 2 3 4\nend\n\
         cstype bezier\ndeg 1 1\nsurf 0 1 0 1 1 2 3 4\nparm u 0 1\nparm v 0 1\n{loops}\nend\n"
    )
}

fn beside_hole(point: DVec3) -> f64 {
    point.distance(dvec3(3.0, 1.0, 0.0)) - 0.5
}

#[test]
fn obj_trims_and_holes() {
    let both = read_faces("a.obj", &obj("trim 3 1.5 1 1.5 0 1\nhole 0 4 -1"));
    assert_trimmed(&both, 8.0 - PI / 4.0, |point| beside_hole(point).min(point.x - point.y));
    assert_trimmed(&read_faces("a.obj", &obj("hole 0 4 2")), 16.0 - PI / 4.0, beside_hole);
    let disc = read_faces("a.obj", &obj("trim 0 4 2"));
    assert_box(&disc, dvec3(2.5, 0.5, 0.0), dvec3(3.5, 1.5, 0.0));
    assert_mentions(&read_faces_and_faults("a.obj", &obj("trim 0 1 7")).skipped()[0], "a.obj", &["no `curv2` '7'"]);
    assert_eq!(read_all("a.obj", obj("trim 0 1 7")).pieces().count(), 1);
}

#[test]
fn geomdl_cuts_away_the_inside_of_a_trim_unless_it_is_reversed() {
    let file = |trims: &str| {
        let text = format!(
            r#"{{"shape": {{"data": [{{"degree_u": 1, "degree_v": 1, "knotvector_u": [0, 0, 1, 1], "knotvector_v": [0, 0, 1, 1],
            "control_points": {{"points": [[0, 0, 0], [0, 4, 0], [4, 0, 0], [4, 4, 0]]}}, "trims": {{"data": [{trims}]}}}}]}}}}"#
        );
        read_faces("a.json", &text)
    };
    let line = |a: &str, b: &str| {
        format!(r#"{{"degree": 1, "knotvector": [0, 0, 1, 1], "control_points": {{"points": [{a}, {b}]}}}}"#)
    };
    let sides = [line("[0, 0]", "[1, 0]"), line("[1, 1]", "[1, 0]"), line("[1, 1]", "[0, 0]")].join(",");
    let outer = format!(r#"{{"type": "container", "reversed": true, "data": [{sides}]}}"#);
    let hole = r#"{"type": "freeform", "points": [[0.6, 0.1], [0.85, 0.1], [0.85, 0.35], [0.6, 0.35]]}"#;
    let beside = |point: DVec3| (point - dvec3(2.9, 0.9, 0.0)).abs().max_element() - 0.5;
    assert_trimmed(&file(hole), 15.0, beside);
    assert_trimmed(&file(&format!("{hole}, {outer}")), 7.0, |point| beside(point).min(point.x - point.y));
}

#[test]
fn the_patches_of_the_first_obj_edition_are_read_or_named() {
    let vertices: String = (0..16).map(|k| format!("v {} {} 0\n", k % 4, 3 - k / 4)).collect();
    let numbers = (1..=16).map(|k| k.to_string()).collect::<Vec<_>>().join(" ");
    let model =
        try_read("old.obj", format!("{vertices}bzp {numbers}\nbsp {numbers}\ncdp {numbers}\ncdc 1 2 3 4\n")).unwrap();
    let [bezier, uniform] = &patches(&model)[..] else { panic!("there are two patches") };
    assert!(
        bezier.point(1.0, 0.5).abs_diff_eq(dvec3(3.0, 1.5, 0.0), 1e-14) && bezier.point(0.0, 1.0) == 3.0 * DVec3::Y
    );
    assert!(uniform.point(1.0, 0.0).abs_diff_eq(dvec3(2.0, 1.0, 0.0), 1e-14));
    assert_mentions(&model.skipped()[0], "old.obj", &["line 19", "cdp"]);
    assert_mentions(&model.skipped()[1], "old.obj", &["line 20", "cdc"]);
}
