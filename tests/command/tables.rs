//! CSV and .npy hold what JSON Lines does.

use serde_json::Value;

use crate::sandbox::{SADDLE, Sandbox};

#[test]
fn csv_has_a_column_for_each_number() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("analyze saddle.bpt arc.obj -o rows.CSV").status, Some(0));
    let (text, rows) = (sandbox.text("rows.CSV"), sandbox.rows("analyze saddle.bpt arc.obj"));
    let lines: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    assert!(lines.len() == 3 && lines.iter().all(|line| line.len() == lines[0].len()));
    let cell = |row: usize, name: &str| lines[row + 1][lines[0].iter().position(|column| *column == name).unwrap()];
    for (name, pointer) in [
        ("box_max_y", "/box/1/1"),
        ("tangent_cones_t_axis_z", "/tangent_cones/1/axis/2"),
        ("normal_cone_half_angle", "/normal_cone/half_angle"),
        ("max_speed_s", "/max_speed/0"),
        ("domain_u_1", "/domain/0/1"),
    ] {
        (0..2).for_each(|row| {
            assert_eq!(cell(row, name).parse().ok(), rows[row].pointer(pointer).and_then(Value::as_f64), "{name}")
        });
    }
    assert_eq!([cell(1, "kind"), cell(1, "source_file"), cell(1, "degenerate")], ["curve", "arc.obj", "false"]);
}

#[test]
fn a_name_stays_text_in_a_spreadsheet() {
    let sandbox = Sandbox::new();
    sandbox.write("=SUM(1,2).bpt", SADDLE);
    sandbox.run("analyze =SUM(1,2).bpt --with nets -o rows.csv");
    let text = sandbox.text("rows.csv");
    assert!(
        text.contains("\nsurface,\"'=SUM(1,2).bpt\",0,") && text.ends_with(",\"[[1.0,1.0],[1.0,1.0]]\"\n"),
        "{text}"
    );
}

#[test]
fn npy_is_a_packed_structured_array() {
    let sandbox = Sandbox::new();
    sandbox.run("analyze saddle.bpt arc.obj -o rows.npy");
    let bytes = std::fs::read(sandbox.path("rows.npy")).unwrap();
    let (header, data) = bytes.split_at(10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]])));
    let text = String::from_utf8_lossy(&header[10..]);
    assert!(
        header.len() % 64 == 0
            && text.contains("'shape': (2 ")
            && text.contains("('max_speed', '<f8', (2,)), ('degenerate', '|b1')]"),
        "{text}"
    );
    // The kind, the file's name, 28 numbers and the flag.
    assert_eq!(data.len(), 2 * (7 + 10 + 8 * 28 + 1));
    for (row, json) in data.chunks(data.len() / 2).zip(sandbox.rows("analyze saddle.bpt arc.obj")) {
        let speeds: [f64; 2] = bytemuck::pod_read_unaligned(&row[row.len() - 17..][..16]);
        assert_eq!(speeds, [0, 1].map(|k| json["max_speed"][k].as_f64().unwrap_or(0.0)));
    }
}

#[test]
fn ragged_nets_are_refused_for_npy() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("analyze JUG --with nets,hodographs,exact-hodographs -o jug.npy").status, Some(0));
    let ran = sandbox.run("analyze saddle.bpt arc.obj --with nets -o rows.npy");
    assert!(ran.status == Some(1) && ran.errors.contains("different degrees") && !sandbox.path("rows.npy").exists());
}
