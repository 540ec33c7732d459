//! A camera in a scene's lengths, as the shaders read it.

use std::f64::consts::SQRT_2;

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec3, DVec4, Mat4, Vec3, Vec4};

use crate::render::{Camera, KEY_LIGHT};
use crate::{Error, Result};

/// A rasteriser moves each corner to its grid, by at most so many pixels. `SNAP` in the shaders is the same.
const SNAP: f64 = 1.0 / 32.0;

const WIDEST_LINE: f64 = 16.0;

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Frame {
    pub clip: Mat4,
    pub planes: [Vec4; 7],
    pub eye: Vec4,
    pub pixel: Vec4,
    pub light: Vec3,
    pub error: f32,
    pub line: f32,
    pub size: f32,
    pub is_exact: u32,
    pub instances: u32,
    pub room: [u32; 4],
}

impl Frame {
    /// A scene's point p is at `centre` + `size` p in the model. The counts are left 0.
    pub fn new(camera: &Camera, centre: DVec3, size: f64) -> Result<Self> {
        let &Camera { pixel_error, line_width, viewport, .. } = camera;
        let bad = |cause: &str| Err(Error::invalid(cause).at("camera"));
        Camera::check_pixel_error(pixel_error).map_err(|error| error.at("camera"))?;
        if !(0.0..=WIDEST_LINE).contains(&line_width) {
            return bad("the edges' width must be from 0 to 16");
        } else if viewport.contains(&0) {
            return bad("the viewport has no pixels");
        }
        let model_from_scene = DMat4::from_translation(centre) * DMat4::from_scale(DVec3::splat(size));
        let clip = camera.clip_from_model * model_from_scene;
        let forward = clip.row(3).truncate();
        let clip = clip / if camera.toward_viewer.is_some() { clip.row(3).w } else { forward.length() };
        let ([x, y, z, w], forward) = ([0, 1, 2, 3].map(|row| clip.row(row)), forward.normalize_or_zero());
        // Every line of sight goes through the point whose x, y and w are 0.
        let eye = clip.inverse().z_axis;
        let eye = match camera.toward_viewer {
            Some(toward) if forward == DVec3::ZERO => {
                (eye.truncate() * toward.dot(eye.truncate())).normalize().extend(0.0)
            }
            Some(_) => return bad("the matrix is not orthographic"),
            None if forward == DVec3::ZERO => return bad("the matrix has no perspective"),
            None => eye / eye.w,
        };
        let [right, up] = [x, y].map(|row| row.truncate() - forward * row.truncate().dot(forward));
        let [width, height] = viewport.map(f64::from);
        let pixel = 2.0 / (width * right.length()).max(height * up.length());
        let unit = |plane: DVec4| plane / plane.truncate().length();
        let section =
            camera.section.map(|plane| -unit(model_from_scene.transpose() * plane) - Camera::IN_SECTION * DVec4::W);
        let [a, b, c, d, e, f] = [w + x, w - x, w + y, w - y, z, w - z].map(unit);
        // A plane at infinity holds everything.
        let planes =
            [a, b, c, d, e, f].map(|plane| Some(plane.as_vec4()).filter(|own| own.is_finite()).unwrap_or(Vec4::W));
        let back = if forward == DVec3::ZERO { eye.truncate() } else { -forward };
        let frame = Self {
            clip: clip.as_mat4(),
            planes: std::array::from_fn(|k| planes.get(k).copied().unwrap_or(section.unwrap_or(DVec4::W).as_vec4())),
            eye: eye.as_vec4(),
            pixel: (w * pixel).as_vec4(),
            light: (glam::DMat3::from_cols(right.normalize(), up.normalize(), back) * KEY_LIGHT).normalize().as_vec3(),
            error: (pixel_error - SQRT_2 * SNAP) as f32,
            line: (0.5 * line_width) as f32,
            size: size as f32,
            is_exact: camera.exact_normals.into(),
            ..Self::zeroed()
        };
        if !frame.planes[6].is_finite() {
            return bad("the section's normal is zero, or a number of it is not finite");
        } else if !(frame.clip.is_finite() && frame.eye.is_finite() && frame.light.is_finite()) {
            return bad("the matrix cannot be inverted, or a number of it is not finite");
        }
        Ok(frame)
    }
}
