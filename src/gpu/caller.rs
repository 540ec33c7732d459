//! Recording the kernels into the caller's encoder, from and to the caller's buffers.

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};
use wgpu::util::DeviceExt;

use super::context::{Gpu, guarded};
use super::layout::{CELL, DEGENERATE, Params, UNSETTLED};
use super::variant::Task;
use crate::batch::Class;
use crate::geometry::bezier::check_degree;
use crate::{Error, Result};

/// Patches of one degree in a buffer of the caller's.
///
/// Each point is a `vec4f` of Cartesian x, y, z and the weight, in the order of a [`Patch`](crate::Patch),
/// and the patches follow each other with no gaps. The buffer needs `STORAGE` usage.
#[derive(Clone, Copy, Debug)]
pub struct PatchBuffer<'a> {
    points: wgpu::BufferSlice<'a>,
    class: Class,
}

impl<'a> PatchBuffer<'a> {
    /// Patches with any positive weights.
    pub fn rational(points: wgpu::BufferSlice<'a>, [m, n]: [usize; 2]) -> Self {
        Self { points, class: Class { m, n, polynomial: false } }
    }

    /// Patches whose fourth components are ignored. Their kernels are faster.
    pub fn polynomial(points: wgpu::BufferSlice<'a>, [m, n]: [usize; 2]) -> Self {
        Self { points, class: Class { m, n, polynomial: true } }
    }
}

/// The bounds of one patch as the GPU leaves them, guaranteed for the f32 points in the buffer.
///
/// Its 96 bytes are fixed, and `docs/renderers.md` lists them. A cone is its axis, which is unit to within
/// 1e-6, with the half-angle in `w`.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct PatchBounds {
    pub(super) box_min: Vec3,
    pub(super) flags: u32,
    pub(super) box_max: Vec3,
    pub(super) reserved: u32,
    pub(super) tangent_cones: [[f32; 4]; 2],
    pub(super) normal_cone: [f32; 4],
    pub(super) max_speed: [f32; 4],
}

impl PatchBounds {
    /// The least and the greatest corner of the box.
    pub fn bounding_box(&self) -> [Vec3; 2] {
        [self.box_min, self.box_max]
    }

    /// The tangent cones for s and t.
    pub fn tangent_cones(&self) -> [Vec4; 2] {
        self.tangent_cones.map(Vec4::from_array)
    }

    /// The normal cone.
    pub fn normal_cone(&self) -> Vec4 {
        self.normal_cone.into()
    }

    /// The speed bounds for s and t. `f32::MAX` stands for no bound.
    pub fn max_speed(&self) -> [f32; 2] {
        [self.max_speed[0], self.max_speed[1]]
    }

    /// See [`Bounds::is_degenerate`](crate::Bounds::is_degenerate).
    pub fn is_degenerate(&self) -> bool {
        self.flags & DEGENERATE != 0
    }

    /// Whether f32 could not settle the patch, or its points are unusable. The bounds hold, but are wide.
    pub fn is_unsettled(&self) -> bool {
        self.flags & UNSETTLED != 0
    }
}

impl Gpu {
    /// Records `task` for each patch, with a result of `result_size` bytes.
    pub(super) fn record_for_caller(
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
                "there is no kernel for degree {}×{} on this device: the most is 144 points",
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

    pub(crate) fn record_bounds(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        patches: PatchBuffer<'_>,
        to: wgpu::BufferSlice<'_>,
    ) -> Result<()> {
        self.record_for_caller(encoder, Task::CallersBounds, patches, (to, size_of::<PatchBounds>()))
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
