//! `render`.

use crate::sandbox::Sandbox;

const SQUARE: &str = "1\n1 1\n0 0 0\n0 2 0\n2 0 0\n2 2 0\n";

fn picture(sandbox: &Sandbox, name: &str) -> ([u32; 2], Vec<u8>) {
    let mut reader =
        png::Decoder::new(std::io::Cursor::new(std::fs::read(sandbox.path(name)).unwrap())).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    ([frame.width, frame.height], bytes)
}

#[test]
fn a_model_is_framed_with_no_flags() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("render SAMPLES/pins.step -o pins.png").status, Some(0));
    let (size, bytes) = picture(&sandbox, "pins.png");
    let drawn: Vec<_> =
        (0..bytes.len() / 3).filter(|k| bytes[3 * k..][..3] != [255; 3]).map(|k| [k % 1200, k / 1200]).collect();
    let reaches = [(0, 1200.0), (1, 900.0)].map(|(k, side)| {
        let [low, high] = [drawn.iter().map(|at| at[k]).min(), drawn.iter().map(|at| at[k]).max()];
        [low, high].map(|own| (2.0 * own.unwrap() as f64 / side - 1.0).abs())
    });
    let is_filled = |own: &[f64; 2]| own.iter().all(|own| (own - 0.9).abs() < 0.02);
    assert!(
        size == [1200, 900] && reaches.iter().any(is_filled) && reaches.as_flattened().iter().all(|own| *own < 0.92),
        "{reaches:?}"
    );
}

#[test]
fn buffers_have_each_pixels_distance_from_the_top_row_on() {
    let sandbox = Sandbox::new();
    sandbox.write("square.bpt", SQUARE);
    let mut command =
        sandbox.command("render square.bpt --eye 1,2,5 --target 1,2,0 --size 3x2 --fov 10 -o a.png --buffers a.npy");
    // With no adapter, rays draw it.
    let ran = command.env("WGPU_ADAPTER_NAME", "there is none").output().unwrap();
    assert!(ran.status.success() && String::from_utf8_lossy(&ran.stdout).contains("cpu: rays"), "{ran:?}");
    let bytes = std::fs::read(sandbox.path("a.npy")).unwrap();
    let (header, rows) = bytes.split_at(bytes.len() - 6 * 52);
    let header = String::from_utf8_lossy(header).replace(' ', "");
    assert!(
        header.contains("[('distance','<f8'),('normal','<f4',(3,)),('entity'") && header.contains("'shape':(2,3)"),
        "{header}"
    );
    let distances: Vec<_> = rows.chunks(52).map(|row| f64::from_le_bytes(row[..8].try_into().unwrap())).collect();
    let slope = 0.5 * 5f64.to_radians().tan();
    assert!(
        distances[..3] == [f64::INFINITY; 3] && (distances[4] - 5.0 * slope.hypot(1.0)).abs() < 1e-6,
        "{distances:?}"
    );
}

#[test]
fn a_folder_becomes_thumbnails_and_a_bad_file_is_reported() {
    let sandbox = Sandbox::new();
    std::fs::create_dir_all(sandbox.path("models/deep")).unwrap();
    sandbox.write("models/deep/a.bpt", SQUARE);
    sandbox.write("models/b.bpt", SQUARE);
    sandbox.write("models/c.bpt", "1\n1 1\n0 0");
    // The second run passes over the outputs of the first.
    for _ in 0..2 {
        let ran = sandbox.run("render models -o models/pictures/ --buffers models/pictures/");
        assert!(
            ran.status == Some(3) && ran.errors.matches("skipped: ").count() == 1 && ran.out.contains("2 pictures"),
            "{ran:?}"
        );
    }
    assert_eq!(picture(&sandbox, "models/pictures/deep/a.png").0, [400, 300]);
    assert!(sandbox.path("models/pictures/b.npy").is_file() && !sandbox.path("models/pictures/c.png").exists());
}

#[test]
fn what_cannot_be_drawn_is_refused_and_leaves_no_file() {
    let sandbox = Sandbox::new();
    sandbox.write("a.bpt", SQUARE);
    for (flags, status, cause) in [
        ("-o a.jpg", 2, "must end in .png"),
        ("a.bpt -o a.png", 2, "name a FOLDER/"),
        ("-o a.png --buffers a.csv", 2, "must end in .npy"),
        ("-o out/ --buffers a.npy", 2, "must be a folder too"),
        ("-o a.png --size 0x5", 2, "from 1 to 16384"),
        ("-o a.png --eye 1,2", 2, "3 numbers"),
        ("-o a.png --eye 1,1,0", 1, "a.bpt: the eye is at the target"),
        ("-o a.png --look-from 0,0,1 --up 0,0,-2", 1, "is to be up"),
        ("-o a.png --section 0,0,0,0,0,0", 1, "not 0"),
    ] {
        let ran = sandbox.run(&format!("render a.bpt {flags}"));
        assert!(ran.status == Some(status) && ran.errors.contains(cause), "{flags}: {ran:?}");
    }
    assert_eq!(sandbox.names(), ["a.bpt", "arc.obj", "saddle.bpt"]);
    assert!(
        sandbox
            .run("render a.bpt -o a.png --eye 0,0,5 --target 0,1,9 --size 8x8")
            .errors
            .contains("none of the model is in view")
    );
}

#[test]
fn an_occurrence_is_drawn_in_its_own_colour() {
    const RED: &str = "#900=DRAUGHTING_PRE_DEFINED_COLOUR('red');#901=FILL_AREA_STYLE_COLOUR('',#900);
        #902=PRESENTATION_STYLE_ASSIGNMENT((#901));#903=STYLED_ITEM('',(#902),#62);#61=";
    let sandbox = Sandbox::new();
    let near = include_str!("../formats/samples/pins.step").replace("(1.E7,0.,0.)", "(99.,0.,0.)");
    sandbox.write("a.step", near.replace("#61=", RED));
    let centres: Vec<_> = sandbox.rows("solids a.step").iter().map(|row| row["centroid"].clone()).collect();
    for (centre, backend) in [0, 1].into_iter().flat_map(|k| ["auto", "cpu"].map(|own| (k, own))) {
        let [x, y, z] = [0, 1, 2].map(|k| centres[centre][k].as_f64().unwrap());
        let view = format!("--target={x},{y},{z} --eye={},{},{z} --size 9x9 --no-edges", x + 9.0, y + 20.0);
        assert_eq!(sandbox.run(&format!("render a.step -o a.png --backend {backend} {view}")).status, Some(0));
        let pixel = picture(&sandbox, "a.png").1.split_off(3 * 40);
        assert_eq!(pixel[0] / 2 > pixel[2], centre == 1, "{backend}: {:?}", &pixel[..3]);
    }
}
