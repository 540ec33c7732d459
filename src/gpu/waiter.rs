//! A thread that waits on the device, so that futures wake without anyone blocking.

use std::sync::{OnceLock, mpsc};
use std::time::Duration;

use super::context::{Signal, failure, guarded};

/// Far longer than any submission, even with a software driver compiling a kernel.
const PATIENCE: Duration = Duration::from_secs(300);

type Job = (wgpu::SubmissionIndex, [Signal; 2]);

/// The thread starts on first use, and ends when this is dropped.
pub(super) struct Waiter {
    device: wgpu::Device,
    jobs: OnceLock<mpsc::Sender<Job>>,
}

impl Waiter {
    pub fn new(device: wgpu::Device) -> Self {
        Self { device, jobs: OnceLock::new() }
    }

    /// Polls the device until `submission` is done, which runs the callbacks that send `signals`. If
    /// that fails, it sends them the error.
    pub fn watch(&self, submission: wgpu::SubmissionIndex, signals: [Signal; 2]) {
        let jobs = self.jobs.get_or_init(|| {
            let ((sender, jobs), device) = (mpsc::channel(), self.device.clone());
            // If there is no thread to be had, the receiver is dropped and the caller waits instead.
            let _ = std::thread::Builder::new().spawn(move || jobs.into_iter().for_each(|job| wait(&device, job)));
            sender
        });
        if let Err(mpsc::SendError(job)) = jobs.send((submission, signals)) {
            wait(&self.device, job);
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
