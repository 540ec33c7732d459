//! Standard error: notes, and on a terminal a line of progress.

use std::fmt::Display;
use std::io::{IsTerminal, Write, stderr};
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::words::{counted, printable};
use crate::{Monitor, Progress, Stage};

const FIRST_AFTER: Duration = Duration::from_millis(500);
const THEN_EVERY: Duration = Duration::from_millis(100);

static IS_SHOWN: AtomicBool = AtomicBool::new(false);

// If standard error cannot be written to, there is nowhere left to say so.
fn write(text: &str) {
    let _ = stderr().write_all(text.as_bytes());
}

pub fn clear() {
    if IS_SHOWN.swap(false, Ordering::Relaxed) {
        write("\r\x1b[K");
    }
}

pub fn note(text: impl Display) {
    clear();
    write(&format!("{}\n", printable(&text.to_string())));
}

fn percent(Progress { done, total, .. }: Progress) -> String {
    total.map_or(String::new(), |total| format!("{:3.0}%", 100.0 * done as f64 / total.max(1) as f64))
}

/// Shows how far a job's rows have got, each of which is a `noun`, and what it is doing meanwhile.
pub fn monitor(noun: &'static str) -> Monitor {
    if !stderr().is_terminal() {
        return Monitor::default();
    }
    let start = Instant::now();
    let state = Mutex::new((start + FIRST_AFTER, None));
    Monitor::new(move |progress| {
        // Rows are reported seldom, and none may be lost. The other stages report too often to wait for each other.
        let state = if progress.stage == Stage::Rows { state.lock().ok() } else { state.try_lock().ok() };
        let Some(mut state) = state else { return ControlFlow::Continue(()) };
        let (next, rows) = &mut *state;
        let doing = match progress.stage {
            Stage::Reading => ": reading".into(),
            Stage::Trimming => format!(": trimming {}", percent(progress)),
            Stage::Meshing => format!(": meshing {}", percent(progress)),
            Stage::Rows => {
                *rows = Some(progress);
                String::new()
            }
        };
        if Instant::now() >= *next {
            *next = Instant::now() + THEN_EVERY;
            let (share, done) = rows.map_or(("  0%".into(), 0), |rows| (percent(rows), rows.done as usize));
            IS_SHOWN.store(true, Ordering::Relaxed);
            write(&format!("\r\x1b[K{share}  {}, {} s{doing}", counted(done, noun), start.elapsed().as_secs()));
        }
        ControlFlow::Continue(())
    })
}
