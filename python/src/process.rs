//! The threads and engines of this process.
//!
//! A forked child has its parent's memory and none of its threads. So all that has a thread is made again when the
//! process's number changes, what was inherited is never used or dropped, and rayon's global pool is never started.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use hodograph::Analysis;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::engines::{Engines, lock};

/// A thread that waits for others takes up any work of its pool, so work that must not wait for another's has its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Purpose {
    /// Ctrl-C does not stop the other threads' work.
    pub is_main: bool,
    /// Closing waits for such work, which therefore must never read a file: a pipe may have no writer.
    pub has_driver: bool,
}

#[derive(Default)]
pub struct Process {
    id: u32,
    pub is_forked: bool,
    /// Each with how many threads were asked for.
    pools: Mutex<HashMap<Purpose, (usize, Arc<ThreadPool>)>>,
    pub engines: Engines,
    /// The last results for an array, and the fields that they have.
    pub spare: Mutex<Option<(Vec<String>, Arc<Analysis>)>>,
}

impl Process {
    pub fn current(_holds_gil: Python<'_>) -> &'static Self {
        static CURRENT: Mutex<Option<&'static Process>> = Mutex::new(None);
        let (mut current, id) = (lock(&CURRENT), std::process::id());
        match *current {
            Some(own) if own.id == id => own,
            parent => current.insert(Box::leak(Self { id, is_forked: parent.is_some(), ..Self::default() }.into())),
        }
    }

    /// With so many `threads`, or with 0 one for each core.
    pub fn pool(&self, threads: usize, purpose: Purpose) -> Result<Arc<ThreadPool>, ThreadPoolBuildError> {
        let mut pools = lock(&self.pools);
        if pools.get(&purpose).is_none_or(|(asked, _)| *asked != threads) {
            let made = ThreadPoolBuilder::new().num_threads(threads).thread_name(|_| "hodograph".into()).build()?;
            pools.insert(purpose, (threads, made.into()));
        }
        Ok(pools[&purpose].1.clone())
    }

    /// Work that was interrupted may be stuck in reading a pipe, so the next call gets other threads.
    pub fn abandon_pool(&self, purpose: Purpose) {
        lock(&self.pools).remove(&purpose);
    }
}

/// Waits for the calls that may be using a graphics driver, and drops the engines. Later calls open them again.
#[pyfunction]
pub fn close(py: Python<'_>) {
    before_fork(py);
    after_fork(py);
}

/// The same, but later calls wait for [`after_fork`].
#[pyfunction]
pub fn before_fork(py: Python<'_>) {
    let process = Process::current(py);
    py.detach(|| process.engines.close());
}

#[pyfunction]
pub fn after_fork(py: Python<'_>) {
    Process::current(py).engines.reopen();
}

/// The same as [`close`], but it stops those calls, which only daemon threads and interrupted work can still be in.
#[pyfunction]
pub fn before_exit(py: Python<'_>) {
    Process::current(py).engines.begin_ending();
    close(py);
}
