//! The buffers of one submission, which later ones use again.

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
    /// Where the device has them: the queries, and the buffer that they resolve to.
    pub timestamps: Option<(wgpu::QuerySet, wgpu::Buffer)>,
    pub frames: Vec<Frame>,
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
        let queries = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
        let timestamps = device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            (device.create_query_set(&queries), buffer(device, TIMESTAMPS, Usage::QUERY_RESOLVE | Usage::COPY_SRC))
        });
        let small = |usage| buffer(device, 128, usage);
        Self {
            params: buffer(device, size_of::<Params>(), Usage::UNIFORM | Usage::COPY_DST),
            upload: small(Usage::MAP_WRITE | Usage::COPY_SRC),
            points: small(Usage::STORAGE | Usage::COPY_DST),
            results: small(Usage::STORAGE | Usage::COPY_SRC),
            download: small(Usage::MAP_READ | Usage::COPY_DST),
            timestamps,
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
