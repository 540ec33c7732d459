//! The sorts of surface.

/// What sort of surface a face lies on, as its file has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum SurfaceKind {
    /// A plane.
    Plane,
    /// A circular cylinder.
    Cylinder,
    /// A circular cone.
    Cone,
    /// A sphere.
    Sphere,
    /// A torus, which may touch or cross its axis.
    Torus,
    /// A curve moved along a line.
    Extrusion,
    /// A curve turned about an axis.
    Revolution,
    /// Any other grid of Bézier patches.
    Spline,
}

impl SurfaceKind {
    pub(crate) const NAMES: [&str; 8] =
        ["plane", "cylinder", "cone", "sphere", "torus", "extrusion", "revolution", "spline"];

    /// The name in lower case, such as `"plane"`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}
