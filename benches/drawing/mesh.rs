//! The fixed mesh that the exact faces are compared with.

use hodograph::glam::{DAffine3, DMat4, DVec3, Mat4};
use hodograph::mesh::MeshOptions;
use hodograph::model::Model;
use hodograph::{bytemuck, wgpu};
use wgpu::util::DeviceExt;

use crate::{Bench, COLOR, Cost, DEPTH, Result, Sight};

impl Bench {
    pub fn meshed(&self, model: &Model, sight: &Sight, centre: DVec3) -> Result<Cost> {
        let options = MeshOptions::default()
            .tolerance(sight.tolerance)
            .max_angle(std::f64::consts::PI)
            .max_triangles(100_000_000);
        let (mesh, device) = (model.mesh(&options)?, &self.device);
        let buffer = |contents: &[u8], usage| {
            device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
        };
        let parts = mesh.parts().iter().filter(|part| !part.triangles().is_empty()).map(|part| {
            let vertices = part.vertices().iter().zip(part.normals());
            let vertices: Vec<_> = vertices.map(|(&point, &normal)| [point.as_vec3(), normal]).collect();
            let placed = |map: &DAffine3| DMat4::from(DAffine3::from_translation(-centre) * *map).as_mat4();
            let placements: Vec<Mat4> = part.placements().iter().map(placed).collect();
            let [vertices, placed] = [bytemuck::cast_slice(&vertices), bytemuck::cast_slice(&placements)]
                .map(|own| buffer(own, wgpu::BufferUsages::VERTEX));
            (
                placements.len() as u32,
                [vertices, placed, buffer(bytemuck::cast_slice(part.triangles()), wgpu::BufferUsages::INDEX)],
            )
        });
        let parts: Vec<_> = parts.collect();
        let mut shells = model.parts().iter().filter_map(|part| part.body()).flat_map(|body| body.shells());
        let pipeline = self.mesh_pipeline(shells.all(|shell| shell.is_closed()));
        let clip = (sight.clip_from_model * DMat4::from_translation(centre)).as_mat4();
        let view = buffer(
            &[bytemuck::bytes_of(&clip), bytemuck::bytes_of(&(sight.eye - centre).as_vec3().extend(1.0))].concat(),
            wgpu::BufferUsages::UNIFORM,
        );
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: view.as_entire_binding() }];
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries,
        });
        let draw = |pass: &mut wgpu::RenderPass<'_>| {
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &group, &[]);
            for (placements, [vertices, placed, indices]) in &parts {
                pass.set_vertex_buffer(0, vertices.slice(..));
                pass.set_vertex_buffer(1, placed.slice(..));
                pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                pass.draw_indexed(0..(indices.size() / 4) as u32, 0, 0..*placements);
            }
        };
        let bytes: u64 = parts.iter().flat_map(|(_, buffers)| buffers).map(wgpu::Buffer::size).sum();
        Ok([self.time(|_| Ok(()), draw)?, bytes as f64, mesh.placed_triangles() as f64])
    }

    fn mesh_pipeline(&self, is_closed: bool) -> wgpu::RenderPipeline {
        let module = &self.device.create_shader_module(wgpu::include_wgsl!("mesh.wgsl"));
        let layout = |array_stride, step_mode, attributes| {
            Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })
        };
        let (of_vertex, of_placement) = (
            wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3],
            wgpu::vertex_attr_array![2 => Float32x4, 3 => Float32x4, 4 => Float32x4, 5 => Float32x4],
        );
        let buffers = &[
            layout(24, wgpu::VertexStepMode::Vertex, &of_vertex[..]),
            layout(64, wgpu::VertexStepMode::Instance, &of_placement),
        ];
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers },
            primitive: wgpu::PrimitiveState { cull_mode: is_closed.then_some(wgpu::Face::Back), ..Default::default() },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Less),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(COLOR.into())],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
