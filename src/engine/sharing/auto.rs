//! The `auto` backend's GPU: started and given its kernels in the background, and used only while that pays.

use std::collections::{HashMap, VecDeque};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use super::pace::Pace;
use super::queue::{Queue, Takers};
use crate::batch::{Class, Items, Selection, Threads};
use crate::gpu::{Gpu, Question, Run, Task, is_software_wanted, lock};
use crate::{Error, Monitor, Result, Stats};

/// A GPU is looked for once there have been this many items for each CPU thread: about half a second
/// of the CPU's work, which is what starting a device and compiling a kernel take from one core.
const WORTH_A_DEVICE: usize = 1 << 20;

/// Below this many items, a round trip to the GPU is not worth making.
const WORTH_A_TRIP: usize = 1 << 14;

/// The choice between sharing and the CPU alone is made again after this many runs for each thread.
const RUNS_IN_A_LEG: usize = 32;

#[derive(Default)]
pub(crate) struct Auto {
    items_seen: AtomicUsize,
    device: Arc<Started>,
    /// Opens the device, or compiles one class's kernels.
    helper: Mutex<Option<JoinHandle<()>>>,
    paces: Mutex<HashMap<Task, Pace>>,
    /// For each question.
    query_paces: [Mutex<Pace>; 2],
    /// What draws pictures where there is no hardware.
    #[cfg(feature = "formats")]
    software: OnceLock<Option<Gpu>>,
}

#[derive(Default)]
struct Started {
    /// Set once an adapter has been looked for.
    gpu: OnceLock<Option<Gpu>>,
    has_failed: AtomicBool,
    /// Until a batch has reported it.
    failure: Mutex<Option<Error>>,
}

impl Started {
    fn open(&self) -> Option<&Gpu> {
        let open = || pollster::block_on(Gpu::open(false)).map_err(|error| self.fail(error)).ok().flatten();
        self.gpu.get_or_init(open).as_ref()
    }

    fn prepare(&self, task: Task, class: Class) {
        if let Some(Err(error)) = self.open().map(|gpu| gpu.prepare(task, class)) {
            self.fail(error);
        }
    }

    fn prepare_queries(&self, question: Question) {
        if let Some(Err(error)) = self.open().map(|gpu| gpu.prepare_queries(question, &mut Default::default())) {
            self.fail(error);
        }
    }

    fn fail(&self, error: Error) {
        if !self.has_failed.swap(true, Relaxed) {
            *lock(&self.failure) = Some(error);
        }
    }
}

/// A thread that is inside the driver while the process exits may crash it.
impl Drop for Auto {
    fn drop(&mut self) {
        self.join_helper();
    }
}

impl Auto {
    /// As if it had found this GPU.
    #[cfg(test)]
    pub(super) fn with_gpu(gpu: Gpu) -> Self {
        let auto = Self::default();
        auto.device.gpu.get_or_init(|| Some(gpu));
        auto
    }

    pub(super) fn join_helper(&self) {
        let helper = lock(&self.helper).take();
        helper.into_iter().for_each(|helper| drop(helper.join()));
    }

    pub fn gpu(&self) -> Option<&Gpu> {
        self.device.gpu.get()?.as_ref()
    }

    /// Opens the device now, or else a software one, which draws a picture far sooner than rays do.
    #[cfg(feature = "formats")]
    pub fn any_gpu(&self) -> Option<&Gpu> {
        let software = || pollster::block_on(Gpu::open(true)).ok().flatten();
        self.device.open().or_else(|| self.software.get_or_init(software).as_ref())
    }

    /// Opens the device and compiles now, if there is one.
    pub fn prepare(&self, task: Task, class: Class) {
        self.device.prepare(task, class);
    }

    pub fn prepare_queries(&self, question: Question) {
        self.device.prepare_queries(question);
    }

    /// Why the GPU was given up, unless that has been said.
    pub fn take_failure(&self) -> Option<Error> {
        lock(&self.device.failure).take()
    }

    /// Counts a batch, and says whether a GPU might get some of it.
    pub fn may_share(&self, items: usize, threads: usize) -> bool {
        let seen = self.items_seen.fetch_add(items, Relaxed).saturating_add(items);
        let has_hope = self.device.gpu.get().map_or(seen >= WORTH_A_DEVICE * threads, Option::is_some);
        items >= WORTH_A_TRIP && has_hope && !self.device.has_failed.load(Relaxed)
    }

