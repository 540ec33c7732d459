//! The results of a batch.

use std::fmt;

use glam::DVec4;

use super::nets::{NetColumn, NetColumns, NetKind, RowNets, resize};
use super::rows::{IS_CURVE, IS_FAULTY, IS_TIGHT};
use super::{Items, Outputs, Request, Rows, Stats};
use crate::geometry::{Aabb, Bezier, Cone, Net, Parameter};
use crate::query::Flatness;
use crate::render::CullRecord;
use crate::{Error, Monitor, Result};

/// The results of a batch, in input order: as one [`Bounds`] for each curve or patch, which states the guarantee,
/// or as whole columns. A column that was not asked for is empty or `None`. The default has no rows.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    flags: Vec<u8>,
    degenerate: Vec<bool>,
    extents: Vec<Aabb>,
    tangent_cones: Vec<[Cone; 2]>,
    normal_cones: Vec<Cone>,
    max_speeds: Vec<[f64; 2]>,
    flatness: Vec<Flatness>,
    segments: Vec<[u64; 2]>,
    records: Vec<CullRecord>,
    nets: NetColumns,
    pub(crate) stats: Stats,
}

impl Analysis {
    /// Makes room for the results of `items`. A backend fills every row, or the whole is thrown away.
    pub(crate) fn rows<'a>(&'a mut self, items: Items<'a>, request: Request, monitor: &'a Monitor) -> Result<Rows<'a>> {
        request.check()?;
        let rows = |outputs| if request.wants(outputs) { items.len() } else { 0 };
        resize(&mut self.flags, items.len())?;
        resize(&mut self.degenerate, items.len())?;
        resize(&mut self.extents, rows(Outputs::BOX))?;
        resize(&mut self.tangent_cones, rows(Outputs::TANGENT_CONES))?;
        resize(&mut self.normal_cones, rows(Outputs::NORMAL_CONE))?;
        resize(&mut self.max_speeds, rows(Outputs::MAX_SPEED))?;
        resize(&mut self.flatness, items.len() * usize::from(request.wants_flatness()))?;
        resize(&mut self.segments, items.len() * usize::from(request.tolerance.is_some()))?;
        resize(&mut self.records, items.len() * usize::from(request.outputs.contains(Outputs::CULL_RECORDS)))?;
        self.nets.reset(items, request)?;
        Ok(Rows {
            items,
            request,
            monitor,
            flags: &mut self.flags,
            degenerate: &mut self.degenerate,
            extents: &mut self.extents,
            tangent_cones: &mut self.tangent_cones,
            normal_cones: &mut self.normal_cones,
            max_speeds: &mut self.max_speeds,
            flatness: &mut self.flatness,
            segments: &mut self.segments,
            records: &mut self.records,
            nets: self.nets.columns.each_mut().map(|column| (&column.starts[..], &mut column.values[..])),
        })
    }

    /// Fails for the first item that is not valid, or has a result that could not be represented.
    pub(crate) fn check(&self, items: Items<'_>, request: Request) -> Result<()> {
        if self.flags.iter().fold(0, |all, flags| all | flags) & IS_FAULTY == 0 {
            return Ok(());
        }
        let row = self.flags.iter().position(|flags| flags & IS_FAULTY != 0).unwrap_or(0);
        let bezier = items.bezier(row)?;
        let mut exact = bezier.parameters().iter().filter(|_| request.wants(Outputs::EXACT_HODOGRAPHS));
        let error = exact.find_map(|&along| bezier.derivative(along).err());
        let error = error.or_else(|| bezier.segments(request.segments_tolerance()?).err());
        let has_record = !self.records.is_empty() && !bezier.is_curve();
        let error = error.or_else(|| CullRecord::check_range(bezier.controls()).err().filter(|_| has_record));
        let overflow = || Error::limit("a net overflows f64: divide the weights by a common factor");
        Err(error.unwrap_or_else(overflow).in_item(row))
    }

    /// The number of curves and patches.
    pub fn len(&self) -> usize {
        self.flags.len()
    }

    /// Whether the batch was empty.
    pub fn is_empty(&self) -> bool {
        self.flags.is_empty()
    }

    /// The results for item number `index` of the batch.
    pub fn get(&self, index: usize) -> Option<Bounds<'_>> {
        (index < self.len()).then_some(Bounds { analysis: self, row: index })
    }

    /// The results in input order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Bounds<'_>> + Clone {
        (0..self.len()).map(|row| Bounds { analysis: self, row })
    }

    /// Each item's [box](Bounds::bounding_box).
    pub fn bounding_boxes(&self) -> &[Aabb] {
        &self.extents
    }

    /// Each item's [tangent cones](Bounds::tangent_cones). A curve's second is [`Cone::ANY`].
    pub fn tangent_cones(&self) -> &[[Cone; 2]] {
        &self.tangent_cones
    }

    /// Each item's [normal cone](Bounds::normal_cone). A curve's is [`Cone::ANY`].
    pub fn normal_cones(&self) -> &[Cone] {
        &self.normal_cones
    }

    /// Each item's [speed bounds](Bounds::max_speed). A curve's second is 0.
    pub fn max_speeds(&self) -> &[[f64; 2]] {
        &self.max_speeds
    }

    /// Whether each item is [degenerate](Bounds::is_degenerate).
    pub fn degenerate(&self) -> &[bool] {
        &self.degenerate
    }

    /// Each item's [grid steps](Bounds::segments). A curve's second is 0.
    pub fn segments(&self) -> &[[u64; 2]] {
        &self.segments
    }

    /// Each item's [culling record](Bounds::cull_record). A curve's is one that is never culled.
    pub fn cull_records(&self) -> &[CullRecord] {
        &self.records
    }

    /// Each item's [scaled hodograph](Bounds::hodographs) along one parameter.
    pub fn hodographs(&self, along: Parameter) -> Option<NetColumn<'_>> {
        self.nets.column(NetKind::Hodograph(along))
    }

    /// Each item's [bounding vectors](Bounds::bounding_vectors) along one parameter.
    pub fn bounding_vectors(&self, along: Parameter) -> Option<NetColumn<'_>> {
        self.nets.column(NetKind::BoundingVectors(along))
    }

    /// Each item's [normal net](Bounds::normal_net).
    pub fn normal_nets(&self) -> Option<NetColumn<'_>> {
        self.nets.column(NetKind::Normal)
    }

    /// The points and weights of each item's [exact hodograph](Bounds::exact_hodographs) along one parameter.
    pub fn exact_hodographs(&self, along: Parameter) -> Option<NetColumn<'_, DVec4>> {
        self.nets.column(NetKind::Exact(along))
    }

    /// Where the batch ran, and how long it took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }
}

