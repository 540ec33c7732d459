//! The paper's two operators on homogeneous points `(wx, wy, wz, w)`.

use glam::{DVec3, DVec4};

/// Equation 3: w₁w₂ times the vector from the first point to the second.
pub fn dir(p1: DVec4, p2: DVec4) -> DVec3 {
    p1.w * p2.truncate() - p2.w * p1.truncate()
}

/// Equation 48: w₁w₂w₃ (x₂ − x₁) × (x₃ − x₁), a normal of the points' triangle.
pub fn nrm(p1: DVec4, p2: DVec4, p3: DVec4) -> DVec3 {
    p3.w * p1.truncate().cross(p2.truncate()) + dir(p1, p2).cross(p3.truncate())
}
