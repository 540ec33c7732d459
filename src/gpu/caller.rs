//! Recording the kernels into the caller's encoder, from and to the caller's buffers.

use bytemuck::Pod;
use wgpu::util::DeviceExt;

use super::buffers::{PatchBounds, PatchBuffer};
use super::context::{Gpu, guarded};
use super::layout::{CELL, Params};
use super::variant::Task;
use crate::geometry::bezier::check_degree;
use crate::{Error, Result};

impl Gpu {
    /// Records `task` for each patch, with a result of `result_size` bytes.
    pub(super) fn encode_for_caller(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        task: Task,
        PatchBuffer { points, class }: PatchBuffer<'_>,
        (results, result_size): (wgpu::BufferSlice<'_>, usize),
    ) -> Result<()> {
        [class.m, class.n].into_iter().try_for_each(check_degree)?;
        let patch_size = class.points() * CELL;
        let count = self.count_in("points", points, patch_size)?;
        self.check_output("results", results, count * result_size, &[points])?;
        let variant = self.choose(class, task, count).ok_or_else(|| {
            Error::limit(format!(
                "there is no kernel for degree {}×{} on this device: the most is 121 points",
                class.m, class.n
            ))
        })?;
        let (kernel, _) = self.kernel(variant)?;
        guarded(&self.device, || {
            let mut pass = encoder
                .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("hodograph"), ..Default::default() });
            for first in (0..count).step_by(kernel.capacity) {
                let count = kernel.capacity.min(count - first);
                let params = self.uniform(&Params { count: count as u32, stamp: 0, grid: 1, zero: 0 });
                let buffers = [
                    params.as_entire_buffer_binding(),
                    part(points, first * patch_size, count * patch_size),
                    part(results, first * result_size, count * result_size),
                ];
                self.record(&mut pass, &kernel, count, buffers)?;
            }
            Ok(())
        })
    }

    pub(crate) fn encode_bounds(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        patches: PatchBuffer<'_>,
        to: wgpu::BufferSlice<'_>,
    ) -> Result<()> {
        self.encode_for_caller(encoder, Task::CallersBounds, patches, (to, size_of::<PatchBounds>()))
    }

    /// A new buffer, since a write through the queue would also reach passes that are already recorded.
    pub(super) fn uniform(&self, value: &impl Pod) -> wgpu::Buffer {
        let (contents, usage) = (bytemuck::bytes_of(value), wgpu::BufferUsages::UNIFORM);
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: Some("hodograph"), contents, usage })
    }

    /// How many items of `size` bytes the input has.
    pub(super) fn count_in(&self, name: &str, input: wgpu::BufferSlice<'_>, size: usize) -> Result<usize> {
        self.check_binding(name, input)?;
        match input.size() as usize {
            bytes if bytes.is_multiple_of(size) => Ok(bytes / size),
            bytes => Err(Error::invalid(format!("its {bytes} bytes are not a multiple of {size}")).at(name)),
        }
    }

    /// wgpu would report these mistakes only when the caller's encoder is finished.
    pub(super) fn check_output(
        &self,
        name: &str,
        output: wgpu::BufferSlice<'_>,
        size: usize,
        others: &[wgpu::BufferSlice<'_>],
    ) -> Result<()> {
        self.check_binding(name, output)?;
        if output.size() < size as u64 {
            return Err(Error::invalid(format!("it has {} bytes and needs {size}", output.size())).at(name));
        }
        match others.iter().any(|other| other.buffer() == output.buffer()) {
            true => Err(Error::invalid("it needs a buffer of its own").at(name)),
            false => Ok(()),
        }
    }

    fn check_binding(&self, name: &str, slice: wgpu::BufferSlice<'_>) -> Result<()> {
        let alignment = self.device.limits().min_storage_buffer_offset_alignment;
        if !slice.buffer().usage().contains(wgpu::BufferUsages::STORAGE) {
            return Err(Error::invalid("its buffer lacks STORAGE usage").at(name));
        }
        match slice.offset().is_multiple_of(alignment.into()) {
            true => Ok(()),
            false => Err(Error::invalid(format!("its offset is not a multiple of {alignment}")).at(name)),
        }
    }
}

pub(super) fn part(slice: wgpu::BufferSlice<'_>, offset: usize, size: usize) -> wgpu::BufferBinding<'_> {
    wgpu::BufferBinding {
        buffer: slice.buffer(),
        offset: slice.offset() + offset as u64,
        size: wgpu::BufferSize::new(size as u64),
    }
}
