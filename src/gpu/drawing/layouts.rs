//! The bindings of a drawing, and the kernels that plan its frames.

use wgpu::{BindingType, BufferBindingType, ShaderStages};

use crate::gpu::device::guarded;
use crate::{Error, Result};

pub(in crate::gpu) const PLANNING: &str = concat!(
    include_str!("../../../shaders/draw_cells.wgsl"),
    include_str!("../../../shaders/draw_shapes.wgsl"),
    include_str!("../../../shaders/draw_trims.wgsl"),
    include_str!("../../../shaders/draw_lists.wgsl"),
    include_str!("../../../shaders/draw_plan.wgsl"),
);

const fn buffer(ty: BufferBindingType) -> BindingType {
    BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
}

const UNIFORM: BindingType = buffer(BufferBindingType::Uniform);
const READ: BindingType = buffer(BufferBindingType::Storage { read_only: true });
const WRITE: BindingType = buffer(BufferBindingType::Storage { read_only: false });
const TEXTURE: BindingType = BindingType::Texture {
    sample_type: wgpu::TextureSampleType::Uint,
    view_dimension: wgpu::TextureViewDimension::D2,
    multisampled: false,
};

fn layout(device: &wgpu::Device, entries: &[(BindingType, ShaderStages)]) -> wgpu::BindGroupLayout {
    let entry = |(binding, &(ty, visibility))| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let entries = &(0..).zip(entries).map(entry).collect::<Vec<_>>();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some("hodograph"), entries })
}

/// Runs `calls` under a guard, but gives their own error if they have one, since wgpu's for a shader does not say why.
pub(super) fn compiling<T>(device: &wgpu::Device, calls: impl FnOnce() -> Result<T>) -> Result<T> {
    let mut own = None;
    let outcome = guarded(device, || calls().inspect_err(|error| own = Some(error.clone())));
    own.map_or(outcome, Err)
}

/// Fails with the compiler's first error, and its line.
pub(super) fn module(device: &wgpu::Device, source: &str) -> Result<wgpu::ShaderModule> {
    let (label, source) = (Some("hodograph"), wgpu::ShaderSource::Wgsl(source.into()));
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
    let messages = pollster::block_on(module.get_compilation_info()).messages;
    let Some(first) = messages.iter().find(|own| own.message_type == wgpu::CompilationMessageType::Error) else {
        return Ok(module);
    };
    let error = Error::invalid(first.message.trim().lines().next().unwrap_or_default());
    Err(first.location.map_or(error.clone(), |own| error.at(format!("line {}", own.line_number))))
}

/// Its resources are in the order of their bindings.
pub(super) fn group(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    resources: &[&wgpu::BindingResource<'_>],
) -> wgpu::BindGroup {
    let entry = |k: usize| wgpu::BindGroupEntry { binding: k as u32, resource: resources[k].clone() };
    let entries = &(0..resources.len()).map(entry).collect::<Vec<_>>();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some("hodograph"), layout, entries })
}

/// What all the drawings on one device share.
#[derive(Clone)]
pub(crate) struct Planners {
    pub(super) cull: wgpu::ComputePipeline,
    pub(super) plan: wgpu::ComputePipeline,
    pub(super) spread: wgpu::ComputePipeline,
    pub(super) settle: wgpu::ComputePipeline,
    /// For all four; for the arguments that `settle` writes, which two others are dispatched by; and for the painters.
    pub(super) planning: wgpu::BindGroupLayout,
    pub(super) arguments: wgpu::BindGroupLayout,
    pub(super) painting: wgpu::BindGroupLayout,
}

impl Planners {
    pub fn new(device: &wgpu::Device) -> Result<Self> {
        let planning = layout(
            device,
            &[UNIFORM, TEXTURE, WRITE, WRITE, WRITE, TEXTURE, WRITE].map(|own| (own, ShaderStages::COMPUTE)),
        );
        let arguments = layout(device, &[(WRITE, ShaderStages::COMPUTE)]);
        let (both, vertex) = (ShaderStages::VERTEX_FRAGMENT, ShaderStages::VERTEX);
        let painting = [
            (UNIFORM, both),
            (TEXTURE, both),
            (UNIFORM, vertex),
            (READ, vertex),
            (READ, vertex),
            (TEXTURE, ShaderStages::FRAGMENT),
        ];
        let (label, module) = (Some("hodograph"), &module(device, PLANNING)?);
        let pipeline = |name: &str, groups: usize| {
            let bind_group_layouts = &[Some(&planning), Some(&arguments)][..groups];
            let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label,
                bind_group_layouts,
                immediate_size: 0,
            });
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: Some(&layout),
                module,
                entry_point: Some(name),
                compilation_options: Default::default(),
                cache: None,
            })
        };
        let [cull, plan, spread, settle] =
            [pipeline("cull", 1), pipeline("plan", 1), pipeline("spread", 1), pipeline("settle", 2)];
        Ok(Self { cull, plan, spread, settle, planning, arguments, painting: layout(device, &painting) })
    }
}
