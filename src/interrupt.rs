//! Stopping long work from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

thread_local! {
    static WATCHED: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

/// A flag that stops the reading, analysing and meshing on the threads that watch it. Clones share the flag.
///
/// The work unwinds, with the `Interrupt` as its payload and no panic message, so no partial result can be taken for a
/// whole one. Engines stay usable. It is not for programs that abort on a panic: a [`Monitor`](crate::Monitor)
/// needs no unwinding and no pool, and is the better choice.
///
/// Most work is shared out to rayon's current pool, so run it in a pool whose threads all watch the flag, as below. The
/// threads of an engine [with its own](crate::Engine::with_threads) watch nothing. A flag stays raised.
///
/// ```
/// use std::panic::{AssertUnwindSafe, catch_unwind};
///
/// use hodograph::{Backend, Curve, Engine, Interrupt, Outputs};
///
/// let (engine, line) = (Engine::new(Backend::Cpu)?, [Curve::polynomial([[0.0; 3], [1.0; 3]])?]);
/// let interrupt = Interrupt::default();
/// let watched = interrupt.clone();
/// let pool = rayon::ThreadPoolBuilder::new().start_handler(move |_| watched.watch()).build().unwrap();
///
/// interrupt.raise();
/// let stopped = catch_unwind(AssertUnwindSafe(|| pool.install(|| engine.analyze(&line, Outputs::BOX))));
/// assert!(stopped.is_err_and(|payload| payload.is::<Interrupt>()));
/// assert_eq!(engine.analyze(&line, Outputs::BOX)?.len(), 1);
/// # Ok::<(), hodograph::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Has the current thread watch this flag from now on.
    pub fn watch(&self) {
        WATCHED.set(Some(self.clone()));
    }

    /// Stops the work at its next step, and all later work on those threads.
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    /// Unwinds if the flag that this thread watches is raised.
    pub(crate) fn check() {
        if let Some(raised) =
            WATCHED.with_borrow(|watched| watched.as_ref().filter(|flag| flag.0.load(Relaxed)).cloned())
        {
            std::panic::resume_unwind(Box::new(raised));
        }
    }
}
