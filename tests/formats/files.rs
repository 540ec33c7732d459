//! Files as people save them, and folders of them.

use std::fs;
use std::io::Write;

use hodograph::formats::{Format, ReadOptions, find_models, read};
use hodograph::{Bezier, ErrorKind};

use crate::check::*;

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn geometry(name: &str, bytes: &[u8]) -> Vec<Bezier> {
    read_all(name, bytes).into_pieces().map(Bezier::from).collect()
}

#[test]
fn encodings_line_endings_packing_and_names_change_nothing() {
    for name in SAMPLES {
        let text = sample(name).replace("pin", "pïn").replace("funnel", "fünnel").replace("pipe", "pïpe");
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let marked = format!("\u{feff}{text}");
        let variants = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            text.chars().map(|c| c as u8).collect(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            format!("\n{}\u{1a}", text.replace('\n', "  \n\n").replace("\\  \n", "\\")).into_bytes(),
            text.trim_end().into(),
            gzipped(text.as_bytes()),
        ];
        let expected = geometry(name, sample(name).as_bytes());
        for (index, variant) in variants.iter().enumerate() {
            for name in [name.to_owned(), format!("{name}.gz").to_uppercase(), "unnamed".to_owned()] {
                assert_eq!(geometry(&name, variant), expected, "variant {index} as {name}");
            }
        }
    }
}

#[test]
fn extensions() {
    assert_eq!(Format::of("dir.obj/Part.v2.STPZ"), Some(Format::Step));
    assert_eq!(Format::of("nets.NPY.gz"), Some(Format::Npy));
    assert_eq!([Format::of("step"), Format::of("notes.txt"), Format::of("a.gz")], [None; 3]);
}

#[test]
fn other_files_are_told_what_they_are() {
    assert_refused("a.txt", "shopping list", &["format", "STEP"]);
    assert_refused("a.stpz", b"PK\x03\x04...", &["ZIP"]);
    assert_refused("a.obj", b"\x64\x86\x03\0\0\0\0\x01", &["binary"]);
    assert_refused("a.step", "version https://git-lfs.github.com/spec/v1\n", &["LFS"]);
    assert_refused("a.stpz", &gzipped(sample("pins.step").as_bytes())[..200], &["gzip", "cut short"]);
    let error = read("absent.step", &ReadOptions::default()).unwrap_err();
    assert_eq!((error.kind(), error.file()), (ErrorKind::Io, Some("absent.step")));
}

#[test]
fn a_folder_gives_its_models_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    assert!(find_models(root).unwrap_err().to_string().contains("holds no"));
    fs::create_dir_all(root.join("b/deep")).unwrap();
    for name in ["z.IGS", "b/deep/a.step.gz", "a.bpt", "notes.txt", "._a.step", "broken.json"] {
        fs::write(root.join(name), "").unwrap();
    }
    fs::write(root.join("settings.json"), r#"{"theme": "dark"}"#).unwrap();
    fs::copy(sample_path("pipe.json"), root.join("b/pipe.json")).unwrap();
    #[cfg(unix)]
    for link in ["b/deep/up", "c"] {
        std::os::unix::fs::symlink(root.join("b"), root.join(link)).unwrap();
    }
    let expected = ["a.bpt", "b/deep/a.step.gz", "b/pipe.json", "broken.json", "z.IGS"].map(|name| root.join(name));
    assert_eq!(find_models(root).unwrap(), expected);
    assert_eq!(find_models(root.join("notes.txt")).unwrap(), [root.join("notes.txt")]);
    assert_eq!(find_models(root.join("absent")).unwrap_err().kind(), ErrorKind::Io);
}
