//! `.bpt`, Newell's patches, geomdl JSON and OBJ.

use std::f64::consts::PI;

use hodograph::formats::Format;
use hodograph::glam::{DAffine3, DVec3, dvec3};

use crate::check::*;

#[test]
fn bpt_rows_run_along_s() {
    let model = read_all("hood.bpt", sample("hood.bpt"));
    assert_covers(&model, |s, t| dvec3(2.0 * s, t, 2.0 * s * (1.0 - s)), [[0.0, 1.0]; 2], 1.0);
    assert_eq!(model.pieces().map(|piece| piece.source().entity()).collect::<Vec<_>>(), [0, 1]);
    assert_eq!((model.parts()[0].name(), model.parts()[0].placements()), ("hood", &[DAffine3::IDENTITY][..]));
}

#[test]
fn bad_bpt_is_located() {
    let text = sample("hood.bpt");
    assert_refused("a.bpt", " \n", &["empty"]);
    assert_refused("a.bpt", text.replacen("2\n", "1000000000\n", 1), &["2 of 1000000000 patches"]);
    assert_refused("a.bpt", text.replacen("2\n", "1\n", 1), &["line 9", "more follow"]);
    assert_refused("a.bpt", text.replacen("1 0 1", "1 NaN 1", 1), &["patch 0", "line 5", "finite"]);
    assert_refused("a.bpt", text.replacen("1 0 1", "1 0 1,5", 1), &["line 5", "decimal points"]);
    assert_refused("a.bpt", &text[..18], &["patch 0", "of 6 points"]);
}

#[test]
fn newell_is_recognised_under_any_name() {
    let text = sample("ridge.newell");
    for name in ["ridge.newell", "ridge", "ridge.txt", "ridge.bpt"] {
        let model = read_all(name, &text);
        assert_eq!(model.format(), Format::Newell);
        assert_covers(&model, |s, t| dvec3(3.0 * s, 3.0 * t, 3.0 * s * (1.0 - s)), [[0.0, 1.0]; 2], 1.0);
    }
    assert_refused("a.newell", text.replacen(",16", ",17", 1), &["line 2", "no point 17"]);
    assert_refused("a.newell", text.replacen("1,2,", "0,2,", 1), &["line 2", "no point 0"]);
}

#[test]
fn a_half_pipe_off_the_origin_stays_round_in_json_and_obj() {
    for name in ["pipe.json", "pipe.obj"] {
        let model = read_all(name, sample(name));
        assert_covers(&model, |u, v| dvec3(10.0, 20.0, 0.0) + cone(1.0, 0.0)(u, v), [[0.0, PI], [0.0, 3.0]], 1.0);
        assert_on(&model, 1e-13, |point| (point - dvec3(10.0, 20.0, 0.0)).truncate().length() - 1.0);
    }
}

#[test]
fn json_variants_and_volumes() {
    let line = r#"{"degree": 1, "knotvector": [0, 0, 1, 1], "control_points": {"points": [[0, 0], [1, 2]]}}"#;
    let by_row = r#"{"degree_u": 1, "degree_v": 1, "knotvector_u": [0, 0, 1, 1], "knotvector_v": [0, 0, 1, 1],
        "control_points": {"points": [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]], "weights": [[1, 1], [1, 1]]},
        "trims": {"count": 1, "data": [{}]}}"#;
    let file = |data: &str| format!(r#"{{"shape": {{"data": {data}}}}}"#);
    assert_eq!(curves(&read_all("a.json", file(line)))[0].point(1.0), dvec3(1.0, 2.0, 0.0));
    let model = read_all("a.json", file(by_row));
    assert_eq!((patches(&model)[0].point(1.0, 0.5), model.trimmed_faces()), (dvec3(1.0, 0.5, 0.5), 1));

    let mixed = try_read("a.json", file(&format!(r#"[{line}, {{"degree_w": 1}}]"#))).unwrap();
    assert_mentions(&mixed.skipped()[0], "a.json", &["volume 1"]);
    assert_refused("a.json", file(r#"{"degree_w": 1}"#), &["volume"]);
}

#[test]
fn bad_json_is_located() {
    let text = sample("pipe.json");
    let faults = [
        ("[11,", "[NaN,", "NaN is not a finite"),
        ("[11,", "[-Infinity,", "Infinity is not a finite"),
        ("\"weights\": [1,", "\"weights\": [0,", "weights must be positive"),
        ("\"weights\": [1,", "\"weights\": [", "9 weights"),
        ("0.5, 0.5", "0.5, 0.4", "the knots decrease"),
        ("\"size_u\": 5", "\"size_u\": 1000000000", "size_u"),
        ("\"count\": 1", "\"count\": 2", "\"count\" is 2"),
        ("\"shape\"", "\"name\"", "not geomdl"),
    ];
    for (from, to, cause) in faults {
        assert_refused("a.json", text.replacen(from, to, 1), &[cause]);
    }
    assert_refused("a.json", &text[..100], &["cut short"]);
}

const ZIGZAG: &str = "v 0 0 0\nv 1 2 0\nv 2 0 0\nv 3 2 0\nv 4 0 0 9\n";

#[test]
fn obj_unclamped_curves_stay_within_their_valid_range() {
    let text = format!("{ZIGZAG}cstype bspline\ndeg 2\ncurv 0 7 1 2 3 4 5\nparm u 0 1 2 3 4 5 6 7\nend\n");
    let model = read_all("a.obj", text);
    let (points, piece) = (points(&model), model.pieces().next().unwrap());
    // The weight 9 is not used, because the curve is not `rat`.
    assert_eq!((points[0], points[points.len() - 1]), (dvec3(0.5, 1.0, 0.0), dvec3(3.5, 1.0, 0.0)));
    assert_eq!((piece.domain(), piece.source().entity()), (&[[2.0, 3.0]][..], 8));
}

#[test]
fn obj_bezier_segments_share_their_ends() {
    let text =
        format!("# Two files joined.\n\u{feff}{ZIGZAG}cstype bezier\ndeg 2\ncurv 0 3 1 2 3 4 5\nparm u 0 1 3\nend");
    let middles: Vec<DVec3> = curves(&read_all("a.obj", text)).iter().map(|curve| curve.point(0.5)).collect();
    assert_eq!(middles, [dvec3(1.0, 1.0, 0.0), dvec3(3.0, 1.0, 0.0)]);
}

#[test]
fn obj_polygons_and_other_bases_are_named() {
    assert_refused("mesh.obj", format!("{ZIGZAG}f 1 2 3\n"), &["no curved geometry"]);
    let text = sample("pipe.obj") + "f 1 2 3\ncstype cardinal\ncurv 0 1 1 2 3 4\nend\n";
    let model = try_read("a.obj", text).unwrap();
    assert_eq!(patches(&model).len(), 2);
    assert_mentions(&model.skipped()[0], "a.obj", &["line", "cardinal"]);
    assert_mentions(&model.skipped()[1], "a.obj", &["line", "polygons"]);
}

#[test]
fn bad_obj_is_located() {
    let text = sample("pipe.obj");
    for (from, to, cause) in [("-10", "-11", "no vertex '-11'"), ("-10", "0", "no vertex '0'"), ("-10 ", "", "not 9")] {
        assert_refused("a.obj", text.replacen(from, to, 1), &["line 14", cause]);
    }
    assert_refused("a.obj", text.replace("end", ""), &["line 14", "`end`"]);
    assert_refused("a.obj", text.replace("deg 2 1", "deg 2"), &["line 14", "degree in v"]);
}
