//! The whole command, from file to file.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use hodograph::Patch;

use crate::support::Result;

pub const HODOGRAPH: &str = env!("CARGO_BIN_EXE_hodograph");

/// Writes `count` bicubics as f64.
pub fn write_npy(path: &Path, patches: impl Iterator<Item = Patch>, count: usize) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({count}, 4, 4, 4), }}");
    file.write_all(&[b"\x93NUMPY\x01\x00\x76\x00", format!("{header:<117}\n").as_bytes()].concat())?;
    for patch in patches.take(count) {
        let values = patch.points().zip(patch.weights()).flat_map(|(point, weight)| point.extend(weight).to_array());
        values.map(f64::to_le_bytes).try_for_each(|bytes| file.write_all(&bytes))?;
    }
    // Writing it back must not be going on while the command is timed.
    Ok(file.into_inner()?.sync_all()?)
}

/// The least seconds of three runs of `analyze` to a new .npy file, and where /proc tells, the most megabytes resident.
pub fn analyze(input: &Path, folder: &Path) -> Result<(f64, f64)> {
    let (output, mut seconds, mut kilobytes) = (folder.join("rows.npy"), f64::INFINITY, 0.0f64);
    for _ in 0..3 {
        let start = Instant::now();
        let mut child =
            Command::new(HODOGRAPH).arg("analyze").arg(input).arg("-o").arg(&output).stdout(Stdio::null()).spawn()?;
        while child.try_wait()?.is_none() {
            let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let peak =
                status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
            kilobytes = kilobytes.max(peak.unwrap_or(0.0));
            std::thread::sleep((start.elapsed() / 100).max(Duration::from_micros(200)));
        }
        seconds = seconds.min(start.elapsed().as_secs_f64());
        // It is not there if the command failed.
        fs::remove_file(&output)?;
    }
    Ok((seconds, kilobytes / 1000.0))
}
