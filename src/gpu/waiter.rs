//! A thread that waits on the device, so that futures wake without anyone blocking.

use std::sync::{OnceLock, mpsc};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::context::{Signal, failure, guarded};

/// Far longer than any submission, even with a software driver compiling a kernel.
const PATIENCE: Duration = Duration::from_secs(300);

type Job = (wgpu::SubmissionIndex, [Signal; 2]);

/// The thread starts on first use, and ends when this is dropped.
pub(super) struct Waiter {
    device: wgpu::Device,
    /// `None` if there was no thread to be had, in which case the caller waits instead.
    thread: OnceLock<Option<(mpsc::Sender<Job>, JoinHandle<()>)>>,
}

impl Waiter {
    pub fn new(device: wgpu::Device) -> Self {
        Self { device, thread: OnceLock::new() }
    }

    /// Polls the device until `submission` is done, which runs the callbacks that send `signals`. If
    /// that fails, it sends them the error.
    pub fn watch(&self, submission: wgpu::SubmissionIndex, signals: [Signal; 2]) {
        let thread = self.thread.get_or_init(|| {
            let ((sender, jobs), device) = (mpsc::channel(), self.device.clone());
            let thread = thread::Builder::new().spawn(move || jobs.into_iter().for_each(|job| wait(&device, job)));
            thread.ok().map(|thread| (sender, thread))
        });
        let unsent = match thread {
            Some((sender, _)) => sender.send((submission, signals)).err().map(|error| error.0),
            None => Some((submission, signals)),
        };
        unsent.into_iter().for_each(|job| wait(&self.device, job));
    }
}

/// The thread must not outlive this: were it the last to let go of the device, it would be inside the driver
/// while the process exits and unloads it.
impl Drop for Waiter {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.thread.take().flatten() {
            drop(sender);
            // An executor that runs a task as it wakes it may drop the engine on that very thread.
            if thread.thread().id() != thread::current().id() {
                let _ = thread.join();
            }
        }
    }
}

fn wait(device: &wgpu::Device, (submission, signals): Job) {
    let until = wgpu::PollType::Wait { submission_index: Some(submission), timeout: Some(PATIENCE) };
    if let Err(error) = guarded(device, || device.poll(until).map_err(failure)) {
        for signal in signals {
            // A callback may have reported the failure first.
            let _ = signal.send(Err(error.clone()));
        }
    }
}
