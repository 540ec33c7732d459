//! Arrays that fragments read. They are textures, which software drivers read several times as fast as buffers.

use bytemuck::Pod;

use crate::{Error, Result};

/// A row has so many entries. As in `draw_cells.wgsl`.
const ROW: usize = 2048;

/// Its entries are of one word or of four. They are copied with the queue's next submission.
pub(super) fn lookup<T: Pod>(device: &wgpu::Device, queue: &wgpu::Queue, entries: &[T]) -> Result<wgpu::Texture> {
    let (rows, most) = (entries.len().div_ceil(ROW), device.limits().max_texture_dimension_2d as usize);
    if rows > most {
        let [size, most] = [rows, most].map(|rows| rows * ROW * size_of::<T>());
        return Err(Error::limit(format!(
            "the scene takes a texture of {size} bytes, and the device's limit is {most}"
        )));
    }
    let width = entries.len().min(ROW);
    let size = wgpu::Extent3d { width: width as u32, height: rows as u32, depth_or_array_layers: 1 };
    let format = if size_of::<T>() == 4 { wgpu::TextureFormat::R32Uint } else { wgpu::TextureFormat::Rgba32Uint };
    let texture =
        texture(device, size, format, 1, wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST);
    let mut whole = entries.to_vec();
    whole.resize(width * rows, T::zeroed());
    let layout =
        wgpu::TexelCopyBufferLayout { bytes_per_row: Some((width * size_of::<T>()) as u32), ..Default::default() };
    queue.write_texture(texture.as_image_copy(), bytemuck::cast_slice(&whole), layout, size);
    Ok(texture)
}

pub(super) fn texture(
    device: &wgpu::Device,
    size: wgpu::Extent3d,
    format: wgpu::TextureFormat,
    sample_count: u32,
    usage: wgpu::TextureUsages,
) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: Some("hodograph"),
        size,
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}

pub(super) fn bytes(texture: &wgpu::Texture) -> u64 {
    texture.format().theoretical_memory_footprint(texture.size())
}
