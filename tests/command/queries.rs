//! `distance` and `rays`, and the files that their points come in.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_near, npy};

/// Over the square of side 4, below it, and beyond its side.
const POINTS: [[f64; 3]; 3] = [[1.0, 1.5, 2.5], [2.0, 2.0, -0.5], [7.0, 1.0, 4.0]];
const DISTANCES: [f64; 3] = [2.5, 0.5, 5.0];

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("square.bpt", "1\n1 1\n0 0 0\n0 4 0\n4 0 0\n4 4 0\n");
    sandbox
}

fn lines(header: &str, line: impl Fn([f64; 3]) -> String) -> String {
    header.to_owned() + &POINTS.map(line).concat()
}

fn ply(format: &str, kind: &str) -> String {
    let properties = ["z", "x", "y"].map(|name| format!("property {kind} {name}\n")).concat();
    format!(
        "ply\nformat {format} 1.0\ncomment a scan\nelement station 1\nproperty list uchar short seen\n\
         element vertex 3\nproperty uchar red\n{properties}element face 0\nproperty list uchar int vertex_indices\nend_header\n"
    )
}

#[test]
fn points_come_as_scanners_save_them() {
    let (sandbox, plain) = (sandbox(), lines("", |[x, y, z]| format!("{x} {y} {z}\n")));
    let binary = |header: String, number: fn(f64) -> Vec<u8>| {
        let vertices = POINTS.into_iter().flat_map(|[x, y, z]| [vec![9], number(z), number(x), number(y)].concat());
        header.bytes().chain([1, 0, 0]).chain(vertices).collect::<Vec<u8>>()
    };
    let mut fortran = npy("(3, 3)", (0..9).map(|k| POINTS[k % 3][k / 3]));
    let order = fortran.windows(5).position(|word| word == b"False").unwrap();
    fortran[order..][..5].copy_from_slice(b"True ");
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    std::io::Write::write_all(&mut packed, plain.as_bytes()).unwrap();
    let files: [Vec<u8>; 20] = [
        plain.clone().into(),
        lines("3\n", |[x, y, z]| format!("  {x:e}\t {y}  {z} 255 0 0\r")).into(),
        lines("\u{feff}x,y,z\r\n", |[x, y, z]| format!("{x}, {y}, {z}\r\n\r\n")).into(),
        lines("X [mm];Y [mm];Z [mm]\n", |[x, y, z]| format!("{x};{y};{z};\n").replace('.', ",")).into(),
        lines("", |[x, y, z]| format!("{x:.1} {y:.1} {z:.1}\n").replace('.', ",")).into(),
        lines("# a scan\n//Z\tlabel\tY\tX\n", |[x, y, z]| format!("{z}\t\t{y}\t{x}\n")).into(),
        lines("\"name\",\"x\",\"y\",\"z\"\n", |[x, y, z]| format!("P,\"{x}\",\"{y}\",\"{z}\"\n")).into(),
        lines(",0,1,2\n", |[x, y, z]| format!("0,{x},{y},{z}\n")).into(),
        plain.replace(' ', "|").trim_end().into(),
        format!("\u{feff}{}", plain.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        packed.finish().unwrap(),
        npy("(3, 3)", POINTS.concat().into_iter()),
        lines("x,y,z\n", |[x, y, z]| format!("\"{x}\";\"{y}\";\"{z}\"\n").replace('.', ",").replace(';', ",")).into(),
        lines("name,x,y,z\n# mm\n", |[x, y, z]| format!("#7\"B,7\",{x},{y},{z}\n")).into(),
        lines("# id x y z\n# units: mm\n", |[x, y, z]| format!("8 {x} {y} {z}\n")).into(),
        lines("\"x\" \"y\" \"z\"\n", |[x, y, z]| format!("\"1\" {x} {y} {z}\n")).into(),
        fortran,
        lines(&(ply("ascii", "float") + "2 5 6\n"), |[x, y, z]| format!("9 {z} {x} {y}\n")).into(),
        binary(ply("binary_little_endian", "float").replace('\n', "\r\n"), |own| (own as f32).to_le_bytes().into()),
        binary(ply("binary_big_endian", "double"), |own| own.to_be_bytes().into()),
    ];
    for contents in files {
        sandbox.write("scan", &contents);
        let rows = sandbox.rows("distance square.bpt --points scan");
        assert_eq!(rows.len(), 3, "{}", String::from_utf8_lossy(&contents));
        rows.iter().zip(DISTANCES).for_each(|(row, wanted)| assert_near(&row["distance"], wanted, 1e-9));
        assert_near(&rows[0]["point"][1], 1.5, 1e-9);
    }
}

#[test]
fn a_bad_file_of_points_is_named_with_the_place_and_the_cause() {
    let sandbox = sandbox();
    for (contents, message) in [
        (Vec::new(), "scan: the file is empty"),
        ("1 2 3\n4 five 6\n".into(), "scan: line 2: 'five' is not a number"),
        ("1 two 3\n4 5 6\n".into(), "scan: line 1: '1 two 3' does not start with 3 numbers"),
        ("x,y,z\n1,2,3\n4,5\n".into(), "scan: line 3: the first row has 3 fields, and this one 2"),
        ("1 2 3\n1 2 34 5 6\n".into(), "scan: line 2: the first row has 3 fields, and this one 5"),
        (npy("(3, 4)", [0.0; 12].into_iter()), "scan: the shape (3, 4) may be transposed"),
        ("some words\n".into(), "scan: no line starts with 3 numbers"),
        (vec![0, 0, 0, 7, 10], "scan: the file is binary"),
        (vec![b'7'; 200_000], "scan: line 1: it has over 65536 characters"),
        (npy("(3, 2)", [0.0; 6].into_iter()), "scan: the shape is (3, 2), but must be (count, 3)"),
        (npy("(3, 3)", [0.0; 6].into_iter()), "but its 3 rows take 200"),
        ((ply("ascii", "float") + "0\n9 1 2 3\n").into(), "scan: 'vertex' 2: the file ends before"),
        ((ply("binary_big_endian", "float") + "\0abcde").into(), "scan: 'vertex' 1: the file ends before"),
        (ply("ascii", "quad").into(), "scan: line 8: 'property quad z' is not a line of a PLY header"),
    ] {
        sandbox.write("scan", contents);
        let ran = sandbox.run("distance square.bpt --points scan -o rows.csv");
        assert!(ran.status == Some(1) && ran.errors.contains(message) && !sandbox.path("rows.csv").exists(), "{ran:?}");
    }
    sandbox.write("scan", npy("(1, 4)", [1.0, 1.0, 2.0, 9.0].into_iter()));
    let ran = sandbox.run("distance square.bpt --points scan");
    assert!(ran.out.contains("from 2 (row 0)") && ran.errors.contains("the first 3 of its 4 columns"), "{ran:?}");
    sandbox.write("scan.csv", "1,2,3\n");
    for line in ["--points scan.csv -o scan.csv", "--grid 1", "--grid 2 --points scan.csv", "--grid 2 --tolerance 1ft"]
    {
        assert_eq!(sandbox.run(&format!("distance square.bpt {line}")).status, Some(2), "{line}");
    }
    assert!(sandbox.run("distance arc.obj --grid 2").errors.contains("arc.obj: there are only curves"));
}

#[test]
fn a_miss_is_null_and_a_bad_row_is_counted() {
    let sandbox = sandbox();
    sandbox.write("rays.csv", "1,1,3,0,0,-2\n1,1,3,0,0,1\n1,1,3,0,0,0\n1,,3,0,0,-1\n");
    let rows = sandbox.rows("rays square.bpt --rays rays.csv");
    assert_near(&rows[0]["distance"], 3.0, 1e-9);
    assert_eq!([&rows[0]["hit"], &rows[0]["source"]["file"]], [&json!(true), &json!("square.bpt")]);
    for (row, is_valid) in rows[1..].iter().zip([true, false, false]) {
        assert_eq!(["distance", "point", "normal", "source"].map(|name| row.get(name)), [Some(&Value::Null); 4]);
        assert_eq!([&row["hit"], &row["valid"]], [false, is_valid]);
    }
    let ran = sandbox.run("rays square.bpt --rays rays.csv -o hits.csv");
    assert!(
        ran.status == Some(0) && ran.out.contains("4: 1 hit, and 1 miss") && ran.errors.contains("2 of the 4 rays"),
        "{ran:?}"
    );
    assert_eq!(sandbox.text("hits.csv").lines().nth(2), Some("false,,,,,,,,,,,,true"));
}

#[test]
fn deviations_are_summed_up_and_drawn() {
    let sandbox = sandbox();
    sandbox.write("<b>.xyz", "0 0 11\n1 0 5\n0 0 -2\n0 3 14\nnan 0 0\n");
    let ran = sandbox.run("distance SAMPLES/pins.step --points <b>.xyz --tolerance 0.001in --report page.html");
    for said in [
        "5: 2 inside a solid, and 2 not",
        "to 2.5 mm (row 3)",
        "mean 0.375 mm, standard deviation 1.883 mm, root mean square 1.92 mm",
        "0.0254 mm, besides",
    ] {
        assert!(ran.status == Some(0) && ran.out.contains(said) && sandbox.text("page.html").contains(said), "{ran:?}");
    }
    let page = sandbox.text("page.html");
    assert!(page.matches("<img").count() == 2 && page.contains("over 2.375: 1") && !page.contains("<b>"));
}

#[test]
fn a_grid_is_streamed_in_order_and_a_row_beyond_the_tolerance_is_a_fault() {
    let sandbox = sandbox();
    let rows = sandbox.rows("distance square.bpt --grid 3");
    let margin = 0.05 * 32f64.sqrt();
    assert_eq!(rows.len(), 27);
    [-margin, 2.0, margin]
        .into_iter()
        .enumerate()
        .for_each(|(k, wanted)| assert_near(&rows[5]["query"][k], wanted, 1e-12));
    assert_near(&rows[5]["distance"], margin * 2f64.sqrt(), 1e-9);
    assert!(sandbox.run("distance square.bpt --grid 65 --tolerance 1%").out.contains("274,625: 0 inside"));
    sandbox.write("far.xyz", "0 0 1\n0 0 1e14\n");
    let ran = sandbox.run("distance square.bpt --points far.xyz");
    assert!(ran.status == Some(3) && ran.errors.contains("not settled within the tolerance, from row 1"), "{ran:?}");
}
