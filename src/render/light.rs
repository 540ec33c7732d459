//! The shading of a picture. `shaders/draw_light.wgsl` is its twin.

use glam::DVec3;

/// The way to the key light: to the right, upward and toward the viewer.
pub(crate) const KEY_LIGHT: DVec3 = DVec3::new(-0.36, 0.64, 0.68);

/// What is seen at a sample.
#[cfg(feature = "formats")]
pub(crate) enum Seen {
    /// With the unit normal, the way to the eye and that to the light.
    Face([DVec3; 3]),
    /// The inside of a solid, through a section.
    Cut,
    Line,
}

#[cfg(feature = "formats")]
impl Seen {
    /// Its linear red, green and blue, where its face has this colour in sRGB.
    pub fn lit(self, [red, green, blue, _]: [u8; 4]) -> DVec3 {
        let encoded = DVec3::from([red, green, blue].map(f64::from)) / 255.0;
        let color = encoded * (0.0125 + encoded * (0.6822 + encoded * 0.3053));
        match self {
            Self::Face([normal, to_eye, light]) => {
                let normal = normal * normal.dot(to_eye).signum();
                let gloss = normal.dot((light + to_eye).normalize()).max(0.0).powi(32);
                (0.03 + 0.95 * color) * (0.14 + 0.56 * normal.dot(light).max(0.0) + 0.3 * normal.dot(to_eye))
                    + 0.08 * gloss
            }
            Self::Cut => color * DVec3::new(0.55, 0.22, 0.16) + DVec3::new(0.08, 0.01, 0.0),
            Self::Line => 0.04 * color,
        }
    }
}

/// A linear channel in eight bits of sRGB.
#[cfg(feature = "formats")]
pub(crate) fn encoded(linear: f64) -> u8 {
    (255.0 * if linear < 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(2.4f64.recip()) - 0.055 }).round()
        as u8
}
