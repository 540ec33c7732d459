//! A device and its queue, and one round trip to them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use wgpu::WriteOnly;

use super::adapters::Adapter;
use super::errors::{failure, guarded};
use super::slot::{Pool, Slot, TIMESTAMPS, Timestamps};
use super::ticket::{Ticket, cpu_time};
use super::waiter::{Job, Waiter};
use crate::{Result, Timings};

pub(crate) struct Device {
    pub raw: wgpu::Device,
    pub limits: wgpu::Limits,
    /// Whether it is the caller's.
    pub is_guest: bool,
    pub queue: wgpu::Queue,
    pool: Arc<Pool>,
    waiter: Waiter,
}

/// Work that is on the device. It may be dropped at any time.
pub(crate) struct Submission {
    /// `None` only while it is dropped.
    slot: Option<Slot>,
    output_size: usize,
    sent: Instant,
    pub ticket: Arc<Ticket>,
    pool: Arc<Pool>,
}

impl Drop for Submission {
    fn drop(&mut self) {
        self.slot.take().into_iter().for_each(|slot| self.pool.put(slot, self.ticket.clone()));
    }
}

impl Device {
    pub fn new(raw: wgpu::Device, queue: wgpu::Queue, is_guest: bool) -> Self {
        let pool = Arc::<Pool>::default();
        Self {
            waiter: Waiter::new(raw.clone(), is_guest, pool.clone()),
            limits: raw.limits(),
            is_guest,
            raw,
            queue,
            pool,
        }
    }

    pub fn adapter(&self) -> Adapter {
        Adapter(self.raw.adapter_info())
    }

    /// The most bytes that one buffer may have and be bound whole.
    pub fn max_binding(&self) -> usize {
        let most = self.limits.max_storage_buffer_binding_size.min(self.limits.max_buffer_size);
        usize::try_from(most).unwrap_or(usize::MAX)
    }

    /// The most bytes that a submission may read or write.
    pub fn max_transfer(&self) -> usize {
        self.max_binding().saturating_sub(TIMESTAMPS)
    }

    /// What the offset of any binding must be a multiple of.
    pub fn alignment(&self) -> usize {
        self.limits.min_storage_buffer_offset_alignment.max(self.limits.min_uniform_buffer_offset_alignment) as usize
    }

    /// How many submissions that were given up on are still on the device.
    pub fn abandoned_submissions(&self) -> usize {
        self.pool.abandoned()
    }

    pub fn release_buffers(&self) {
        self.pool.clear();
    }

    pub fn buffer_with(&self, contents: &[u8], usage: wgpu::BufferUsages) -> Result<wgpu::Buffer> {
        buffer_with(&self.raw, contents, usage)
    }

