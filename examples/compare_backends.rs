//! Runs one model on every backend, and compares their times and their cones.
//!
//! `cargo run --release --example compare_backends -- examples/models/jug.obj`

use std::error::Error;
use std::time::Instant;

use hodograph::formats::{ReadOptions, read};
use hodograph::{Backend, Engine, Outputs};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: compare_backends MODEL")?;
    let pieces: Vec<_> = read(path, &ReadOptions::default())?.into_pieces().collect();
    for backend in [Backend::Reference, Backend::Cpu, Backend::Gpu] {
        let Ok(engine) = Engine::new(backend).inspect_err(|error| println!("{backend:<9} {error}")) else { continue };
        // The first run compiles the kernels.
        let compile = engine.analyze(&pieces, Outputs::BOUNDS)?.stats().timings.compile;
        let start = Instant::now();
        let analysis = engine.analyze(&pieces, Outputs::BOUNDS)?;
        let time = start.elapsed();

        let angles: Vec<_> =
            analysis.iter().filter_map(|bounds| bounds.normal_cone()).map(|cone| cone.half_angle()).collect();
        let mean = (angles.iter().sum::<f64>() / angles.len().max(1) as f64).to_degrees();
        let redone = analysis.stats().redone_in_f64;
        println!(
            "{backend:<9} {time:>9.2?}  mean normal cone {mean:.4}°, {redone} redone in f64, {compile:.2?} compiling"
        );
    }
    Ok(())
}
