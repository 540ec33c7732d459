//! The results of a batch.

use std::fmt;

use bytemuck::zeroed_vec;

use super::rows::{IS_CURVE, IS_DEGENERATE};
use super::{Nets, Outputs, Request, Rows, Stats, Threads};
use crate::Result;
use crate::geometry::{Aabb, Bezier, Cone, Net};

/// The results of a batch: one [`Bounds`] for each curve or patch, in input order.
#[derive(Clone, Debug)]
pub struct Analysis {
    flags: Vec<u8>,
    extents: Vec<Aabb>,
    tangent_cones: Vec<[Cone; 2]>,
    normal_cones: Vec<Cone>,
    max_speeds: Vec<[f64; 2]>,
    nets: Vec<Nets>,
    pub(crate) stats: Stats,
}

impl Analysis {
    /// Room for `len` rows. A backend fills every one, or the whole is thrown away.
    pub(crate) fn blank(len: usize, request: Request, threads: &Threads) -> Self {
        let rows = |outputs| if request.wants(outputs) { len } else { 0 };
        Self {
            flags: zeroed_vec(len),
            extents: threads.filled(Aabb::ORIGIN, rows(Outputs::BOX)),
            tangent_cones: threads.filled([Cone::ANY; 2], rows(Outputs::TANGENT_CONES)),
            normal_cones: threads.filled(Cone::ANY, rows(Outputs::NORMAL_CONE)),
            max_speeds: zeroed_vec(rows(Outputs::MAX_SPEED)),
            nets: vec![Nets::default(); rows(Outputs::NETS)],
            stats: Stats::default(),
        }
    }

    pub(crate) fn rows(&mut self) -> Rows<'_> {
        Rows {
            flags: &mut self.flags,
            extents: &mut self.extents,
            tangent_cones: &mut self.tangent_cones,
            normal_cones: &mut self.normal_cones,
            max_speeds: &mut self.max_speeds,
            nets: &mut self.nets,
        }
    }

    /// Fails if a net could not be represented.
    pub(crate) fn check_nets(&self) -> Result<()> {
        self.nets.iter().enumerate().try_for_each(|(row, nets)| nets.check().map_err(|error| error.in_item(row)))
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
/// the GPU, each vector is within 1e-3 of the net's longest, and typically within 1e-6.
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

    fn nets(&self) -> Option<&'a Nets> {
        self.analysis.nets.get(self.row)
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
        self.analysis.flags[self.row] & IS_DEGENERATE != 0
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
        self.nets().and_then(|nets| nets.exact_hodographs.as_deref().ok()).unwrap_or(&[])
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
