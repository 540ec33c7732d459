//! What a writer reports.

/// What went into a mesh file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WrittenMesh {
    /// With every placement counted. A triangle that rounding leaves no area is left out, in a way that opens nothing.
    pub triangles: u64,
    /// The furthest that rounding to f32, or quantising, has moved a vertex, as a share of its mesh's tolerance.
    pub rounding: f64,
}

impl WrittenMesh {
    pub(crate) fn add(&mut self, triangles: u64, rounding: f64) {
        (self.triangles, self.rounding) = (self.triangles + triangles, self.rounding.max(rounding));
    }
}
