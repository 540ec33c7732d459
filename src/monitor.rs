//! Watching long work, and stopping it with no unwinding.

use std::fmt;
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::error::{Error, ErrorKind, Result};
use crate::interrupt::Interrupt;

/// Hears how far long work has got, and can stop it. Clones share one flag and one hook.
///
/// Work that is stopped returns [`ErrorKind::Stopped`] at its next step, and never a partial result. Nothing unwinds,
/// and engines stay usable. A monitor stays stopped, so make one for each thing that may be stopped by itself.
#[derive(Clone, Default)]
pub struct Monitor(Arc<Shared>);

type Hook = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

#[derive(Default)]
struct Shared {
    is_stopped: AtomicBool,
    hook: Option<Box<Hook>>,
}

/// What long work is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Reading a file. It counts control points and references, and has no total.
    Reading,
    /// Finding the faces of a part from their loops. It counts faces.
    Trimming,
    /// Meshing a model. It counts faces.
    Meshing,
    /// Computing a job's rows. It counts rows, or for meshes models, and its total is an estimate until the end.
    Rows,
}

/// How far one stage of one model or job has got. Where several are worked on at once, their reports mingle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done.
    pub stage: Stage,
    /// How many of the things that the stage counts are done.
    pub done: u64,
    /// How many there are, if that is known.
    pub total: Option<u64>,
}

impl Monitor {
    /// A monitor that calls `hook` at each step, and stops if that breaks. It is called often, and from any thread that
    /// does the work, so it should be quick.
    pub fn new(hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Arc::new(Shared { is_stopped: AtomicBool::new(false), hook: Some(Box::new(hook)) }))
    }

    /// Stops the work at its next step, from any thread.
    pub fn stop(&self) {
        self.0.is_stopped.store(true, Relaxed);
    }

    /// Whether [`stop`](Self::stop) was called, or the hook broke.
    pub fn is_stopped(&self) -> bool {
        self.0.is_stopped.load(Relaxed)
    }

    /// Fails if the work is to stop.
    ///
    /// Inner loops may give up with any result once this fails, and their callers may even swallow the error: the flag
    /// stays raised, and every public call checks it once more before it returns.
    pub(crate) fn check(&self) -> Result<()> {
        Interrupt::check();
        if self.is_stopped() { Err(Error::new(ErrorKind::Stopped, "the work was stopped")) } else { Ok(()) }
    }

    /// Begins a stage.
    pub(crate) fn stage(&self, stage: Stage, total: Option<usize>) -> Steps {
        Steps { monitor: self.clone(), stage, done: AtomicU64::new(0), total: total.map(|total| total as u64) }
    }
}

/// The count of one stage, which threads share.
#[derive(Debug)]
pub(crate) struct Steps {
    monitor: Monitor,
    stage: Stage,
    done: AtomicU64,
    total: Option<u64>,
}

impl Steps {
    /// Reports that `count` more are done, and fails if the work is to stop.
    pub fn advance(&self, count: usize) -> Result<()> {
        self.report(count, |_| self.total)
    }

    /// The same, where all that is known of the total is the share of it that is now done.
    #[cfg(feature = "formats")]
    pub fn advance_to(&self, count: usize, share: f64) -> Result<()> {
        self.report(count, |done| (share > 0.0).then(|| (done as f64 / share.min(1.0)).round() as u64))
    }

    fn report(&self, count: usize, total: impl Fn(u64) -> Option<u64>) -> Result<()> {
        if let Some(hook) = self.monitor.0.hook.as_ref().filter(|_| !self.monitor.is_stopped()) {
            let done = self.done.fetch_add(count as u64, Relaxed) + count as u64;
            if hook(Progress { stage: self.stage, done, total: total(done) }).is_break() {
                self.monitor.stop();
            }
        }
        self.monitor.check()
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("is_stopped", &self.is_stopped()).finish_non_exhaustive()
    }
}

/// All are equal, since none changes a result. So options that hold one compare by their choices alone.
impl PartialEq for Monitor {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Monitor {}

// A panic cannot leave the flag half set, and the hook's state is its own.
impl UnwindSafe for Monitor {}
impl RefUnwindSafe for Monitor {}
