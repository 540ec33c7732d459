//! Culling records and the culling pass, on the caller's encoder.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec4};

use super::buffers::PatchBuffer;
use super::caller::part;
use super::context::{Gpu, guarded};
use super::layout::WORKGROUP;
use super::variant::{Task, shader};
use crate::render::{CullRecord, View, Visible};
use crate::{Error, Result};

pub(super) const SOURCE: &str = shader!("culling", "cull_pass");

const DRAW_SIZE: usize = size_of::<wgpu::util::DrawIndirectArgs>();

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct ViewUniform {
    pub instance: Mat4,
    pub planes: [Vec4; 6],
    pub depth: Vec4,
    pub eye: Vec4,
    pub tolerance: f32,
    pub max_segments: u32,
    pub count: u32,
    pub reserved: u32,
}

impl Gpu {
    pub(crate) fn encode_cull_records(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        patches: PatchBuffer<'_>,
        to: wgpu::BufferSlice<'_>,
    ) -> Result<()> {
        self.encode_for_caller(encoder, Task::CallersRecords, patches, (to, size_of::<CullRecord>()))
    }

    pub(crate) fn encode_culling(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        view: &View,
        [records, visible, draw]: [wgpu::BufferSlice<'_>; 3],
    ) -> Result<()> {
        let count = self.count_in("records", records, size_of::<CullRecord>())?;
        let most = (self.max_binding() / size_of::<CullRecord>()).min(self.max_invocations());
        if count > most {
            return Err(
                Error::limit(format!("one pass takes at most {most} on this device, not {count}")).at("records")
            );
        }
        self.check_output("visible", visible, count * size_of::<Visible>(), &[records])?;
        self.check_output("draw", draw, DRAW_SIZE, &[records, visible])?;
        if !draw.buffer().usage().contains(wgpu::BufferUsages::COPY_DST) {
            return Err(Error::invalid("its buffer lacks COPY_DST usage").at("draw"));
        }
        if self.culling.get().is_none() {
            let pipeline = guarded(&self.device, || Ok(self.pipeline(&self.module(SOURCE), "cull", None)))?;
            self.culling.get_or_init(|| pipeline);
        }
        let &View { instance, planes, depth, eye, max_segments, .. } = view;
        let uniform = ViewUniform {
            instance,
            planes,
            depth,
            eye,
            tolerance: view.tolerance(),
            max_segments,
            count: count as u32,
            reserved: 0,
        };
        encoder.clear_buffer(draw.buffer(), draw.offset(), Some(DRAW_SIZE as u64));
        let Some(pipeline) = self.culling.get().filter(|_| count > 0) else { return Ok(()) };
        guarded(&self.device, || {
            let uniform = self.uniform(&uniform);
            let buffers = [
                uniform.as_entire_buffer_binding(),
                part(records, 0, count * size_of::<CullRecord>()),
                part(visible, 0, count * size_of::<Visible>()),
                part(draw, 0, DRAW_SIZE),
            ];
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
                label: Some("hodograph culling"),
                ..Default::default()
            });
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &self.bind_group(&pipeline.get_bind_group_layout(0), &buffers), &[]);
            pass.dispatch_workgroups(count.div_ceil(WORKGROUP) as u32, 1, 1);
            Ok(())
        })
    }
}