/// The results for one curve or patch.
///
/// Slices have an entry for s and, on a patch, one for t. What was not asked for, or does not apply
/// to a curve, is `None` or empty.
///
/// The box, cones and speeds are **guaranteed**: they hold for the f64 points and weights given, on
/// every backend, rounding included, with the one exception that
/// [`is_degenerate`](Self::is_degenerate) flags. The nets are computed values and not bounds. From
/// the GPU, each vector is within 1e-3 of the net's longest, and typically within 1e-6. A row's nets are
/// copied when one is first asked for here, which the [columns](Analysis::hodographs) spare you.
#[derive(Clone, Copy)]
pub struct Bounds<'a> {
    analysis: &'a Analysis,
    row: usize,
}

impl<'a> Bounds<'a> {
    fn is_curve(&self) -> bool {
        self.analysis.flags[self.row] & IS_CURVE != 0
    }

    fn by_parameter<T>(&self, column: &'a [[T; 2]]) -> &'a [T] {
        column.get(self.row).map_or(&[], |pair| &pair[..if self.is_curve() { 1 } else { 2 }])
    }

    fn nets(&self) -> Option<&'a RowNets> {
        self.analysis.nets.of_row(self.row)
    }

    /// A box that holds every point.
    pub fn bounding_box(&self) -> Option<Aabb> {
        self.analysis.extents.get(self.row).copied()
    }

