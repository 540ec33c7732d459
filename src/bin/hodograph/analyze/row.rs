//! The fields of a row of `analyze`.

use hodograph::glam::{DMat4, DVec3};
use hodograph::{Bezier, Bounds, Cone, Net, Piece};

use super::arguments::Extra;
use crate::input::PartLabel;
use crate::output::{Encoder, Row};

const PARAMETERS: &[&str] = &["s", "t"];

pub struct AnalyzeRow<'a> {
    pub piece: &'a Piece,
    pub bounds: Bounds<'a>,
    pub with: &'a [Extra],
    pub segments: Option<&'a [u64]>,
    /// Its part, and whether this is the part's first row.
    pub part: Option<(&'a PartLabel, bool)>,
    pub name_width: usize,
}

impl Row for AnalyzeRow<'_> {
    fn encode(&self, to: &mut impl Encoder) {
        let (bezier, bounds) = (self.piece.bezier(), self.bounds);
        let (is_curve, len) = (bezier.is_curve(), bezier.parameters().len());
        let extent = bounds.bounding_box().unwrap_or_else(|| bezier.bounding_box());
        to.field("kind").text(if is_curve { "curve" } else { "surface" }, "surface".len());
        to.field("source").source(self.piece.source(), self.name_width);
        to.field("domain").domain(self.piece.domain());
        to.field("degree").list(PARAMETERS, len, |to, k| to.integer(bezier.degrees()[k] as u64));
        to.field("box").list(&["min", "max"], 2, |to, k| to.vector([extent.min(), extent.max()][k]));
        let (cones, speeds) = (bounds.tangent_cones(), bounds.max_speed());
        to.field("tangent_cones").list(PARAMETERS, len, |to, k| to.cone(cones.get(k).copied().unwrap_or(Cone::ANY)));
        to.only_if(!is_curve, |to| to.field("normal_cone").cone(bounds.normal_cone().unwrap_or(Cone::ANY)));
        to.field("max_speed").list(PARAMETERS, len, |to, k| to.number(speeds.get(k).copied().unwrap_or(0.0)));
        to.field("degenerate").flag(bounds.is_degenerate());
        if let Some(segments) = self.segments {
            to.field("segments").list(PARAMETERS, len, |to, k| to.integer(segments.get(k).copied().unwrap_or(0)));
        }
        if let Some((part, is_first)) = self.part {
            to.field("part").integer(part.number as u64);
            to.only_if(is_first, |to| {
                to.field("part_name").text(&part.name, part.name.len());
                let matrices = part.placements.iter().flat_map(|&map| DMat4::from(map).transpose().to_cols_array());
                to.field("placements").array(&[part.placements.len(), 4, 4], matrices);
            });
        }
        if !self.with.is_empty() {
            self.encode_nets(to);
        }
    }
}

impl AnalyzeRow<'_> {
    fn encode_nets(&self, to: &mut impl Encoder) {
        let (bezier, bounds) = (self.piece.bezier(), self.bounds);
        let (is_curve, len) = (bezier.is_curve(), bezier.parameters().len());
        if self.with.contains(&Extra::Nets) {
            points_and_weights(to, bezier);
        }
        if self.with.contains(&Extra::Hodographs) {
            to.field("hodographs").arrays(len, |to, k| net(to, bounds.hodographs().get(k), is_curve));
        }
        if self.with.contains(&Extra::BoundingVectors) {
            to.field("bounding_vectors").arrays(len, |to, k| net(to, bounds.bounding_vectors().get(k), is_curve));
        }
        if self.with.contains(&Extra::NormalNet) {
            to.only_if(!is_curve, |to| net(to.field("normal_net"), bounds.normal_net(), is_curve));
        }
        if self.with.contains(&Extra::ExactHodographs) {
            let hodograph = |k| bounds.exact_hodographs().get(k).unwrap_or(bezier);
            to.field("exact_hodographs").arrays(len, |to, k| to.object(|to| points_and_weights(to, hodograph(k))));
        }
    }
}

/// A curve's nets are flat lists.
fn vectors(to: &mut impl Encoder, [rows, columns]: [usize; 2], is_curve: bool, vectors: impl Iterator<Item = DVec3>) {
    let shape: &[usize] = if is_curve { &[rows, 3] } else { &[rows, columns, 3] };
    to.array(shape, vectors.flat_map(|vector| vector.to_array()));
}

fn net(to: &mut impl Encoder, net: Option<&Net>, is_curve: bool) {
    vectors(to, net.map_or([0, 0], Net::shape), is_curve, net.map_or(&[][..], Net::values).iter().copied());
}

fn points_and_weights(to: &mut impl Encoder, bezier: &Bezier) {
    let shape = bezier.degrees().map(|degree| degree + 1);
    vectors(to.field("points"), shape, bezier.is_curve(), bezier.points());
    to.field("weights").array(&shape[..bezier.parameters().len()], bezier.weights());
}
