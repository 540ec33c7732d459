//! Building and running `sisl.c`.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use hodograph::{Cone, Patch};

use crate::support::Result;

/// The peer, with a set of patches.
pub struct Sisl {
    program: PathBuf,
    patches: PathBuf,
}

/// `None` if there is no C compiler or no SISL.
pub fn build(folder: &Path) -> Option<PathBuf> {
    let (program, source) = (folder.join("sisl"), concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peer/sisl.c"));
    let built = Command::new("cc").args(["-O2", source, "-lsisl", "-lm", "-o"]).arg(&program).status();
    built.is_ok_and(|status| status.success()).then_some(program)
}

impl Sisl {
    pub fn new(program: &Path, patches: &[Patch]) -> Result<Self> {
        let path = program.with_file_name("patches");
        let mut file = BufWriter::new(File::create(&path)?);
        file.write_all(&(patches.len() as f64).to_ne_bytes())?;
        for patch in patches {
            let ([m, n], width) = (patch.degrees(), if patch.is_polynomial() { 3 } else { 4 });
            let weight = |weight: f64| if width == 3 { 1.0 } else { weight };
            let points: Vec<_> = patch
                .points()
                .zip(patch.weights())
                .map(|(point, w)| (point.extend(1.0) * weight(w)).to_array())
                .collect();
            file.write_all(bytemuck::cast_slice(&[m, n, width].map(|count| count as f64)))?;
            for k in 0..points.len() {
                file.write_all(bytemuck::cast_slice(&points[k % (m + 1) * (n + 1) + k / (m + 1)][..width]))?;
            }
        }
        file.flush()?;
        Ok(Self { program: program.into(), patches: path })
    }

    fn run(&self, grid: Option<usize>) -> Result<(f64, Vec<f64>)> {
        let output = Command::new(&self.program).arg(&self.patches).args(grid.map(|grid| grid.to_string())).output()?;
        match bytemuck::pod_collect_to_vec(&output.stdout).split_first() {
            Some((&seconds, values)) if output.status.success() => Ok((seconds, values.into())),
            _ => Err(format!("the peer failed: {}", String::from_utf8_lossy(&output.stderr)).into()),
        }
    }

    /// The seconds in `s1990`, and its cones.
    pub fn cones(&self) -> Result<(f64, Vec<Cone>)> {
        let cone = |cone: &[f64]| Cone::new([cone[0], cone[1], cone[2]], cone[3]).unwrap_or(Cone::ANY);
        self.run(None).map(|(seconds, values)| (seconds, values.chunks(4).map(cone).collect()))
    }

    /// The seconds in `s2500`, and the Gaussian curvature at each patch's last corner.
    pub fn curvatures(&self, grid: usize) -> Result<(f64, Vec<f64>)> {
        self.run(Some(grid))
    }
}
