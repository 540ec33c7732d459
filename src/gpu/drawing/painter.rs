//! The pipelines that draw a plan into the caller's targets.

use wgpu::{ColorTargetState, CompareFunction, DepthStencilState, TextureFormat};

use super::layouts::{Planners, compiling, module};
use crate::{Error, Result};

const CELLS: &str = include_str!("../../../shaders/draw_cells.wgsl");
const BETWEEN: &str = include_str!("../../../shaders/draw_between.wgsl");
const VERTICES: &str =
    concat!(include_str!("../../../shaders/draw_shapes.wgsl"), include_str!("../../../shaders/draw_quads.wgsl"));
const SURFACE: &str = concat!(
    include_str!("../../../shaders/draw_trims.wgsl"),
    include_str!("../../../shaders/draw_surface.wgsl"),
    include_str!("../../../shaders/draw_light.wgsl")
);

/// Quads are drawn in so many lists, each with a pipeline that has only the code which it needs.
pub(in crate::gpu) const LISTS: usize = 6;

/// The pipelines for one kind of pass, which serve every [`Drawing`](super::Drawing) of their engine.
/// [`Engine::painter`](crate::Engine::painter) makes one.
#[derive(Clone, Debug)]
pub struct Painter {
    /// One for each list.
    pub(super) pipelines: Vec<wgpu::RenderPipeline>,
}

/// A pass's attachments, and how they are shaded.
#[derive(Clone, Debug)]
pub struct PainterOptions {
    targets: Vec<Option<ColorTargetState>>,
    depth: DepthStencilState,
    samples: u32,
    /// The fragment's entry point, and the caller's source.
    entry: String,
    source: String,
    layouts: Vec<wgpu::BindGroupLayout>,
}

impl PainterOptions {
    /// The file's colours, lit from beside the eye. They are encoded as sRGB for a `Unorm` target of 8 or 10 bits, and
    /// are otherwise linear. Depth is written, and is less for what is nearer.
    pub fn lit(color: TextureFormat, depth: TextureFormat) -> Self {
        // These hold what a screen shows, but do not encode it themselves.
        let is_plain =
            matches!(color, TextureFormat::Rgba8Unorm | TextureFormat::Bgra8Unorm | TextureFormat::Rgb10a2Unorm);
        Self::with_shader(
            "",
            if is_plain { "hodograph_encoded" } else { "hodograph_linear" },
            &[Some(color.into())],
            depth,
        )
    }

    /// For picking: one target of `Rgba32Uint`, which gets the places of each pixel's part, face and placement, and then 1.
    pub fn picking(depth: TextureFormat) -> Self {
        Self::with_shader("", "hodograph_picked", &[Some(TextureFormat::Rgba32Uint.into())], depth)
    }

    /// The caller's own fragment shader, which writes any `targets`. It takes a `HodographFragment`, and must call
    /// `hodograph_surface` on it, which discards what is trimmed away. `docs/drawing.md` lists what that gives.
    pub fn with_shader(
        wgsl: &str,
        entry_point: &str,
        targets: &[Option<ColorTargetState>],
        depth: TextureFormat,
    ) -> Self {
        let depth = DepthStencilState {
            format: depth,
            depth_write_enabled: Some(true),
            depth_compare: Some(CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        };
        Self {
            targets: targets.into(),
            depth,
            samples: 1,
            entry: entry_point.into(),
            source: wgsl.into(),
            layouts: Vec::new(),
        }
    }

    /// Whether depth is greater for what is nearer, as the camera's matrix has it. It sets only the comparison.
    #[must_use]
    pub fn reversed_depth(mut self, is_reversed: bool) -> Self {
        self.depth.depth_compare = Some(if is_reversed { CompareFunction::Greater } else { CompareFunction::Less });
        self
    }

    /// Any other test of depth and stencil, in place of all that has so far been said of them.
    #[must_use]
    pub fn depth_stencil(self, depth: DepthStencilState) -> Self {
        Self { depth, ..self }
    }

    /// The attachments' number of samples, which is 1 unless set. Each sample is trimmed and shaded.
    #[must_use]
    pub fn samples(self, samples: u32) -> Self {
        Self { samples, ..self }
    }

    /// The layouts of the shader's own bind groups, from number 1 on.
    #[must_use]
    pub fn bind_group_layouts(self, layouts: &[&wgpu::BindGroupLayout]) -> Self {
        Self { layouts: layouts.iter().map(|&own| own.clone()).collect(), ..self }
    }
}

/// Those of the vertices and of the fragments. The caller's comes first, so that an error in it has its own line.
pub(in crate::gpu) fn sources(given: &str, samples: u32, list: usize) -> [String; 2] {
    let between =
        if samples > 1 { BETWEEN.replace("perspective, center", "perspective, sample") } else { BETWEEN.into() };
    let common = format!("const HODOGRAPH_LIST = {list}u;\n{CELLS}{between}");
    [format!("{common}{VERTICES}"), format!("{given}\n{common}{SURFACE}")]
}

impl Painter {
    pub(crate) fn new(device: &wgpu::Device, planners: &Planners, options: &PainterOptions) -> Result<Self> {
        let label = Some("hodograph");
        let pipeline = |list: usize| {
            let bind_group_layouts =
                &[&planners.painting].into_iter().chain(&options.layouts).map(Some).collect::<Vec<_>>();
            let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label,
                bind_group_layouts,
                immediate_size: 0,
            });
            let [vertices, fragments] = sources(&options.source, options.samples, list);
            let (vertices, fragments) = (&module(device, &vertices)?, &module(device, &fragments)?);
            Ok::<_, Error>(device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label,
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module: vertices,
                    entry_point: None,
                    compilation_options: Default::default(),
                    buffers: &[],
                },
                primitive: Default::default(),
                depth_stencil: Some(options.depth.clone()),
                multisample: wgpu::MultisampleState { count: options.samples, ..Default::default() },
                fragment: Some(wgpu::FragmentState {
                    module: fragments,
                    entry_point: Some(&options.entry),
                    compilation_options: Default::default(),
                    targets: &options.targets,
                }),
                multiview_mask: None,
                cache: None,
            }))
        };
        compiling(device, || Ok(Self { pipelines: (0..LISTS).map(pipeline).collect::<Result<_>>()? }))
            .map_err(|error| error.at("painter"))
    }
}
