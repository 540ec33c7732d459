//! What the rows of faces come to.

use std::collections::BTreeMap;

use glam::DAffine3;

use super::face_rows::Row;
use crate::brep::{Body, SurfaceKind};
use crate::{Aabb, Source};

/// The least value of some measure, and the first placed face that has it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Least {
    /// A length, or an angle in radians.
    pub value: f64,
    /// The face.
    pub face: Source,
}

/// What the rows of a [`FacesJob`](super::FacesJob) come to. Every placement is counted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FacesSummary {
    /// How many faces there are of each kind.
    pub kinds: BTreeMap<SurfaceKind, usize>,
    /// The box round their boxes.
    pub bounding_box: Option<Aabb>,
    /// The sum of their areas.
    pub area: f64,
    /// That of the closed shells, less their cavities. It is `None` if no shell is closed.
    pub volume: Option<f64>,
    /// How many solids there are.
    pub solids: usize,
    /// How many shells enclose a volume.
    pub closed_shells: usize,
    /// How many do not.
    pub open_shells: usize,
    /// How many edges there are.
    pub edges: usize,
    /// How many of those have only one face.
    pub free_edges: usize,
    /// The most neighbours that a face has.
    pub most_neighbors: usize,
    /// The greatest gap.
    pub worst_gap: f64,
    /// The first face that has it.
    pub worst_gap_at: Option<Source>,
    /// With a pull, the least size that any draft may have. It is 0 where a face may be upright.
    pub least_draft: Option<Least>,
    /// With a pull, how many faces have an undercut.
    pub undercuts: usize,
    /// The first of those.
    pub undercut_at: Option<Source>,
    /// If radii are asked for, the least concave one.
    pub least_concave: Option<Least>,
    /// The least convex one.
    pub least_convex: Option<Least>,
    /// If thickness is asked for, the least.
    pub least_thickness: Option<Least>,
    /// How many faces are not `tight`.
    pub loose: usize,
    /// The page of HTML, if a [report](super::FacesJob::report) was asked for.
    pub page: Option<String>,
}

impl FacesSummary {
    pub(super) fn add_body(&mut self, body: &Body, placements: &[DAffine3]) {
        let volumes = || body.shells().iter().filter_map(|shell| shell.volume());
        // Only a cavity takes volume away. A closed sheet may face inward too, so a cavity is taken off twice.
        let voids = body.solids().iter().flat_map(|solid| &solid.shells()[1..]);
        let cavities = voids.filter_map(|&shell| body.shells()[shell].volume()).map(|volume| volume.min(0.0));
        let volume = volumes().map(f64::abs).sum::<f64>() + 2.0 * cavities.sum::<f64>();
        if volumes().next().is_some() {
            let scale: f64 = placements.iter().map(|map| map.matrix3.determinant().abs()).sum();
            *self.volume.get_or_insert(0.0) += volume * scale;
        }
        self.solids += placements.len() * body.solids().len();
        self.closed_shells += placements.len() * volumes().count();
        self.open_shells += placements.len() * (body.shells().len() - volumes().count());
        self.edges += placements.len() * body.edges().len();
        self.free_edges += placements.len() * body.free_edge_count();
    }

    pub(super) fn add(&mut self, Row { face, placed, findings, .. }: &Row, has_pull: bool) {
        *self.kinds.entry(face.kind).or_default() += 1;
        self.bounding_box = Some(self.bounding_box.unwrap_or(Aabb::EMPTY).union(&placed.bounding_box));
        self.area += placed.area;
        self.most_neighbors = self.most_neighbors.max(face.neighbors.len());
        if self.worst_gap_at.is_none() || placed.gap > self.worst_gap {
            (self.worst_gap, self.worst_gap_at) = (placed.gap, Some(face.source.clone()));
        }
        let Some(findings) = findings else { return };
        let source = || face.source.with_instance(placed.instance as u32);
        let draft = has_pull.then(|| findings.draft[0].max(-findings.draft[1]).max(0.0));
        let values = [draft, findings.radii[0], findings.radii[1], findings.thickness.map(|(run, _)| run)];
        let all = [&mut self.least_draft, &mut self.least_concave, &mut self.least_convex, &mut self.least_thickness];
        for (least, value) in all.into_iter().zip(values).filter_map(|(least, value)| Some((least, value?))) {
            if least.as_ref().is_none_or(|least| value < least.value) {
                *least = Some(Least { value, face: source() });
            }
        }
        if findings.undercut.is_some() {
            self.undercuts += 1;
            self.undercut_at.get_or_insert_with(source);
        }
        self.loose += usize::from(findings.is_loose);
    }
}