    /// Does the runs that `items` were cut into.
    pub async fn run<'a, R: Run<'a>>(
        &self,
        threads: &Threads,
        monitor: &Monitor,
        (items, task): (Items<'a>, Task),
        mut runs: VecDeque<R>,
        on_cpu: &(impl Fn(&mut R, Selection<'_>) + Sync),
    ) -> Stats {
        let (mut stats, mut done) = (Stats::default(), 0);
        while !runs.is_empty() && !monitor.is_stopped() {
            let leg: VecDeque<R> = runs.drain(..runs.len().min(RUNS_IN_A_LEG * threads.count())).collect();
            let items = items.part(done..done + leg.iter().map(|run| run.items().len()).sum::<usize>());
            let (gpu, start) = (self.ready_for(items, task), Instant::now());
            let shared = gpu.filter(|_| lock(&self.paces).entry(task).or_default().should_share());
            if let Some(gpu) = shared {
                let (part, failure) = Queue::new(gpu, threads, monitor, task, Takers::Both, leg, on_cpu).drain().await;
                failure.into_iter().for_each(|error| self.device.fail(error));
                stats += &part;
            } else {
                stats += &threads.on_cpu(leg.into(), |run| run.items().len(), on_cpu);
            }
            if gpu.is_some() && self.is_undisturbed(monitor) {
                let seconds = start.elapsed().as_secs_f64();
                lock(&self.paces).entry(task).or_default().record(shared.is_some(), points_in(items), seconds);
            }
            done += items.len();
        }
        stats
    }

    /// Has `work` answer so many `rows`: with the GPU where that is ready and pays, and without it if that gives nothing.
    pub fn ask(
        &self,
        question: Question,
        rows: usize,
        monitor: &Monitor,
        mut work: impl FnMut(Option<&Gpu>) -> Result<Option<Stats>>,
    ) -> Stats {
        let has_failed = self.device.has_failed.load(Relaxed);
        let gpu = self.gpu().filter(|gpu| gpu.is_ready_for(question) && !has_failed);
        if gpu.is_none() && !has_failed {
            self.in_background(move |device| device.prepare_queries(question));
        }
        let (pace, start) = (&self.query_paces[question as usize], Instant::now());
        let shared = gpu.filter(|_| lock(pace).should_share());
        let mut attempt = |gpu| work(gpu).map_err(|error| self.device.fail(error)).ok().flatten();
        let stats = attempt(shared).or_else(|| attempt(None)).unwrap_or_default();
        if gpu.is_some() && self.is_undisturbed(monitor) {
            lock(pace).record(shared.is_some(), rows as f64, start.elapsed().as_secs_f64());
        }
        stats
    }

    /// While the helper takes a core, no time means much, and nor does that of a leg which was stopped.
    fn is_undisturbed(&self, monitor: &Monitor) -> bool {
        !monitor.is_stopped() && lock(&self.helper).as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// The GPU, if it has the kernels for some of these items. Whatever it lacks is started in the background.
    fn ready_for(&self, items: Items<'_>, task: Task) -> Option<&Gpu> {
        if self.device.has_failed.load(Relaxed) {
            return None;
        } else if self.device.gpu.get().is_none() {
            self.in_background(|device| _ = device.open());
        }
        let gpu = self.gpu()?;
        let (ready, missing): (Vec<_>, Vec<_>) =
            gpu.survey(items, task).into_iter().partition(|&class| gpu.is_ready(task, class));
        if let Some(&class) = missing.first() {
            self.in_background(move |device| device.prepare(task, class));
        }
        (!ready.is_empty()).then_some(gpu)
    }

    /// Does nothing if the helper is busy: the next leg will ask again.
    fn in_background(&self, job: impl FnOnce(&Started) + Send + 'static) {
        let (mut helper, device) = (lock(&self.helper), self.device.clone());
        if helper.as_ref().is_none_or(JoinHandle::is_finished) {
            let work = move || {
                let gpu = device.gpu.get().and_then(Option::as_ref);
                if gpu.map_or_else(is_software_wanted, |gpu| gpu.device.adapter().is_software()) {
                    give_way();
                }
                job(&device);
            };
            *helper = thread::Builder::new().name("hodograph compiler".into()).spawn(work).ok();
        }
    }
}

/// A software adapter has no cores of its own, and compiles for seconds. So the thread that starts it takes the lowest
/// priority, which the driver's threads inherit. On other systems the call would slow the whole process.
fn give_way() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(19);
}

/// About how many control points there are, which is what the CPU's time goes with.
fn points_in(items: Items<'_>) -> f64 {
    let rows = (0..items.len()).step_by(61);
    rows.clone().map(|row| items.class(row, false).points()).sum::<usize>() as f64 * items.len() as f64
        / rows.len() as f64
}
