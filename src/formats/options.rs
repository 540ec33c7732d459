//! What the caller may choose about reading.

/// Choices that a file does not make for itself. All are off by default.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub(super) curves: bool,
    pub(super) homogeneous: bool,
}

impl ReadOptions {
    /// Whether a STEP or IGES file that has faces also gives their edges and its loose curves.
    /// A file that has only curves gives them in any case.
    #[must_use]
    pub fn curves(mut self, curves: bool) -> Self {
        self.curves = curves;
        self
    }

    /// Whether x, y and z in a four-column `.npy` array are premultiplied by the weight.
    #[must_use]
    pub fn homogeneous(mut self, homogeneous: bool) -> Self {
        self.homogeneous = homogeneous;
        self
    }
}
