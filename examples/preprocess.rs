//! Preprocesses a folder of CAD files: for each part, a file of culling records and a draft check.
//!
//! `cargo run --release --example preprocess -- MODELS OUT_FOLDER`

use std::error::Error;
use std::path::Path;

use hodograph::formats::{ReadOptions, find_models, read};
use hodograph::{Backend, Engine, Facing, Outputs, Refinement};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, models, out] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: preprocess MODELS OUT_FOLDER".into());
    };
    std::fs::create_dir_all(out)?;
    let engine = Engine::new(Backend::Auto)?;
    for (number, path) in find_models(models)?.iter().enumerate() {
        // One bad file should not lose the others.
        if let Err(error) = preprocess(&engine, path, &Path::new(out).join(number.to_string())) {
            eprintln!("skipped: {error}");
        }
    }
    Ok(())
}

fn preprocess(engine: &Engine, path: &Path, stem: &Path) -> Result<(), Box<dyn Error>> {
    let model = read(path, &ReadOptions::default())?;
    model.skipped().iter().for_each(|error| eprintln!("skipped: {error}"));
    for (number, part) in model.parts().iter().enumerate() {
        let patches = part.pieces().iter().filter(|piece| !piece.bezier().is_curve()).cloned().collect();
        let refined = engine.refine(patches, Refinement::new(15f64.to_radians()), Outputs::NORMAL_CONE)?;
        let file = stem.with_extension(format!("{number}.records"));
        std::fs::write(&file, bytemuck::cast_slice(&engine.cull_records(&refined.pieces)?))?;

        let cones =
            refined.analysis.iter().filter(|bounds| !bounds.is_degenerate()).filter_map(|bounds| bounds.normal_cone());
        let upward = cones.filter(|cone| cone.facing([0.0, 0.0, 1.0]) == Facing::Toward).count();
        let (name, pieces, placements) = (part.name(), refined.pieces.len(), part.placements().len());
        println!("{}: {name}, placed {placements}×: {pieces} pieces, {upward} certain to face up", file.display());
    }
    Ok(())
}
