//! Temporary files, which are removed however the command ends.
//!
//! An error drops them. An interrupt, and the abort that follows a failed allocation, remove them on the way out.
//! Nothing can be done in a process that the kernel kills for its memory, so a second process outlives it.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, Once, OnceLock, PoisonError};

use tempfile::TempPath;

const PREFIX: &str = ".hodograph-";

/// The only argument of the second process.
const SWEEP: &str = "--remove-temporary-files-after-exit";

struct Made {
    paths: Vec<PathBuf>,
    sweeper: Option<Child>,
}

static MADE: Mutex<Made> = Mutex::new(Made { paths: Vec::new(), sweeper: None });

static LAUNCHER: OnceLock<Vec<OsString>> = OnceLock::new();

/// Says which program, with which first arguments, is this command.
pub fn start_sweeper_with(launcher: Vec<OsString>) {
    LAUNCHER.get_or_init(|| launcher);
}

fn made() -> MutexGuard<'static, Made> {
    MADE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A new file in `folder`, whose path is absolute.
pub fn create_in(folder: &Path) -> io::Result<(File, TempPath)> {
    static GUARDS: Once = Once::new();
    GUARDS.call_once(|| {
        super::signals::handle(remove_all, remove_all_without_waiting);
        made().sweeper = start_sweeper().ok();
    });
    let mut made = made();
    let (file, path) =
        tempfile::Builder::new().prefix(PREFIX).make_in(folder, |path| File::create_new(path))?.into_parts();
    made.paths.push(path.to_path_buf());
    if let Some(input) = made.sweeper.as_mut().and_then(|sweeper| sweeper.stdin.as_mut()) {
        // Without the sweeper an output is still never partial.
        let _ = input.write_all(&[path.as_os_str().as_encoded_bytes(), b"\0"].concat());
    }
    Ok((file, path))
}

/// The lock is never given back, so that no file is made between this and the exit.
fn remove_all() {
    let made = made();
    made.paths.iter().for_each(|path| drop(fs::remove_file(path)));
    std::mem::forget(made);
}

/// For a signal handler. The standard library passes a short path to the system without allocating.
fn remove_all_without_waiting() {
    const SHORT_PATH: usize = 256;
    if let Ok(made) = MADE.try_lock() {
        let short = made.paths.iter().filter(|path| path.as_os_str().len() < SHORT_PATH);
        short.for_each(|path| drop(fs::remove_file(path)));
    }
}

fn start_sweeper() -> io::Result<Child> {
    if cfg!(not(unix)) {
        return Err(io::ErrorKind::Unsupported.into());
    }
    let (program, first) = LAUNCHER.get().and_then(|all| all.split_first()).ok_or(io::ErrorKind::NotFound)?;
    let mut command = Command::new(program);
    // A signal to the command's whole group must not reach it.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command.args(first).arg(SWEEP).stdin(Stdio::piped()).stdout(Stdio::null()).spawn()
}

/// If this is the second process, does its work: reads paths until the command is gone, and removes what is left.
pub fn sweep_if_asked(arguments: &[OsString]) -> bool {
    let is_asked = arguments.get(1).is_some_and(|first| first == SWEEP);
    #[cfg(unix)]
    if is_asked {
        use std::io::BufRead;
        use std::os::unix::ffi::OsStringExt;
        let paths: Vec<_> = io::stdin().lock().split(0).map_while(Result::ok).map(OsString::from_vec).collect();
        let is_ours =
            |path: &&Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(PREFIX.as_bytes()));
        paths.iter().map(Path::new).filter(is_ours).for_each(|path| drop(fs::remove_file(path)));
    }
    is_asked
}

/// Ends the second process, so that it is not left to whatever adopts orphans.
pub fn finish() {
    if let Some(mut sweeper) = made().sweeper.take() {
        let _ = sweeper.wait();
    }
}
