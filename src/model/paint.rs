//! A colour, and one that is for a place in an assembly.

use rustc_hash::FxHashSet;

/// Red, green, blue and opacity.
pub type Color = [f32; 4];

/// A colour that a product gives to one occurrence within it, and to all that is placed in that.
#[derive(Debug)]
pub struct Paint {
    /// The [tags](super::tree::Link::tag) of the links that lead down to it. With none it is the product itself.
    pub path: Vec<u64>,
    pub color: Color,
    /// The file and the entities of the faces that take it in place of their own.
    pub covers: (String, FxHashSet<u64>),
    /// Whether the faces that have no colour take it.
    pub fills: bool,
}

impl Paint {
    /// One that is only for faces with no colour.
    #[cfg(feature = "cad")]
    pub fn filling(path: Vec<u64>, color: Color) -> std::sync::Arc<Self> {
        Self { path, color, covers: Default::default(), fills: true }.into()
    }
}
