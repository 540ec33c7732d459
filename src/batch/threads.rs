//! The threads that share a batch.

use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;

use super::{Selection, Stats};
use crate::{Error, Result};

/// Rayon's current pool, or one of a given size.
#[derive(Clone, Default)]
pub(crate) struct Threads(Option<Arc<rayon::ThreadPool>>);

/// Each run sorts its own rows into lanes, so shorter ones would leave lanes empty.
const SHORTEST_RUN: usize = 256;
const LONGEST_RUN: usize = 16_384;

const MAX_THREADS: usize = 4096;

impl Threads {
    pub fn new(count: usize) -> Result<Self> {
        if !(1..=MAX_THREADS).contains(&count) {
            return Err(Error::invalid(format!("the number of threads must be from 1 to {MAX_THREADS}, not {count}")));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
        pool.map(|pool| Self(Some(pool.into())))
            .map_err(|error| Error::limit(format!("cannot start {count} threads: {error}")))
    }

    pub fn count(&self) -> usize {
        self.0.as_deref().map_or_else(rayon::current_num_threads, rayon::ThreadPool::current_num_threads)
    }

    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// How many of `rows` to give a thread at a time: few enough that all finish together.
    pub fn run_length(&self, rows: usize) -> usize {
        (rows / (16 * self.count())).clamp(SHORTEST_RUN, LONGEST_RUN)
    }

    /// Runs `work` on this thread, and what it spawns on the pool's.
    #[cfg(feature = "gpu")]
    pub fn in_place_scope<'s>(&self, work: impl FnOnce(&rayon::Scope<'s>)) {
        match &self.0 {
            Some(pool) => pool.in_place_scope(work),
            None => rayon::in_place_scope(work),
        }
    }

    /// Has `fill` do every row of each run. A single run is not worth waking a thread for.
    pub fn on_cpu<R: Send>(
        &self,
        runs: Vec<R>,
        len: impl Fn(&R) -> usize + Sync,
        fill: &(impl Fn(&mut R, Selection<'_>) + Sync),
    ) -> Stats {
        let (start, mut stats) = (Instant::now(), Stats { on_cpu: runs.iter().map(&len).sum(), ..Stats::default() });
        let work = |mut run: R| {
            let all = Selection::All(len(&run));
            fill(&mut run, all);
        };
        match runs.len() {
            0 | 1 => runs.into_iter().for_each(work),
            _ => self.install(|| runs.into_par_iter().with_max_len(1).for_each(work)),
        }
        stats.timings.compute = start.elapsed();
        stats
    }
}
