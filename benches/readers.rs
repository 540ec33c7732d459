//! Measures the readers on one core, on generated files of two sizes ten times apart.
//!
//! `cargo bench --bench readers -- FILE...` measures those files instead. Each file is read in a
//! process of its own, so that the peak memory is that file's. Memory is reported only on Linux.

#[allow(dead_code)]
#[path = "../tests/formats/iges_writer.rs"]
mod iges_writer;
#[allow(dead_code)]
#[path = "../tests/formats/step_writer.rs"]
mod step_writer;

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use hodograph::formats::{Format, NpyReader, ReadOptions, read};
use hodograph::glam::{DAffine3, DVec2, DVec3};
use iges_writer::Iges;
use step_writer::Step;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const MEASURE: &str = "--measure";
const RUNS: usize = 5;

fn main() -> Outcome {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, file] = &arguments[..]
        && flag == MEASURE
    {
        return measure(Path::new(file));
    }
    println!("{:32} {:>8} {:>9} {:>9} {:>7} {:>9} {:>8}", "file", "MB", "pieces", "ms", "MB/s", "ns/piece", "peak MB");
    if !arguments.is_empty() {
        return arguments.iter().try_for_each(|file| measure_apart(Path::new(file)));
    }
    let folder = tempfile::tempdir()?;
    for (extension, generate) in [("step", step as fn(usize) -> Vec<u8>), ("igs", iges), ("npy", npy)] {
        for scale in [1, 10] {
            let path = folder.path().join(format!("x{scale}.{extension}"));
            std::fs::write(&path, generate(scale))?;
            measure_apart(&path)?;
            std::fs::remove_file(&path)?;
        }
    }
    Ok(())
}

fn measure_apart(path: &Path) -> Outcome {
    let status = Command::new(std::env::current_exe()?).arg(MEASURE).arg(path).status()?;
    if status.success() { Ok(()) } else { Err(format!("{} could not be read", path.display()).into()) }
}

/// Prints the best of several runs, each from the path to the last placed piece.
fn measure(path: &Path) -> Outcome {
    let (mut seconds, mut pieces, mut peak) = (f64::INFINITY, 0, None);
    for _ in 0..RUNS {
        let start = Instant::now();
        pieces = count_pieces(path)?;
        seconds = seconds.min(start.elapsed().as_secs_f64());
        peak = peak.or_else(peak_megabytes);
    }
    let (name, megabytes) =
        (path.file_name().unwrap_or_default().to_string_lossy(), path.metadata()?.len() as f64 / 1e6);
    let (rate, each) = (megabytes / seconds, seconds * 1e9 / pieces as f64);
    let peak = peak.map_or("-".to_owned(), |peak| format!("{peak:.0}"));
    println!("{name:32} {megabytes:8.2} {pieces:9} {:9.1} {rate:7.0} {each:9.0} {peak:>8}", seconds * 1e3);
    Ok(())
}

fn count_pieces(path: &Path) -> Outcome<usize> {
    let options = ReadOptions::default();
    if Format::of(path) == Some(Format::Npy) {
        return NpyReader::open(path, &options)?.try_fold(0, |count, piece| Ok(black_box(piece).map(|_| count + 1)?));
    }
    let model = read(path, &options)?;
    match model.skipped().first() {
        Some(error) => Err(error.clone().into()),
        None => Ok(model.into_pieces().map(black_box).count()),
    }
}

fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

/// A different place for each copy, with numbers as long as real files have.
fn place(copy: usize) -> DAffine3 {
    DAffine3::from_rotation_x(copy as f64) * DAffine3::from_translation(DVec3::splat(copy as f64 / 7.0))
}

fn wavy(frame: DAffine3) -> impl Fn(usize, usize) -> DVec3 {
    move |i, j| frame.transform_point3(DVec3::new(i as f64, j as f64, ((i * j) as f64).sin()))
}

/// Equal numbers of faces on planes, cylinders, tori and bicubic splines.
fn step(scale: usize) -> Vec<u8> {
    let (mut step, mut faces) = (Step::default(), Vec::new());
    type Shape = fn(f64, f64) -> DVec3;
    let shapes: [(_, _, Shape); 3] = [
        ("PLANE", "", |u, v| DVec3::new(u, v, 0.0)),
        ("CYLINDRICAL_SURFACE", "2.", |u, v| (2.0 * DVec2::from_angle(u)).extend(v)),
        ("TOROIDAL_SURFACE", "5.,1.", |u, v| ((5.0 + v.cos()) * DVec2::from_angle(u)).extend(v.sin())),
    ];
    for frame in (0..1000 * scale).map(place) {
        for (name, sizes, shape) in shapes {
            let bound = step.rectangle(|u, v| frame.transform_point3(shape(u, v)), [[0.3, 3.0], [0.1, 1.2]], true);
            let surface = step.placed(name, frame, sizes);
            faces.push(step.face(&surface, &[bound], true));
        }
        let net = step.net([6, 6], wavy(frame));
        let surface = step.add(format!("QUASI_UNIFORM_SURFACE('',3,3,{net},.UNSPECIFIED.,.F.,.F.,.F.)"));
        faces.push(step.face(&surface, &[], true));
    }
    let sheet = step.sheet(&faces);
    step.finish(&[sheet]).into_bytes()
}

/// Equal numbers of trimmed planes, surfaces of revolution and bicubic splines.
fn iges(scale: usize) -> Vec<u8> {
    let mut iges = Iges::default();
    for frame in (0..2500 * scale).map(place) {
        let (matrix, rim) = (iges.matrix(frame, 0), iges.arc(frame, 3.0, [1.0, 1.0]));
        let axis = iges.line(frame.transform_point3(5.0 * DVec3::X), frame.transform_point3(DVec3::new(5.0, 1.0, 0.0)));
        let plane = iges.add_with(108, 0, matrix, "0,0,1,0,0,0,0,0,0");
        for surface in [plane, iges.add(120, format!("{axis},{rim},0.,1.5")), iges.uniform_surface(3, 6, wavy(frame))] {
            iges.trimmed(surface, &[rim]);
        }
    }
    iges.text().into_bytes()
}

/// Rational bicubics in f32.
fn npy(scale: usize) -> Vec<u8> {
    let count = 200_000 * scale;
    let header = format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({count}, 4, 4, 4), }}\n");
    let mut bytes = [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()].concat();
    let mut random = fastrand::Rng::with_seed(1);
    bytes.extend((0..64 * count).flat_map(|_| (0.5 + random.f32()).to_le_bytes()));
    bytes
}
