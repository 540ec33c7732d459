//! Bad input, wrong usage, and output that cannot be finished.

use std::io::Read;
use std::process::Stdio;

use crate::sandbox::{ARC, SADDLE, Sandbox, npy, squares};

#[test]
fn bad_input_is_named_and_an_older_output_is_kept() {
    let geomdl = |knots: &str| {
        format!(
            r#"{{"shape": {{"type": "curve", "data": [{{"degree": 1, "knotvector": {knots}, "control_points": {{"points": [[0, 0], [1, 1]]}}}}]}}}}"#
        )
    };
    let mut late = squares(140_000);
    late.splice(late.len() - 8.., f64::NAN.to_le_bytes());
    let cases: [(&str, Vec<u8>, &str); 10] = [
        ("nan.bpt", SADDLE.replace("1 1 1", "1 nan 1").into(), "line 6"),
        ("inf.bpt", SADDLE.replace("1 1 1", "1 1e999 1").into(), "line 6"),
        ("weight.obj", ARC.replace("0.70", "-0.70").into(), "weight"),
        ("knots.json", geomdl("[0, 2, 1, 3]").into(), "decrease"),
        ("counts.json", geomdl("[0, 0, 1, 2, 2]").into(), "control points"),
        ("cut.bpt", SADDLE[..12].into(), "patch 0: the file ends"),
        ("empty.step", vec![], "empty"),
        ("billion.bpt", SADDLE.replacen('1', "1000000000", 1).into(), "1000000000"),
        ("billion.npy", npy("(1000000000, 4, 4, 4)", [0.0; 64].into_iter()), "1000000000"),
        ("late.npy", late, "139999"),
    ];
    for (name, contents, wanted) in cases {
        let sandbox = Sandbox::new();
        sandbox.write(name, contents);
        sandbox.write("rows.jsonl", "older");
        let (before, ran) = (sandbox.names(), sandbox.run(&format!("analyze {name} -o rows.jsonl")));
        assert!(
            ran.status == Some(1) && ran.errors.starts_with(&format!("error: {name}: ")) && ran.errors.contains(wanted),
            "{ran:?}"
        );
        assert_eq!((sandbox.text("rows.jsonl"), sandbox.names()), ("older".into(), before));
    }
}

#[test]
fn wrong_usage_has_status_2() {
    let sandbox = Sandbox::new();
    sandbox.write("in.npy", squares(1));
    let flags = [
        "-o rows.txt",
        "--threads 0",
        "--backend tpu",
        "--with all",
        "--max-angle 0",
        "--max-angle 90",
        "--tolerance nan",
        "--tolerance=-1",
        "--parts -o rows.npy",
        "-o in.npy",
        "-o a.csv --report ./a.csv",
        "--report -",
    ];
    for line in flags
        .map(|flags| format!("analyze in.npy {flags}"))
        .into_iter()
        .chain(["analyze", "curvature JUG", "curvature JUG --grid 1", "pairs JUG"].map(String::from))
    {
        assert_eq!(sandbox.run(&line).status, Some(2), "{line}");
    }
    assert_eq!(sandbox.names(), ["arc.obj", "in.npy", "saddle.bpt"]);
    let ran = sandbox.run("analyze JUG -o absent/rows.csv");
    assert!(ran.status == Some(1) && ran.errors.contains("absent/rows.csv: cannot write"), "{ran:?}");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("in.npy", squares(20_000));
    for more in ["", " --cull-records in.records"] {
        let mut child = sandbox
            .command(&format!("analyze in.npy -o -{more}"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
    }
    // The other output is still written whole.
    assert_eq!(sandbox.path("in.records").metadata().unwrap().len(), 64 * 20_000);
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_no_partial_output() {
    let sandbox = Sandbox::new();
    sandbox.write("rows.csv", "older");
    let (before, inner) = (sandbox.names(), sandbox.command("analyze JUG -o rows.csv"));
    let mut limited = std::process::Command::new("sh");
    limited
        .current_dir(sandbox.path(""))
        .args(["-c", "ulimit -f 4 && exec \"$@\"", "sh"])
        .arg(inner.get_program())
        .args(inner.get_args());
    let ran = crate::sandbox::finish(limited);
    assert!(ran.status == Some(1) && ran.errors.contains("rows.csv: cannot write"), "{ran:?}");
    assert_eq!((sandbox.text("rows.csv"), sandbox.names()), ("older".into(), before));
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_partial_output() {
    use std::process::Command;
    let sandbox = Sandbox::new();
    sandbox.write("rows.jsonl", "older");
    assert!(Command::new("mkfifo").arg(sandbox.path("slow.bpt")).status().unwrap().success());
    let (before, mut child) = (sandbox.names(), sandbox.command("analyze slow.bpt -o rows.jsonl").spawn().unwrap());
    // This returns once the command is reading, and by then it has begun its output.
    let _held_open = std::fs::File::create(sandbox.path("slow.bpt")).unwrap();
    assert_eq!(sandbox.names().len(), before.len() + 1);
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((sandbox.text("rows.jsonl"), sandbox.names()), ("older".into(), before));
}

#[test]
fn a_folder_that_holds_only_the_output_leaves_it_alone() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("old")).unwrap();
    assert_eq!(sandbox.run("analyze saddle.bpt -o old/rows.npy").status, Some(0));
    let before = std::fs::read(sandbox.path("old/rows.npy")).unwrap();
    for job in ["analyze", "faces", "curvature --grid 2"] {
        assert_eq!(sandbox.run(&format!("{job} old -o old/rows.npy")).status, Some(1));
        assert_eq!(std::fs::read(sandbox.path("old/rows.npy")).unwrap(), before);
    }
}
