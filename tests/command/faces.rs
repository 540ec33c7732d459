//! `faces`, and `--trim` with the flags and commands that it works with.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_near};

/// The half of a quarter cylinder, of radius 2 and height 4, that is below the diagonal of its parameters.
const SAIL: &str = "v 2 0 0 1\nv 2 2 0 0.7071067811865476\nv 0 2 0 1\nv 2 0 4 1\nv 2 2 4 0.7071067811865476\nv 0 2 4 1\n\
    vp 0 0\nvp 1 0\nvp 1 1\ncstype bezier\ndeg 1\ncurv2 1 2 3 1\nparm u 0 1 2 3\nend\n\
    cstype rat bezier\ndeg 2 1\nsurf 0 1 0 1 1 2 3 4 5 6\nparm u 0 1\nparm v 0 1\ntrim 0 3 1\nend\n";

/// Two squares that meet along an edge.
const FOLD: &str = "2\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 0\n1 1\n1 0 0\n1 1 0\n1 0 2\n1 1 2\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sail.obj", SAIL);
    sandbox.write("fold.bpt", FOLD);
    sandbox
}

#[test]
fn a_row_describes_the_trimmed_face() {
    let sandbox = sandbox();
    let [row] = &sandbox.rows("faces sail.obj")[..] else { panic!("there is one face") };
    assert_eq!(
        (&row["source"], &row["surface"]),
        (&json!({"file": "sail.obj", "entity": 17, "instance": 0}), &json!("spline"))
    );
    assert_near(&row["area"], 2.0 * PI, 1e-4);
    assert_near(&row["box"][1][2], 4.0, 1e-3);
    assert_near(&row["normal_cone"]["half_angle"], PI / 4.0, 1e-3);
    assert_near(&row["gap"], 0.0, 1e-5);
    let summary = sandbox.run("faces sail.obj fold.bpt").out;
    for line in ["3: 3 spline", "10 edges, 9 free", "Area          9.283", "Volume        none", "Worst gap"] {
        assert!(summary.contains(line), "{summary} lacks {line}");
    }
}

#[test]
fn a_face_with_a_pole_is_flagged() {
    let sandbox = sandbox();
    sandbox.write("triangle.bpt", "1\n1 1\n0 0 0\n0 0 0\n1 0 0\n1 1 0\n");
    let flags: Vec<_> =
        sandbox.rows("faces sail.obj triangle.bpt").iter().map(|row| row["degenerate"].clone()).collect();
    assert_eq!(flags, [false, true]);
}

#[test]
fn neighbors_are_entities_in_every_format() {
    let sandbox = sandbox();
    let neighbors: Vec<_> = sandbox.rows("faces fold.bpt").iter().map(|row| row["neighbors"].clone()).collect();
    assert_eq!(neighbors, [json!([1]), json!([0])]);
    assert_eq!(sandbox.run("faces fold.bpt -o rows.csv").status, Some(0));
    assert!(sandbox.text("rows.csv").lines().nth(1).unwrap().contains(",\"[1]\",1,false,false,plane,"));
    assert_eq!(sandbox.run("faces fold.bpt -o rows.npy").status, Some(0));
    assert!(
        String::from_utf8_lossy(&std::fs::read(sandbox.path("rows.npy")).unwrap())
            .contains("('neighbors', '<u8', (64,))")
    );
}

#[test]
fn each_placement_has_its_own_rows_in_the_unit_asked_for() {
    let sandbox = sandbox();
    let [millimetres, inches] = ["", " --units in"].map(|flag| sandbox.rows(&format!("faces SAMPLES/pins.step{flag}")));
    let patches = sandbox.rows("analyze SAMPLES/pins.step --trim");
    assert!(millimetres.iter().any(|row| row["source"]["instance"] == 1));
    let number = |value: &Value| value.as_f64().unwrap();
    for (face, in_inches) in millimetres.iter().zip(&inches) {
        assert_near(&face["area"], 25.4 * 25.4 * number(&in_inches["area"]), 1e-6 * number(&face["area"]));
        for k in 0..3 {
            let own = patches.iter().filter(|patch| patch["source"] == face["source"]);
            let highest = own.map(|patch| number(&patch["box"][1][k])).fold(f64::NEG_INFINITY, f64::max);
            assert!(number(&face["box"][1][k]) <= highest + 1e-2 && highest <= number(&face["box"][1][k]) + 10.0);
        }
    }
}

#[test]
fn a_file_with_no_faces_is_an_error_and_a_broken_loop_is_named() {
    let sandbox = sandbox();
    let ran = sandbox.run("faces arc.obj");
    assert!(ran.status == Some(1) && ran.errors.contains("only curves"), "{ran:?}");
    sandbox.write("broken.obj", SAIL.replace("trim 0 3 1", "trim 0 3 2"));
    for line in ["faces broken.obj", "analyze broken.obj --trim"] {
        let ran = sandbox.run(line);
        assert!(ran.status == Some(3) && ran.errors.contains("broken.obj: entity 17"), "{ran:?}");
    }
    assert_eq!(sandbox.run("analyze broken.obj").status, Some(0));
}

#[test]
fn refinement_drops_the_children_outside_the_face_and_records_follow_the_rows() {
    let sandbox = sandbox();
    let corners = SAIL.replace("vp 1 0\nvp 1 1", "vp 1 0\nvp 1 0.9").replace("v 0 2 4 1", "v 0 4 4 1");
    sandbox.write("twisted.obj", corners);
    let all = sandbox.rows("analyze twisted.obj --max-angle 3");
    let rows = sandbox.rows("analyze twisted.obj --max-angle 3 --trim --cull-records records.bin");
    assert!(all[0].get("trim").is_none() && rows.len() < all.len());
    assert_eq!(std::fs::metadata(sandbox.path("records.bin")).unwrap().len(), 64 * rows.len() as u64);
    let mut kept = 0.0;
    for row in &rows {
        let [[u0, u1], [v0, v1]]: [[f64; 2]; 2] = serde_json::from_value(row["domain"].clone()).unwrap();
        assert!(v0 <= 0.9 * u1 + 1e-4, "{row} is outside");
        assert!(
            if row["trim"] == "inside" { v1 <= 0.9 * u0 + 1e-4 } else { row["trim"] == "cut" && v1 >= 0.9 * u0 - 1e-4 },
            "{row}"
        );
        let below = (0..100).map(|k| (0.9 * (u0 + (u1 - u0) * (f64::from(k) + 0.5) / 100.0)).clamp(v0, v1) - v0);
        kept += below.sum::<f64>() * (u1 - u0) / 100.0;
    }
    assert!((kept - 0.45).abs() < 1e-4, "the rows hold {kept} of the parameters");
    assert_eq!(sandbox.rows("analyze saddle.bpt --trim")[0]["trim"], "inside");
}

#[test]
fn pairs_leave_out_what_meets_only_the_trimmed_away_part() {
    let sandbox = sandbox();
    sandbox.write("shelf.bpt", "1\n1 1\n1.5 0 3.5\n1.5 0.5 3.5\n2.5 0 3.5\n2.5 0.5 3.5\n");
    let trim = SAIL.replace("vp 1 1", "vp 1 0.5");
    sandbox.write("low.obj", trim);
    assert!(!sandbox.rows("pairs low.obj shelf.bpt").is_empty());
    assert!(sandbox.rows("pairs low.obj shelf.bpt --trim").is_empty());
}
