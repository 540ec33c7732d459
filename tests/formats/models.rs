//! What a model that is read says of its tree, its faces and its losses, and stopping a reader.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hodograph::formats::{Format, MeshFormat, ReadOptions, read_bytes};
use hodograph::model::{Model, Occurrence};
use hodograph::{ErrorKind, Knots, Monitor, NurbsSurface};

use crate::check::*;
use crate::iges::saddle;
use crate::iges_writer::Iges;
use crate::step_assemblies::ring;
use crate::step_products::{assembly, at, hollow};
use crate::step_writer::{MILLIMETRE, Step};

/// Each occurrence as `name=product@x`, with its children in brackets.
fn outline<'a>(occurrences: impl Iterator<Item = Occurrence<'a>>) -> String {
    let text = |own: Occurrence| {
        let (name, x) = (own.name().unwrap_or(""), own.transform().translation.x);
        let children = if own.children().len() > 0 { format!("[{}]", outline(own.children())) } else { String::new() };
        format!("{name}={}@{x}{children}", own.product_name())
    };
    occurrences.map(text).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_step_assembly_keeps_its_tree_and_the_names_of_its_occurrences() {
    let mut step = Step::default();
    let (part, note) = (ring(&mut step, "ring", MILLIMETRE), hollow(&mut step, "note"));
    let pair = assembly(&mut step, "pair", &[(&part, 1.0), (&part, 2.0)]);
    assembly(&mut step, "top", &[(&pair, 10.0), (&pair, 20.0), (&note, 0.0)]);
    let names = ["'7','stock phrase','left'", "'8','right',' '", "'front','',$"];
    let named = |text: String, name| text.replacen("OCCURRENCE('','',''", &format!("OCCURRENCE({name}"), 1);
    let model = read_all("a.step", names.into_iter().fold(step.text(), named));
    let rings = "[left=ring@1 right=ring@2]";
    assert_eq!(outline(model.roots()), format!("=top@0[front=pair@10{rings} =pair@20{rings}]"));
}

#[test]
fn an_iges_instance_is_named_by_its_label() {
    let mut iges = Iges::default();
    let surface = saddle(&mut iges);
    let definition = iges.add(308, format!("0,4HSEAT,1,{surface}"));
    let [first, second, _] = [1.0, 2.0, 3.0].map(|x| {
        let matrix = iges.matrix(at(x), 0);
        iges.add_with(408, 0, matrix, format!("{definition},0,0,0,1"))
    });
    let labelled = |text: String, (pointer, label, subscript): (usize, &str, u32)| {
        text.replace(&format!("{:16}D{:7}", "", pointer + 1), &format!("{label:>8}{subscript:8}D{:7}", pointer + 1))
    };
    let model = read_all("bench.igs", [(first, "END", 0), (second, "MID", 10)].into_iter().fold(iges.text(), labelled));
    assert_eq!(outline(model.roots()), "=bench@0[END=SEAT@1 MID(10)=SEAT@2 =SEAT@3]");
}

#[test]
fn trimming_is_refused_unless_the_faces_were_read() {
    let (text, plain) = (sample("pins.step"), ReadOptions::default());
    let knows = |options| read_bytes("pins.step", text.as_bytes(), &options).unwrap().try_trimming().is_ok();
    assert_eq!([plain.clone(), plain.clone().faces(true), plain.trim(true)].map(knows), [false, true, true]);
}

#[test]
fn a_model_that_lost_something_is_not_complete() {
    let curve = "v 0 0 0\nv 1 0 0\nv 0 1 0\ncstype bezier\ndeg 1\ncurv 0 1 1 2\nparm u 0 1\nend\n";
    assert_eq!(outline(try_read("a.obj", curve).unwrap().complete().unwrap().roots()), "=a@0");
    let lost = try_read("a.obj", format!("{curve}f 1 2 3\n")).unwrap().complete().unwrap_err();
    assert_mentions(&lost, "a.obj", &["line 9", "polygons"]);
}

#[test]
fn formats_parse_from_their_names_and_a_built_model_has_none() {
    assert_eq!("IGES".parse::<Format>().unwrap(), Format::Iges);
    assert_eq!(("stl".parse::<MeshFormat>().unwrap(), MeshFormat::Glb.to_string()), (MeshFormat::Stl, "glb".into()));
    assert!("ply".parse::<MeshFormat>().unwrap_err().message().contains("glb, stl, obj"));
    assert_eq!(read_all("pins.step", sample("pins.step")).file_format(), Some(Format::Step));

    let (line, corners) =
        (Knots::new(1, [0., 0., 1., 1.]).unwrap(), [[0., 0., 0.], [0., 1., 0.], [1., 0., 0.], [1.; 3]]);
    let built = Model::of_surfaces("own", NurbsSurface::polynomial([line.clone(), line], corners)).unwrap();
    assert_eq!((built.file_format(), built.format()), (None, Format::Npy));
}

#[test]
fn a_reader_that_is_stopped_at_any_step_says_so() {
    let mut iges = Iges::default();
    saddle(&mut iges);
    let saddle = "1\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 1\n".to_owned();
    for (name, text) in [("pins.step", sample("pins.step")), ("a.igs", iges.text()), ("a.bpt", saddle)] {
        for faces in [false, true] {
            let read_until = |last: usize| {
                let calls = Arc::new(AtomicUsize::new(0));
                let counted = calls.clone();
                let monitor = Monitor::new(move |_| match counted.fetch_add(1, Relaxed) == last {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                });
                let options = ReadOptions::default().faces(faces).monitor(&monitor);
                (read_bytes(name, text.as_bytes(), &options).err().map(|error| error.kind()), calls.load(Relaxed))
            };
            let (fault, steps) = read_until(usize::MAX);
            assert!(fault.is_none() && steps > 0);
            (0..steps).for_each(|last| assert_eq!(read_until(last).0, Some(ErrorKind::Stopped), "{name} at {last}"));
        }
    }
}
