//! Compiled kernels, and recording their dispatches.

use std::sync::Arc;

use super::context::{Gpu, guarded, lock};
use super::layout::{CELL, WORKGROUP};
use super::pack::packed_size;
use super::variant::{Task, Variant};
use crate::Result;
use crate::batch::Class;

/// The most arithmetic in one submission: some tens of milliseconds on the weakest integrated GPU,
/// against watchdogs of two seconds and more.
pub(super) const MAX_OPERATIONS: usize = 1 << 30;

/// The most bytes of points, of cells or of results for one submission.
pub(super) const MAX_BYTES: usize = 32 << 20;

/// Unrolled kernels are several times faster but far slower to compile, so a class gets one only when
/// it comes in numbers.
const UNROLL_FROM: usize = 4096;

pub(super) struct Kernel {
    pub variant: Variant,
    /// The most items in one dispatch.
    pub capacity: usize,
    /// Each with its invocations for one item.
    stages: Vec<(wgpu::ComputePipeline, usize)>,
}

impl Gpu {
    /// The kernel to use for `count` items, or `None` if the class is beyond the kernels or the device.
    pub(super) fn choose(&self, class: Class, task: Task, count: usize) -> Option<Variant> {
        let unrolled = Variant { class, task, unrolled: true };
        let worth_it = count >= UNROLL_FROM || lock(&self.kernels).contains_key(&unrolled);
        let variant = Variant { unrolled: worth_it && Variant::can_unroll(class, task), ..unrolled };
        (Variant::exists_for(class) && self.capacity(variant) > 0).then_some(variant)
    }

    /// The most invocations along x in one dispatch.
    pub(super) fn max_invocations(&self) -> usize {
        self.device.limits().max_compute_workgroups_per_dimension as usize * WORKGROUP
    }

    fn capacity(&self, variant: Variant) -> usize {
        let bytes = self.max_binding().min(MAX_BYTES);
        let mut most = (bytes / packed_size(variant.class, 1) * WORKGROUP).min(MAX_OPERATIONS / variant.operations());
        // No result is larger than eight cells.
        most = most.min(bytes / (8 * CELL)).min(self.max_invocations());
        if variant.is_staged() {
            most = most.min(bytes / (variant.cells().count * CELL));
        }
        if variant.stages().iter().any(|(_, columns)| columns * WORKGROUP > self.max_invocations()) {
            return 0;
        }
        // Whole tiles keep the offset of each part of a caller's buffer aligned.
        most / WORKGROUP * WORKGROUP
    }

    /// The kernel, and whether it had to be compiled just now.
    pub(super) fn kernel(&self, variant: Variant) -> Result<(Arc<Kernel>, bool)> {
        if let Some(kernel) = lock(&self.kernels).get(&variant) {
            return Ok((kernel.clone(), false));
        }
        // Some shader compilers give up on the long straight code of an unrolled kernel.
        let looped = Variant { unrolled: false, ..variant };
        let retry =
            |error| if variant.unrolled && self.capacity(looped) > 0 { self.compile(looped) } else { Err(error) };
        let kernel = Arc::new(self.compile(variant).or_else(retry)?);
        lock(&self.kernels).insert(variant, kernel.clone());
        Ok((kernel, true))
    }

    fn compile(&self, variant: Variant) -> Result<Kernel> {
        let capacity = self.capacity(variant);
        let stages = guarded(&self.device, || {
            let module = self.module(&variant.source(capacity));
            let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                bind_group_layouts: &[Some(&self.bindings)],
                ..Default::default()
            });
            let stage = |(name, columns)| (self.pipeline(&module, name, Some(&layout)), columns);
            Ok(variant.stages().into_iter().map(stage).collect())
        })?;
        Ok(Kernel { variant, capacity, stages })
    }

    pub(super) fn module(&self, source: &str) -> wgpu::ShaderModule {
        let source = wgpu::ShaderSource::Wgsl(source.into());
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("hodograph"), source })
    }

    pub(super) fn pipeline(
        &self,
        module: &wgpu::ShaderModule,
        name: &str,
        layout: Option<&wgpu::PipelineLayout>,
    ) -> wgpu::ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(name),
            layout,
            module,
            entry_point: Some(name),
            compilation_options: Default::default(),
            cache: None,
        })
    }

    pub(super) fn bind_group(
        &self,
        layout: &wgpu::BindGroupLayout,
        buffers: &[wgpu::BufferBinding<'_>],
    ) -> wgpu::BindGroup {
        let entry =
            |(binding, buffer)| wgpu::BindGroupEntry { binding, resource: wgpu::BindingResource::Buffer(buffer) };
        let entries: Vec<_> = (0..).zip(buffers.iter().cloned()).map(entry).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    /// Records the kernel's stages for `invocations` items or samples, and gives the buffer of cells.
    pub(super) fn record(
        &self,
        pass: &mut wgpu::ComputePass<'_>,
        kernel: &Kernel,
        invocations: usize,
        [params, points, results]: [wgpu::BufferBinding<'_>; 3],
    ) -> Result<wgpu::Buffer> {
        let size = if kernel.variant.is_staged() { kernel.variant.cells().count * kernel.capacity * CELL } else { 0 };
        let cells = self.cells(size)?;
        let buffers =
            [params, points, results, cells.as_entire_buffer_binding(), self.pascal.as_entire_buffer_binding()];
        pass.set_bind_group(0, &self.bind_group(&self.bindings, &buffers), &[]);
        for (pipeline, columns) in &kernel.stages {
            pass.set_pipeline(pipeline);
            pass.dispatch_workgroups(invocations.div_ceil(WORKGROUP).max(1) as u32, *columns as u32, 1);
        }
        Ok(cells)
    }
}
