//! What the benchmarks share.

pub mod deviation;

use std::path::{Path, PathBuf};
use std::time::Instant;

use hodograph::Patch;
use hodograph::formats::{ReadOptions, find_models, read};

/// Any failure ends a benchmark.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The paths on the command line.
pub fn arguments() -> Vec<PathBuf> {
    std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).map(PathBuf::from).collect()
}

/// The same, or the sample model if there are none.
pub fn models() -> Vec<PathBuf> {
    let sample = || vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/models/jug.obj")];
    Some(arguments()).filter(|paths| !paths.is_empty()).unwrap_or_else(sample)
}

/// The patches of a model, or of those in a folder.
pub fn patches(path: &Path) -> Result<Vec<Patch>> {
    let mut patches = Vec::new();
    for file in find_models(path)? {
        patches
            .extend(read(file, &ReadOptions::default())?.into_pieces().filter_map(|piece| piece.bezier().to_patch()));
    }
    if patches.is_empty() { Err(format!("{} has no patches", path.display()).into()) } else { Ok(patches) }
}

/// How long `work` takes, and its result.
pub fn seconds<T>(work: impl FnOnce() -> hodograph::Result<T>) -> Result<(f64, T)> {
    let start = Instant::now();
    let result = work()?;
    Ok((start.elapsed().as_secs_f64(), result))
}

/// NaN if there are no values.
pub fn percentile(values: &[f64], share: f64) -> f64 {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    values.get((share * values.len().saturating_sub(1) as f64).round() as usize).copied().unwrap_or(f64::NAN)
}
