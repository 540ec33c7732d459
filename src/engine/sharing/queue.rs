//! One queue of runs, from which the GPU and the CPU both draw.
//!
//! Each thread takes whichever step is most pressing: landing what the device has finished, giving it more, or
//! computing a run itself. So the device is fed first, and whichever is faster takes more.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::batch::{Selection, Threads};
use crate::gpu::{Flight, Gpu, Run, Task, lock};
use crate::{Error, Monitor, Stats};

/// Flights hold buffers, and a device is kept busy by far fewer than this.
const MAX_FLIGHTS: usize = 16;

/// How long a thread with nothing to compute rests before it looks at the last flights again.
const PAUSE: Duration = Duration::from_micros(50);

/// Who takes runs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Takers {
    /// The CPU does only what the GPU leaves, and a failure of the device ends the work.
    Gpu,
    /// Nothing waits for a compiler or for a slow device, and after a failure the CPU does the rest.
    Both,
}

pub(crate) struct Queue<'e, R, F> {
    gpu: &'e Gpu,
    threads: &'e Threads,
    monitor: &'e Monitor,
    thread_count: usize,
    task: Task,
    takers: Takers,
    on_cpu: &'e F,
    state: Mutex<State<R>>,
}

struct State<R> {
    waiting: VecDeque<R>,
    /// The oldest first, each with the time of its last submission.
    flying: VecDeque<(Flight<R>, Instant)>,
    /// Those that are flying or in a thread's hands.
    flights: usize,
    workers: usize,
    /// How long the CPU took over its last run. A flight is waited for that long at the most.
    cpu_run: Duration,
    stats: Stats,
    failure: Option<Error>,
}

enum Step<R> {
    Advance(Flight<R>),
    Compute(R),
    Recall(Flight<R>),
    Pause,
}

impl<'a, 'e, R: Run<'a>, F: Fn(&mut R, Selection<'_>) + Sync> Queue<'e, R, F> {
    pub fn new(
        gpu: &'e Gpu,
        threads: &'e Threads,
        monitor: &'e Monitor,
        task: Task,
        takers: Takers,
        runs: VecDeque<R>,
        on_cpu: &'e F,
    ) -> Self {
        let state = State {
            waiting: runs,
            flying: VecDeque::new(),
            flights: 0,
            workers: 0,
            cpu_run: Duration::from_millis(1),
            stats: Stats::default(),
            failure: None,
        };
        Self { gpu, threads, monitor, thread_count: threads.count(), task, takers, on_cpu, state: Mutex::new(state) }
    }

    /// Does every run, yielding whenever all that is left is on the device. Also gives the device's failure, if any.
    ///
    /// Once the monitor is stopped, the runs that are left are dropped, even in mid-air.
    pub async fn drain(self) -> (Stats, Option<Error>) {
        loop {
            lock(&self.state).workers = 1;
            self.threads.in_place_scope(|scope| self.work(scope));
            let oldest = {
                let mut state = lock(&self.state);
                match state.flying.front().and_then(|(flight, _)| flight.ticket()) {
                    Some(ticket) if state.failure.is_none() && !self.monitor.is_stopped() => ticket.clone(),
                    _ => return (std::mem::take(&mut state.stats), state.failure.take()),
                }
            };
            oldest.done().await;
        }
    }

    fn work<'s>(&'s self, scope: &rayon::Scope<'s>) {
        loop {
            let mut state = lock(&self.state);
            let Some(step) = self.next_step(&mut state) else { return state.workers -= 1 };
            // A helper that finds nothing to do ends at once.
            let has_landed = |(flight, _): &(Flight<R>, _)| flight.ticket().is_some_and(|ticket| ticket.is_done());
            let has_more =
                self.takers == Takers::Both || self.may_launch(&state) || state.flying.iter().any(has_landed);
            if has_more && state.workers < self.thread_count && !matches!(step, Step::Pause) {
                state.workers += 1;
                scope.spawn(|scope| self.work(scope));
            }
            drop(state);
            self.take(step);
        }
    }

    fn may_launch(&self, state: &State<R>) -> bool {
        // The last runs would be recalled before they had landed.
        let (kept_back, abandoned) = match self.takers {
            Takers::Gpu => (0, 0),
            Takers::Both => (1, self.gpu.device.abandoned_submissions()),
        };
        let has_room = state.flights + abandoned < (self.thread_count + 2).min(MAX_FLIGHTS);
        has_room && state.waiting.len() > kept_back && state.failure.is_none()
    }

    fn next_step(&self, state: &mut State<R>) -> Option<Step<R>> {
        if self.monitor.is_stopped() {
            return None;
        }
        let landed = state.flying.iter().position(|(flight, _)| flight.ticket().is_some_and(|ticket| ticket.is_done()));
        if let Some(at) = landed.filter(|_| state.failure.is_none()) {
            return state.flying.remove(at).map(|(flight, _)| Step::Advance(flight));
        } else if self.may_launch(state) {
            state.flights += 1;
            return state.waiting.pop_front().map(|run| Step::Advance(Flight::new(run)));
        } else if self.takers == Takers::Gpu {
            return None;
        } else if let Some(run) = state.waiting.pop_front() {
            return Some(Step::Compute(run));
        }
        // If the oldest is overdue, the newest is the least likely to land soon.
        match state.flying.front()?.1.elapsed() > state.cpu_run || state.failure.is_some() {
            true => state.flying.pop_back().map(|(flight, _)| Step::Recall(flight)),
            false => Some(Step::Pause),
        }
    }

    fn take(&self, step: Step<R>) {
        match step {
            Step::Advance(mut flight) => match flight.advance(self.gpu, self.task, self.takers == Takers::Gpu) {
                Ok(()) if flight.ticket().is_some() => lock(&self.state).flying.push_back((flight, Instant::now())),
                Ok(()) => self.finish(flight),
                Err(error) => {
                    lock(&self.state).failure.get_or_insert(error);
                    if self.takers == Takers::Both {
                        self.finish(flight);
                    }
                }
            },
            Step::Compute(mut run) => {
                let (start, rows) = (Instant::now(), run.items().len());
                (self.on_cpu)(&mut run, Selection::All(rows));
                let mut state = lock(&self.state);
                state.cpu_run = start.elapsed();
                state.stats.on_cpu += rows;
            }
            Step::Recall(flight) => self.finish(flight),
            Step::Pause => std::thread::sleep(PAUSE),
        }
    }

    fn finish(&self, flight: Flight<R>) {
        let stats = flight.finish(|run, rows| (self.on_cpu)(run, Selection::Only(rows)));
        let mut state = lock(&self.state);
        state.flights -= 1;
        state.stats += &stats;
    }
}
