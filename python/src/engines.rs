//! The engines that may have a graphics driver open, and the calls that are using them.
//!
//! No thread may be inside a driver while the process forks or ends. Dropping our reference to an engine is not enough
//! for that, since a call on another thread has one of its own. So closing keeps new calls out, and waits for the rest.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use hodograph::{Backend, Engine, Monitor, Result};

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub struct Engines {
    opened: Mutex<HashMap<Backend, Engine>>,
    gate: Mutex<Gate>,
    changed: Condvar,
}

#[derive(Default)]
struct Gate {
    /// The calls that may be inside a driver, each of which has a thread of its own.
    inside: HashMap<ThreadId, Monitor>,
    /// How many callers want it shut.
    holds: usize,
    is_ending: bool,
}

/// Lets a call out again, even if it panics.
struct Visit<'a>(&'a Engines);

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        lock(&self.0.gate).inside.remove(&thread::current().id());
        self.0.changed.notify_all();
    }
}

impl Engines {
    /// Runs `work`, which may use a driver, once the gate is open. It must not be called on a thread of a pool, which
    /// could take it up in the middle of another call's work and then wait for that call.
    pub fn visit<T>(&self, monitor: &Monitor, work: impl FnOnce() -> T) -> T {
        let waited = self.changed.wait_while(lock(&self.gate), |gate| gate.holds > 0);
        waited.unwrap_or_else(PoisonError::into_inner).inside.insert(thread::current().id(), monitor.clone());
        let _visit = Visit(self);
        work()
    }

    /// A handle on the backend's engine, which must not outlive the visit.
    pub fn engine(&self, backend: Backend, monitor: &Monitor) -> Result<Engine> {
        let mut opened = lock(&self.opened);
        if let Entry::Vacant(place) = opened.entry(backend) {
            place.insert(Engine::new(backend)?);
        }
        Ok(opened[&backend].with_monitor(monitor))
    }

    /// Shuts the gate until [`reopen`](Self::reopen), waits for the calls inside, and drops the engines.
    pub fn close(&self) {
        lock(&self.gate).holds += 1;
        drop(self.changed.wait_while(lock(&self.gate), |gate| !gate.inside.is_empty()));
        lock(&self.opened).clear();
    }

    pub fn reopen(&self) {
        let mut gate = lock(&self.gate);
        gate.holds = gate.holds.saturating_sub(1);
        self.changed.notify_all();
    }

    /// Stops the calls inside, since nobody is left to want their results.
    pub fn begin_ending(&self) {
        let mut gate = lock(&self.gate);
        gate.is_ending = true;
        gate.inside.values().for_each(Monitor::stop);
    }

    pub fn is_ending(&self) -> bool {
        lock(&self.gate).is_ending
    }
}
