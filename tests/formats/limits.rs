//! Each stated limit refuses, and cycles end in errors.

use std::io::Write;

use hodograph::ErrorKind;
use hodograph::glam::{DAffine3, DVec3};

use crate::check::*;
use crate::iges::saddle;
use crate::iges_writer::Iges;
use crate::step_assemblies::ring;
use crate::step_writer::{MILLIMETRE, RADIAN, Step};

#[track_caller]
fn assert_limit(name: &str, bytes: impl AsRef<[u8]>, words: &[&str]) {
    assert_eq!(assert_refused(name, bytes, words).kind(), ErrorKind::Limit);
}

/// `levels` of subassemblies, each of which holds the one below `copies` times.
fn tower(levels: usize, copies: usize) -> String {
    let mut step = Step::default();
    let mut below = ring(&mut step, "ring", MILLIMETRE);
    for _ in 0..levels {
        let level = step.product("level", &[], [MILLIMETRE, RADIAN]);
        (0..copies).for_each(|_| step.occurrence(&level, &below, DAffine3::from_translation(DVec3::X), false));
        below = level;
    }
    step.text()
}

#[test]
fn degree() {
    assert_limit("a.bpt", "1\n26 1\n", &["line 2", "degree 26", "25"]);
    assert_limit(
        "a.obj",
        "v 0 0 0\ncstype bezier\ndeg 4000000000\ncurv 0 1 1\nparm u 0 1\nend",
        &["degree 4000000000"],
    );
    let mut iges = Iges::default();
    iges.uniform_surface(26, 27, |_, _| DVec3::ZERO);
    assert_limit("a.igs", iges.text(), &["entity 1", "degree 26"]);
}

#[test]
fn nesting() {
    assert_eq!(read_all("a.step", tower(64, 1)).parts()[0].placements()[0].translation, 64.0 * DVec3::X);
    assert_limit("a.step", tower(65, 1), &["nested", "64"]);
    let mut step = Step::default();
    step.add(format!("BEZIER_SURFACE{}", "(".repeat(100_000)));
    assert_limit("a.step", step.text(), &["#1", "nested"]);
    assert_refused("a.json", "[".repeat(100_000), &["recursion limit"]);
}

#[test]
fn placements() {
    assert_eq!(read_all("a.step", tower(4, 10)).parts()[0].placements().len(), 10_000);
    assert_limit("a.step", tower(40, 10), &["placements", "2000000"]);
}

#[test]
fn placed_pieces() {
    let mut iges = Iges::default();
    let mut members = vec![iges.uniform_surface(1, 41, |i, j| DVec3::new(i as f64, j as f64, 0.0))];
    for _ in 0..6 {
        let listed: Vec<_> = members.iter().map(usize::to_string).collect();
        let definition = iges.add(308, format!("0,1HA,{},{}", members.len(), listed.join(",")));
        members = (0..10).map(|x| iges.add(408, format!("{definition},{x},0,0,1"))).collect();
    }
    assert_limit("a.igs", iges.text(), &["1600000000 placed pieces"]);
}

#[test]
fn expansion() {
    // Each composite curve is the one before it, twice.
    let mut iges = Iges::default();
    let line = iges.line(DVec3::ZERO, DVec3::X);
    (0..50).fold(line, |half, _| iges.add(102, format!("2,{half},{half}")));
    assert_limit("a.igs", iges.text(), &["expands"]);

    let knots: String = (0..426).map(|k| format!(" {k}")).collect();
    let vertices = " 1".repeat(400 * 400);
    let obj =
        format!("v 0 0 0\ncstype bspline\ndeg 25 25\nsurf 0 500 0 500{vertices}\nparm u{knots}\nparm v{knots}\nend");
    assert_limit("a.obj", obj, &["line 4", "expands"]);
}

#[test]
fn unpacked_size() {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(&vec![b' '; 1 << 20]).unwrap();
    assert_limit("a.stpz", encoder.finish().unwrap().repeat(200), &["unpacks", "64 MiB"]);
}

#[test]
fn cycles_in_step() {
    let mut step = Step::default();
    let (first, second) = (ring(&mut step, "first", MILLIMETRE), ring(&mut step, "second", MILLIMETRE));
    step.occurrence(&first, &second, DAffine3::IDENTITY, false);
    step.occurrence(&second, &first, DAffine3::IDENTITY, false);
    assert_refused("a.step", step.text(), &["#", "cycle"]);

    for entity in
        ["OFFSET_SURFACE('',SELF,1.,.F.)", "ORIENTED_OPEN_SHELL('',*,SELF,.T.)", "GEOMETRIC_SET('',(SELF,SELF))"]
    {
        let mut step = Step::default();
        ring(&mut step, "sound", MILLIMETRE);
        let item = step.add(entity.replace("SELF", &step.upcoming()));
        assert_refused("a.step", step.finish(std::slice::from_ref(&item)), &[&item, "cycle"]);
    }
}

#[test]
fn cycles_in_iges() {
    for (kind, form, parameters) in [(102, 0, "1,3"), (308, 0, "0,1HA,1,3"), (402, 7, "2,1,3"), (140, 0, "0,0,1,1,3")] {
        let mut iges = Iges::default();
        saddle(&mut iges);
        iges.add_with(kind, form, 0, parameters);
        assert_refused("a.igs", iges.text(), &["entity 3", "cycle"]);
    }
    let mut iges = Iges::default();
    let matrix = iges.matrix(DAffine3::IDENTITY, 1);
    iges.add_with(110, 0, matrix, "0,0,0,1,1,1");
    assert_refused("a.igs", iges.text(), &["entity 1", "cycle"]);
}
