//! Running work while Python goes on, and stopping it when a signal's handler raises.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hodograph::jobs::Notice;
use hodograph::{Backend, Engine, Monitor, Result};
use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::engines::lock;
use crate::errors::{raised, raised_here, warn};
use crate::process::{Process, Purpose};

/// How often a waiting call lets Python handle signals.
const PATIENCE: Duration = Duration::from_millis(50);

/// How many threads are wanted, or 0 for all, and whether it is the main thread that wants them.
#[derive(Clone, Copy, FromPyObject)]
pub struct Caller(usize, bool);

impl Caller {
    pub fn current(py: Python<'_>) -> PyResult<Self> {
        py.import("hodograph._calls")?.call_method1("caller", (py.None(),))?.extract()
    }
}

pub struct Call {
    pub process: &'static Process,
    /// All that may use rayon must be installed in it.
    pub pool: Arc<ThreadPool>,
    pub monitor: Monitor,
    notices: Mutex<Vec<Notice>>,
    caller: Caller,
}

impl Call {
    /// It becomes a warning once the call is over.
    pub fn tell(&self, notice: Notice) {
        lock(&self.notices).push(notice);
    }

    /// Runs `work`, which may use a graphics driver.
    pub fn with_driver<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let engines = &self.process.engines;
        engines.visit(&self.monitor, || match engines.is_ending() && !self.caller.1 {
            // The process will not wait for a daemon thread.
            true => Err(io::Error::other("the interpreter is shutting down").into()),
            false => work(),
        })
    }

    /// Runs `work`, which reads no file, on that backend.
    pub fn with_engine<T: Send>(&self, backend: Backend, work: impl FnOnce(&Engine) -> Result<T> + Send) -> Result<T> {
        let (engines, Caller(threads, is_main)) = (&self.process.engines, self.caller);
        // A driver that the parent has loaded need not work after a fork, so it is tried only when it is asked for.
        let shuns_driver = self.process.is_forked || engines.is_ending();
        match if backend == Backend::Auto && shuns_driver { Backend::Cpu } else { backend } {
            own @ (Backend::Cpu | Backend::Reference) => {
                self.pool.install(|| work(&Engine::new(own)?.with_monitor(&self.monitor)))
            }
            own => self.with_driver(|| {
                let pool =
                    self.process.pool(threads, Purpose { is_main, has_driver: true }).map_err(io::Error::other)?;
                let engine = engines.engine(own, &self.monitor)?;
                pool.install(|| work(&engine))
            }),
        }
    }
}

/// Runs `work` on a thread of its own, and waits for it without the GIL. If a signal's handler raises, so does this at
/// once, and the work, which owns all that it reads, stops at its next step.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    caller @ Caller(threads, is_main): Caller,
    work: impl FnOnce(&Call) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let no_threads = |error: &dyn std::error::Error| raised_here(py, "limit", format!("cannot start threads: {error}"));
    let (process, (sender, mut receiver)) = (Process::current(py), channel());
    let purpose = Purpose { is_main, has_driver: false };
    let pool = process.pool(threads, purpose).map_err(|error| no_threads(&error))?;
    let call = Arc::new(Call { process, pool, monitor: Monitor::default(), notices: Mutex::default(), caller });
    let own = call.clone();
    let send = move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&own)))));
    std::thread::Builder::new().name("hodograph".into()).spawn(send).map_err(|error| no_threads(&error))?;
    let ended = loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(PATIENCE)) {
            Ok(ended) => break ended,
            Err(RecvTimeoutError::Disconnected) => break Err(Box::new("the work was lost")),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| {
                call.monitor.stop();
                process.abandon_pool(purpose);
            })?,
        }
    };
    let notices = std::mem::take(&mut *lock(&call.notices));
    notices.into_iter().try_for_each(|notice| warn(py, notice))?;
    let result = ended.map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        raised_here(py, "bug", format!("a bug in hodograph: {}", text.unwrap_or("it panicked")))
    })?;
    result.map_err(|error| raised(py, error))
}