    /// Has `pack` write the input, and `record` the dispatches from it to the output. Both sizes are in bytes, and
    /// multiples of 16.
    pub fn submit(
        &self,
        sizes: [usize; 2],
        timings: &mut Timings,
        pack: impl FnOnce(WriteOnly<'_, [u8]>),
        record: impl FnOnce(&mut wgpu::ComputePass<'_>, [&wgpu::Buffer; 2]),
    ) -> Result<Submission> {
        self.send(sizes, timings, pack, |slot| Ok(self.encode(slot, sizes, record)))
    }

    /// Has `record` copy so many bytes to a buffer, and blocks until they have come back.
    #[cfg(feature = "formats")]
    pub fn fetch(
        &self,
        size: usize,
        record: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer) -> Result<()>,
    ) -> Result<Vec<u8>> {
        let submission = self.send(
            [16, size],
            &mut Timings::default(),
            |_| (),
            |slot| {
                let mut encoder = self.raw.create_command_encoder(&Default::default());
                record(&mut encoder, &slot.download).map(|()| encoder.finish())
            },
        )?;
        pollster::block_on(submission.ticket.done());
        submission.ticket.outcome()?;
        let slot = submission.slot.as_ref().ok_or_else(|| failure("its buffers are gone"))?;
        Ok(slot.download.get_mapped_range(..size as u64).map_err(failure)?.to_vec())
    }

    fn send(
        &self,
        sizes @ [input_size, output_size]: [usize; 2],
        timings: &mut Timings,
        pack: impl FnOnce(WriteOnly<'_, [u8]>),
        encode: impl FnOnce(&Slot) -> Result<wgpu::CommandBuffer>,
    ) -> Result<Submission> {
        let start = Instant::now();
        let (slot, commands, packed) = guarded(&self.raw, || {
            let mut slot = self.pool.take().unwrap_or_else(|| Slot::new(&self.raw));
            slot.reserve(&self.raw, sizes, self.max_binding());
            pack(slot.upload.get_mapped_range_mut(..input_size as u64).map_err(failure)?.slice(..));
            let packed = Instant::now();
            slot.upload.unmap();
            let commands = encode(&slot)?;
            Ok((slot, commands, packed))
        })?;
        let queueing = cpu_time();
        let submission = self.queue.submit([commands]).ok_or_else(|| failure("the queue refused the work"))?;
        let (mappings, ticket) = (guarded(&self.raw, || Ok(slot.map()))?, Arc::new(Ticket::new()));
        self.waiter.watch(Job { submission, mappings, ticket: ticket.clone() });
        timings.host_serial += cpu_time().saturating_sub(queueing);
        timings.pack += packed - start;
        timings.upload += packed.elapsed();
        Ok(Submission { slot: Some(slot), output_size, sent: Instant::now(), ticket, pool: self.pool.clone() })
    }

    /// Submits dispatches from `input` to an output as long, which nobody reads, and blocks until they are done.
    pub fn run_on(
        &self,
        input: &[u8],
        record: impl FnOnce(&mut wgpu::ComputePass<'_>, [&wgpu::Buffer; 2]),
    ) -> Result<()> {
        let submission =
            self.submit([input.len(); 2], &mut Timings::default(), |mut to| to.copy_from_slice(input), record)?;
        pollster::block_on(submission.ticket.done());
        submission.ticket.outcome().map(drop)
    }

    fn encode(
        &self,
        slot: &Slot,
        [input_size, output_size]: [usize; 2],
        record: impl FnOnce(&mut wgpu::ComputePass<'_>, [&wgpu::Buffer; 2]),
    ) -> wgpu::CommandBuffer {
        let mut encoder = self.raw.create_command_encoder(&Default::default());
        encoder.copy_buffer_to_buffer(&slot.upload, 0, &slot.input, 0, input_size as u64);
        let timestamp_writes = slot.timestamps.as_ref().map(|timestamps| wgpu::ComputePassTimestampWrites {
            query_set: &timestamps.queries,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        });
        let descriptor = wgpu::ComputePassDescriptor { label: Some("hodograph"), timestamp_writes };
        record(&mut encoder.begin_compute_pass(&descriptor), [&slot.input, &slot.output]);
        if let Some(Timestamps { queries, resolved }) = &slot.timestamps {
            encoder.resolve_query_set(queries, 0..2, resolved, 0);
            encoder.copy_buffer_to_buffer(resolved, 0, &slot.download, 0, TIMESTAMPS as u64);
        }
        encoder.copy_buffer_to_buffer(&slot.output, 0, &slot.download, TIMESTAMPS as u64, output_size as u64);
        encoder.finish()
    }

    /// Gives `unpack` the output of a submission whose ticket is done.
    pub fn read(
        &self,
        submission: Submission,
        timings: &mut Timings,
        unpack: impl FnOnce(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let (start, waiting) = (Instant::now(), submission.ticket.outcome()?);
        let slot = submission.slot.as_ref().ok_or_else(|| failure("its buffers are gone"))?;
        let view = slot.download.get_mapped_range(..(TIMESTAMPS + submission.output_size) as u64).map_err(failure)?;
        let (ticks, output) = view.split_at(TIMESTAMPS);
        unpack(output)?;
        let [begin, end]: [u64; 2] = bytemuck::pod_read_unaligned(ticks);
        let nanoseconds = end.saturating_sub(begin) as f64 * f64::from(self.queue.get_timestamp_period());
        timings.compute += match slot.timestamps {
            Some(_) => Duration::from_nanos(nanoseconds as u64),
            None => start - submission.sent,
        };
        timings.readback += start.elapsed();
        timings.host_cpu += waiting;
        timings.host_serial += waiting;
        Ok(())
    }
}

/// A new buffer. wgpu's own helper panics if the device is destroyed.
pub(crate) fn buffer_with(device: &wgpu::Device, contents: &[u8], usage: wgpu::BufferUsages) -> Result<wgpu::Buffer> {
    let (label, size) = (Some("hodograph"), contents.len() as u64);
    let buffer = device.create_buffer(&wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: true });
    buffer.get_mapped_range_mut(..).map_err(failure)?.copy_from_slice(contents);
    buffer.unmap();
    Ok(buffer)
}
