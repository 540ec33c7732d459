//! The culling pass, on the caller's encoder.

use super::backend::Gpu;
use super::caller::part;
use crate::gpu::device::guarded;
use crate::gpu::kernels::{self, dispatch};
use crate::gpu::source::CULLING;
use crate::gpu::source::layout::ViewUniform;
use crate::render::{CullRecord, RateGroup, View, Visible};
use crate::{Error, Result};

/// As in the shaders.
const WORKGROUP: usize = 64;

/// What a pass leaves for `draw_indirect`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Draws {
    One,
    ByRate,
}

impl Draws {
    fn size(self) -> usize {
        match self {
            Self::One => size_of::<wgpu::util::DrawIndirectArgs>(),
            Self::ByRate => size_of::<[RateGroup; RateGroup::COUNT]>(),
        }
    }
}

impl Gpu {
    fn culling_pipeline(&self, draws: Draws) -> Result<&wgpu::ComputePipeline> {
        let (kept, source) = (&self.culling[draws as usize], CULLING[draws as usize]);
        if let Some(pipeline) = kept.get() {
            return Ok(pipeline);
        }
        let pipeline = guarded(&self.device.raw, || Ok(kernels::pipeline(&self.device.raw, source, None)))?;
        Ok(kept.get_or_init(|| pipeline))
    }

    /// Compiles the pass and runs it on no records, since some drivers compile only then.
    pub(crate) fn prepare_culling(&self, draws: Draws) -> Result<()> {
        let (pipeline, size, zeros) = (self.culling_pipeline(draws)?, size_of::<ViewUniform>(), vec![0; draws.size()]);
        let draw = guarded(&self.device.raw, || self.device.buffer_with(&zeros, wgpu::BufferUsages::STORAGE))?;
        self.device.run_on(&vec![0; size], |pass, [input, output]| {
            let [view, records, visible] = [input, input, output].map(|buffer| kernels::part(buffer, 0, size));
            dispatch(&self.device.raw, pass, pipeline, [view, records, visible, draw.as_entire_buffer_binding()], 1);
        })
    }

    pub(crate) fn encode_culling(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        view: &View,
        draws: Draws,
        [records, visible, draw]: [wgpu::BufferSlice<'_>; 3],
    ) -> Result<()> {
        let count = self.count_in("records", records, size_of::<CullRecord>())?;
        let most = (self.device.max_binding() / size_of::<CullRecord>())
            .min(self.device.limits.max_compute_workgroups_per_dimension as usize * WORKGROUP);
        if count > most {
            return Err(
                Error::limit(format!("one pass takes at most {most} on this device, not {count}")).at("records")
            );
        }
        self.check_output("visible", visible, count * size_of::<Visible>(), &[records])?;
        self.check_output("draw", draw, draws.size(), &[records, visible])?;
        if !draw.buffer().usage().contains(wgpu::BufferUsages::COPY_DST) {
            return Err(Error::invalid("its buffer lacks COPY_DST usage").at("draw"));
        }
        let pipeline = self.culling_pipeline(draws)?;
        let &View { instance, planes, depth, eye, max_segments, .. } = view;
        let uniform = ViewUniform {
            instance,
            planes,
            depth,
            eye,
            tolerance: view.tolerance(),
            max_segments,
            count: count as u32,
            has_counted: 0,
        };
        encoder.clear_buffer(draw.buffer(), draw.offset(), Some(draws.size() as u64));
        if count == 0 {
            return Ok(());
        }
        guarded(&self.device.raw, || {
            let descriptor = wgpu::ComputePassDescriptor { label: Some("hodograph culling"), ..Default::default() };
            let mut pass = encoder.begin_compute_pass(&descriptor);
            for has_counted in 0..=u32::from(draws == Draws::ByRate) {
                let uniform = self.uniform(&ViewUniform { has_counted, ..uniform })?;
                let buffers = [
                    uniform.as_entire_buffer_binding(),
                    part(records, 0, count * size_of::<CullRecord>()),
                    part(visible, 0, count * size_of::<Visible>()),
                    part(draw, 0, draws.size()),
                ];
                dispatch(&self.device.raw, &mut pass, pipeline, buffers, count.div_ceil(WORKGROUP));
            }
            Ok(())
        })
    }
}
