//! What one frame of a scene is drawn from.

use glam::{DMat4, DVec3, DVec4};

/// A view of a [`Scene`](crate::scene::Scene), for [drawing](crate::Engine) it.
///
/// Its matrix is in f64 and takes the model's own coordinates, so nothing is lost far from the origin. Depth runs from 0
/// to 1 as in wgpu, in either direction, and the far plane may be at infinity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub(crate) clip_from_model: DMat4,
    /// `None` in perspective.
    pub(crate) toward_viewer: Option<DVec3>,
    pub(crate) viewport: [u32; 2],
    pub(crate) pixel_error: f64,
    pub(crate) line_width: f64,
    pub(crate) exact_normals: bool,
    pub(crate) section: Option<DVec4>,
}

impl Camera {
    /// A section also leaves out what is this near its plane, in diagonals, so that rounding does not decide on a face there.
    #[cfg(any(feature = "gpu", feature = "formats"))]
    pub(crate) const IN_SECTION: f64 = 1e-6;
    /// In pixels. A rasteriser's own rounding takes nearly half of it.
    #[cfg(any(feature = "gpu", feature = "formats"))]
    pub(crate) const LEAST_ERROR: f64 = 0.1;

    /// A view in perspective, onto `viewport` pixels.
    pub fn perspective(clip_from_model: DMat4, viewport: [u32; 2]) -> Self {
        Self {
            clip_from_model,
            toward_viewer: None,
            viewport,
            pixel_error: 0.5,
            line_width: 0.0,
            exact_normals: false,
            section: None,
        }
    }

    /// An orthographic view. `toward_viewer` only says which way along its lines of sight the viewer is.
    pub fn orthographic(clip_from_model: DMat4, toward_viewer: impl Into<DVec3>, viewport: [u32; 2]) -> Self {
        Self { toward_viewer: Some(toward_viewer.into()), ..Self::perspective(clip_from_model, viewport) }
    }

    /// How far a drawn point may be from its face, in pixels at its depth: half a pixel unless set, and from 0.1 to 100.
    #[must_use]
    pub fn pixel_error(self, pixels: f64) -> Self {
        Self { pixel_error: pixels, ..self }
    }

    /// A rasteriser's own rounding would take most of a smaller one.
    #[cfg(any(feature = "gpu", feature = "formats"))]
    pub(crate) fn check_pixel_error(pixels: f64) -> crate::Result<()> {
        let refusal = || crate::Error::invalid(format!("the pixel error is {pixels}, but must be from 0.1 to 100"));
        (Self::LEAST_ERROR..=100.0).contains(&pixels).then_some(()).ok_or_else(refusal)
    }

    /// Draws the edges as lines that are so many pixels wide, up to 16. The default is 0, for none.
    #[must_use]
    pub fn edge_width(self, width: f64) -> Self {
        Self { line_width: width, ..self }
    }

    /// Whether each fragment's normal is found on the face itself. Otherwise only those at the corners of the triangles
    /// are, and what is far enough away is drawn from a mesh. That keeps the same pixel error, and is faster.
    #[must_use]
    pub fn exact_normals(self, exact_normals: bool) -> Self {
        Self { exact_normals, ..self }
    }

    /// Leaves out all that is in a plane through `point`, or on the side of it to which `normal` points. It replaces any
    /// earlier plane.
    #[must_use]
    pub fn section(self, point: impl Into<DVec3>, normal: impl Into<DVec3>) -> Self {
        let normal = normal.into();
        Self { section: Some(normal.extend(-normal.dot(point.into()))), ..self }
    }

    /// The same view of only the `size` pixels from `corner`, which is counted from the top left. One pixel is enough
    /// for picking, and a picture that is too large for the device can be drawn in parts.
    #[must_use]
    pub fn window(self, corner: [u32; 2], size: [u32; 2]) -> Self {
        let [[x, y], [width, height], [full_width, full_height]] =
            [corner, size, self.viewport].map(|own| own.map(f64::from));
        let shift = DVec3::new((full_width - 2.0 * x) / width - 1.0, 1.0 - (full_height - 2.0 * y) / height, 0.0);
        let zoom = DMat4::from_translation(shift)
            * DMat4::from_scale(DVec3::new(full_width / width, full_height / height, 1.0));
        Self { clip_from_model: zoom * self.clip_from_model, viewport: size, ..self }
    }
}
