//! `hodograph mesh` in a night's batch, and what `info` and the summaries tell a person.

use std::fs;
use std::time::{Duration, SystemTime};

use crate::sandbox::{HOUSING, SADDLE, Sandbox, json_lines};

fn batch() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("in")).unwrap();
    let files = [
        ("a.step", fs::read_to_string(HOUSING).unwrap()),
        ("bad.step", "ISO-10303-21;".into()),
        ("c.bpt", SADDLE.into()),
    ];
    let others = ["pump.SLDPRT", "old.7z", "notes.txt"].map(|name| (name, "?".to_owned()));
    for (name, text) in files.into_iter().chain(others) {
        sandbox.write(&format!("in/{name}"), text);
        let file = fs::File::options().write(true).open(sandbox.path(&format!("in/{name}"))).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(60)).unwrap();
    }
    sandbox
}

#[test]
fn a_batch_logs_each_input_names_what_it_passed_over_and_resumes() {
    let (sandbox, line) = (batch(), "mesh in -o out/ --log log.jsonl --skip-existing --require-closed");
    let ran = sandbox.run(line);
    for words in
        ["Passed over   3 files", "pump.SLDPRT is a native CAD file", "old.7z is an archive", "Open in       in/c.bpt"]
    {
        assert!(ran.status == Some(3) && ran.out.contains(words), "{words}: {ran:?}");
    }
    let log = json_lines(&sandbox.text("log.jsonl"));
    assert_eq!(log.iter().map(|own| own["status"].as_u64().unwrap()).collect::<Vec<_>>(), [0, 1, 3]);
    assert!(log[0]["closed"] == true && log[0]["output"] == "out/a.glb" && log[0]["triangles"].as_u64() > Some(1000));
    assert!(log[1]["output"].is_null() && log[1]["problems"][0].as_str().unwrap().contains("cut short"));
    assert!(
        log[2]["closed"] == false
            && log[2]["problems"][0].as_str().unwrap().contains("4 free edges, the first through (")
    );

    // Only the bad file is left, and it is still one of several.
    sandbox.write("out/a.glb", "kept");
    let ran = sandbox.run(line);
    assert!(ran.status == Some(3) && ran.out.contains("Up to date    2 files"), "{ran:?}");
    fs::remove_file(sandbox.path("in/bad.step")).unwrap();
    assert_eq!((sandbox.run(line).status, sandbox.text("out/a.glb")), (Some(0), "kept".into()));
    sandbox.write("in/c.bpt", SADDLE);
    assert!(sandbox.run(line).out.contains("Wrote         1 file in out/"));
    assert_eq!(json_lines(&sandbox.text("log.jsonl")).len(), 5);
    assert_eq!(sandbox.run("mesh absent.step -o a.stl --log log.jsonl").status, Some(1));
    assert!(matches!(&json_lines(&sandbox.text("log.jsonl"))[..], [only] if only["status"] == 1));
}

#[cfg(unix)]
#[test]
fn the_log_has_what_ended_before_the_command_was_killed() {
    let sandbox = Sandbox::new();
    assert!(std::process::Command::new("mkfifo").arg(sandbox.path("never.step")).status().unwrap().success());
    let mut child = sandbox.command("mesh saddle.bpt never.step -o out/ --log log.jsonl --threads 1").spawn().unwrap();
    let has_line = || fs::read_to_string(sandbox.path("log.jsonl")).is_ok_and(|text| text.ends_with('\n'));
    let is_logged = (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(20));
        has_line()
    });
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(is_logged && json_lines(&sandbox.text("log.jsonl"))[0]["input"] == "saddle.bpt");
}

#[test]
fn split_files_and_materials_replace_only_their_own_kind() {
    let sandbox = batch();
    for words in ["2 files in parts", "Up to date    2 files"] {
        let ran = sandbox.run("mesh in/a.step in/c.bpt -o parts --split parts --format 3mf --skip-existing");
        assert!(ran.status == Some(0) && ran.out.contains(words), "{ran:?}");
    }
    assert!(sandbox.path("parts/a/housing.3mf").is_file());
    assert_eq!(sandbox.run("mesh in/a.step -o parts/a/housing.3mf").status, Some(0));
    sandbox.write("a.mtl", "mine");
    for _ in 0..2 {
        assert!(sandbox.run("mesh in/a.step -o b.obj").out.contains("Wrote         a.2.mtl"));
    }
    assert!(sandbox.text("b.obj").contains("mtllib a.2.mtl") && sandbox.text("a.mtl") == "mine");
    for (line, status, words) in [
        ("mesh arc.obj saddle.bpt -o a.stl --split solids", 2, "a folder"),
        ("mesh saddle.bpt -o a.stl --tree", 2, "--tree is for .glb"),
        ("mesh saddle.bpt -o a.stl --triangles 9 --tolerance 1", 2, "cannot be used with"),
        ("mesh saddle.bpt -o a.stl --encoding gb", 2, "label"),
        ("mesh saddle.bpt -o a.stl --log arc.obj", 2, "it is a model"),
        ("mesh in/pump.SLDPRT -o a.stl", 1, "export it as STEP"),
    ] {
        let ran = sandbox.run(line);
        assert!(ran.status == Some(status) && ran.errors.contains(words), "{line}: {ran:?}");
    }
}

#[test]
fn info_and_the_summaries_give_lengths_with_their_units() {
    let sandbox = Sandbox::new();
    for (line, words) in [
        (
            "info HOUSING --units cm",
            &["Units         millimetres", "Size          9 × 6 × 4 cm", "housing: 37 faces"][..],
        ),
        ("info arc.obj", &["Units         not stated", "Size          2 × 2 × 0\n"]),
        ("mesh HOUSING -o a.stl --units in --tolerance 0.254mm", &["Tolerance     0.01 in"]),
        ("mesh saddle.bpt -o a.stl --tolerance 1%", &["Tolerance     0.01732\n"]),
        ("analyze saddle.bpt --tolerance 1%", &["keep within 0.01732\n"]),
        ("analyze HOUSING --units cm --tolerance 1mm", &["keep within 0.1 cm"]),
        ("faces HOUSING", &[" mm²\n", " mm³\n", " mm, at"]),
        ("mesh --help", &["Examples:\n  hodograph mesh "]),
    ] {
        let ran = sandbox.run(line);
        assert!(ran.status == Some(0) && words.iter().all(|own| ran.out.contains(own)), "{line}: {ran:?}");
    }
}
