//! The buffers of one submission, which later ones use again.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use wgpu::BufferUsages as Usage;

use super::context::{Signal, buffer, failure};
use super::layout::Params;
use super::pack::Frame;

/// The bytes of a pair of timestamps, which come first in a download.
pub(super) const TIMESTAMPS: usize = 16;

pub(super) struct Slot {
    pub params: wgpu::Buffer,
    /// The parameters and then the points. It is mapped whenever the slot is idle.
    pub upload: wgpu::Buffer,
    pub points: wgpu::Buffer,
    pub results: wgpu::Buffer,
    pub download: wgpu::Buffer,
    pub timestamps: Option<Timestamps>,
    pub frames: Vec<Frame>,
}

/// Metal has 32 query sets for a whole process, and wgpu loses the device that asks for another.
const MAX_QUERY_SETS: usize = 8;

static QUERY_SETS: AtomicUsize = AtomicUsize::new(0);

/// A pair of queries, and the buffer that they resolve to.
pub(super) struct Timestamps {
    pub queries: wgpu::QuerySet,
    pub resolved: wgpu::Buffer,
}

impl Timestamps {
    fn new(device: &wgpu::Device) -> Option<Self> {
        let take_one =
            || QUERY_SETS.fetch_update(Relaxed, Relaxed, |live| (live < MAX_QUERY_SETS).then_some(live + 1)).is_ok();
        (device.features().contains(wgpu::Features::TIMESTAMP_QUERY) && take_one()).then(|| Self {
            queries: device.create_query_set(&wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count: 2,
            }),
            resolved: buffer(device, TIMESTAMPS, Usage::QUERY_RESOLVE | Usage::COPY_SRC),
        })
    }
}

impl Drop for Timestamps {
    fn drop(&mut self) {
        QUERY_SETS.fetch_sub(1, Relaxed);
    }
}

/// The bytes that a submission needs.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub points: usize,
    pub results: usize,
    /// Of the nets that are read back after the results.
    pub nets: usize,
}

impl Sizes {
    pub fn upload(self) -> usize {
        size_of::<Params>() + self.points
    }

    pub fn download(self) -> usize {
        TIMESTAMPS + self.results + self.nets
    }
}

impl Slot {
    pub fn new(device: &wgpu::Device) -> Self {
        let small = |usage| buffer(device, 128, usage);
        Self {
            params: buffer(device, size_of::<Params>(), Usage::UNIFORM | Usage::COPY_DST),
            upload: small(Usage::MAP_WRITE | Usage::COPY_SRC),
            points: small(Usage::STORAGE | Usage::COPY_DST),
            results: small(Usage::STORAGE | Usage::COPY_SRC),
            download: small(Usage::MAP_READ | Usage::COPY_DST),
            timestamps: Timestamps::new(device),
            frames: Vec::new(),
        }
    }

    pub fn reserve(&mut self, device: &wgpu::Device, sizes: Sizes) {
        let needs = [
            (&mut self.upload, sizes.upload()),
            (&mut self.points, sizes.points),
            (&mut self.results, sizes.results),
            (&mut self.download, sizes.download()),
        ];
        for (old, size) in needs.into_iter().filter(|(old, size)| old.size() < *size as u64) {
            *old = buffer(device, size, old.usage());
        }
    }

    /// Asks for both staging buffers back, once what has been submitted is done.
    pub fn map(&self) -> [Signal; 2] {
        [(&self.download, wgpu::MapMode::Read), (&self.upload, wgpu::MapMode::Write)].map(|(buffer, mode)| {
            let signal = Signal::new(futures_intrusive::channel::OneshotChannel::new());
            let sender = signal.clone();
            buffer.map_async(mode, .., move |mapped| drop(sender.send(mapped.map_err(failure))));
            signal
        })
    }
}
