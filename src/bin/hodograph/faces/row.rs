//! The fields of a row of `faces`.

use hodograph::brep::Face;
use hodograph::{Aabb, Cone};

use crate::output::{Encoder, Row};

/// One face at one placement.
pub struct FaceRow<'a> {
    pub face: &'a Face,
    pub instance: usize,
    pub area: f64,
    pub extent: Aabb,
    pub cone: Cone,
    pub is_degenerate: bool,
    pub gap: f64,
    pub neighbors: &'a [u64],
    pub name_width: usize,
}

impl Row for &FaceRow<'_> {
    fn encode(&self, to: &mut impl Encoder) {
        let source = self.face.source();
        to.field("source").object(|to| {
            to.field("file").text(source.file(), self.name_width);
            to.field("entity").integer(source.entity());
            to.field("instance").integer(self.instance as u64);
        });
        to.field("surface").text(self.face.kind().name(), "revolution".len());
        to.field("area").number(self.area);
        to.field("box").list(&["min", "max"], 2, |to, k| to.vector([self.extent.min(), self.extent.max()][k]));
        to.field("normal_cone").cone(self.cone);
        to.field("gap").number(self.gap);
        to.field("neighbors").integers(self.neighbors);
        to.field("neighbor_count").integer(self.neighbors.len() as u64);
        to.field("faulty").flag(self.face.fault().is_some());
        to.field("degenerate").flag(self.is_degenerate);
    }
}