    /// Cones that hold every nonzero partial derivative.
    pub fn tangent_cones(&self) -> &'a [Cone] {
        self.by_parameter(&self.analysis.tangent_cones)
    }

    /// A cone that holds every nonzero x_s × x_t.
    pub fn normal_cone(&self) -> Option<Cone> {
        self.analysis.normal_cones.get(self.row).copied().filter(|_| !self.is_curve())
    }

    /// Numbers that the lengths of the partial derivatives never exceed.
    pub fn max_speed(&self) -> &'a [f64] {
        self.by_parameter(&self.analysis.max_speeds)
    }

    /// Whether a tangent or normal whose cone was computed vanishes, or all but vanishes, as at a
    /// pole or a cusp. Its direction there is noise, so the cones hold only wherever that vector is
    /// at least 1e-3 of its greatest length.
    ///
    /// A normal that vanishes only inside a patch, along a fold, gives a half-angle of π, which needs
    /// no exception. [`Patch::singularities`](crate::Patch::singularities) finds such places.
    pub fn is_degenerate(&self) -> bool {
        self.analysis.degenerate[self.row]
    }

    /// Whether [tight bounds](Request::tight) were asked for, and each of this row's is certain to exceed the best
    /// possible by no more than that share of it, plus a floor:
    ///
    /// | bound | floor |
    /// |---|---|
    /// | each width of the box | 16 ε times the size of that coordinate |
    /// | each half-angle | 10⁻⁵ radians |
    /// | each speed | 10⁻¹⁰ of the diagonal of the control points' box |
    ///
    /// A half-angle of π is tight if no cone under 89° holds the field. Bounds that are not tight still hold.
    pub fn is_tight(&self) -> bool {
        self.analysis.flags[self.row] & IS_TIGHT != 0
    }

    /// Numbers of equal steps that keep a tessellation within the [request's](Request::segments) tolerance, with the
    /// guarantee of [`Bezier::segments`]. They may differ a little from that call's, and between backends.
    pub fn segments(&self) -> &'a [u64] {
        self.by_parameter(&self.analysis.segments)
    }

    /// What a renderer needs to cull and tessellate a patch, as [`CullRecord::new`] describes it.
    pub fn cull_record(&self) -> Option<CullRecord> {
        self.analysis.records.get(self.row).copied().filter(|_| !self.is_curve())
    }

    /// The control vectors of the [scaled hodographs](crate::reference::scaled_hodograph).
    pub fn hodographs(&self) -> &'a [Net] {
        self.nets().map_or(&[], |nets| &nets.hodographs)
    }

    /// The [bounding vectors](crate::reference::bounding_vectors).
    pub fn bounding_vectors(&self) -> &'a [Net] {
        self.nets().map_or(&[], |nets| &nets.bounding_vectors)
    }

    /// The control vectors of the [scaled normal](crate::reference::normal_net).
    pub fn normal_net(&self) -> Option<&'a Net> {
        self.nets()?.normal_net.as_ref()
    }

    /// The [partial derivatives](crate::Patch::exact_hodograph) as rational curves or patches.
    pub fn exact_hodographs(&self) -> &'a [Bezier] {
        self.nets().map_or(&[], |nets| &nets.exact_hodographs)
    }
}

impl fmt::Debug for Bounds<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bounds")
            .field("bounding_box", &self.bounding_box())
            .field("tangent_cones", &self.tangent_cones())
            .field("normal_cone", &self.normal_cone())
            .field("max_speed", &self.max_speed())
            .field("is_degenerate", &self.is_degenerate())
            .finish_non_exhaustive()
    }
}
