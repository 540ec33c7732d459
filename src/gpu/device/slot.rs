//! The buffers of one submission, which later ones use again.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, mpsc};

use wgpu::BufferUsages as Usage;

use super::errors::lock;
use super::ticket::Ticket;

/// The bytes of a pair of timestamps, which come first in a download.
pub(super) const TIMESTAMPS: usize = 16;

/// What became of each of a slot's two requests to be mapped.
pub(super) type Mappings = mpsc::Receiver<Result<(), wgpu::BufferAsyncError>>;

pub(super) struct Slot {
    /// It is mapped whenever the slot is idle, and so is `download` after the first use.
    pub upload: wgpu::Buffer,
    pub input: wgpu::Buffer,
    pub output: wgpu::Buffer,
    pub download: wgpu::Buffer,
    pub timestamps: Option<Timestamps>,
}

/// Metal has 32 query sets for a whole process, and wgpu loses the device that asks for another. Elsewhere every slot
/// has one, since the wait that stands in for its time also counts all the submissions before it.
const MAX_QUERY_SETS_ON_METAL: usize = 8;

static QUERY_SETS: AtomicUsize = AtomicUsize::new(0);

/// A pair of queries, and the buffer that they resolve to.
pub(super) struct Timestamps {
    pub queries: wgpu::QuerySet,
    pub resolved: wgpu::Buffer,
}

impl Timestamps {
    fn new(device: &wgpu::Device) -> Option<Self> {
        let is_metal = device.adapter_info().backend == wgpu::Backend::Metal;
        let most = if is_metal { MAX_QUERY_SETS_ON_METAL } else { usize::MAX };
        let take_one = || QUERY_SETS.fetch_update(Relaxed, Relaxed, |live| (live < most).then_some(live + 1)).is_ok();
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

fn buffer(device: &wgpu::Device, size: usize, usage: Usage) -> wgpu::Buffer {
    let (size, mapped_at_creation) = (size as u64, usage.contains(Usage::MAP_WRITE));
    device.create_buffer(&wgpu::BufferDescriptor { label: Some("hodograph"), size, usage, mapped_at_creation })
}

impl Slot {
    pub fn new(device: &wgpu::Device) -> Self {
        let small = |usage| buffer(device, 128, usage);
        Self {
            upload: small(Usage::MAP_WRITE | Usage::COPY_SRC),
            input: small(Usage::STORAGE | Usage::UNIFORM | Usage::COPY_DST),
            output: small(Usage::STORAGE | Usage::COPY_SRC),
            download: small(Usage::MAP_READ | Usage::COPY_DST),
            timestamps: Timestamps::new(device),
        }
    }

    /// Grows the buffers by a little more than is needed, since the next submission may differ a little.
    pub fn reserve(&mut self, device: &wgpu::Device, [input, output]: [usize; 2], limit: usize) {
        let needs = [
            (&mut self.upload, input),
            (&mut self.input, input),
            (&mut self.output, output),
            (&mut self.download, TIMESTAMPS + output),
        ];
        for (old, size) in needs.into_iter().filter(|(old, size)| old.size() < *size as u64) {
            *old = buffer(device, (size + size / 8).min(limit).max(size) / 16 * 16, old.usage());
        }
    }

    /// Asks for both staging buffers back, once what has been submitted is done.
    pub fn map(&self) -> Mappings {
        let (sender, mappings) = mpsc::channel();
        for (buffer, mode) in [(&self.download, wgpu::MapMode::Read), (&self.upload, wgpu::MapMode::Write)] {
            let sender = sender.clone();
            buffer.map_async(mode, .., move |mapped| drop(sender.send(mapped)));
        }
        mappings
    }
}

/// Slots that nobody holds, each with the ticket of its last submission, which may have been given up on.
#[derive(Default)]
pub(super) struct Pool(Mutex<Vec<(Slot, Arc<Ticket>)>>);

impl Pool {
    pub fn put(&self, slot: Slot, ticket: Arc<Ticket>) {
        lock(&self.0).push((slot, ticket));
    }

    pub fn take(&self) -> Option<Slot> {
        let mut slots = lock(&self.0);
        slots.retain(|(_, ticket)| !ticket.is_done() || ticket.has_succeeded());
        let at = slots.iter().rposition(|(_, ticket)| ticket.has_succeeded())?;
        let (slot, _) = slots.remove(at);
        drop(slots);
        slot.download.unmap();
        Some(slot)
    }

    pub fn abandoned(&self) -> usize {
        lock(&self.0).iter().filter(|(_, ticket)| !ticket.is_done()).count()
    }

    pub fn clear(&self) {
        lock(&self.0).retain(|(_, ticket)| !ticket.is_done());
    }
}
