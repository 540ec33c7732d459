//! The nets of one group, taken out of their lanes.

use fearless_simd::prelude::*;

use super::bounds::Workspace;
use super::lanes::Vector;
use super::plan::{Grid, Plan};
use crate::batch::{NetKind, Outputs, Rows};
use crate::geometry::Parameter;

impl<S: Simd> Workspace<S> {
    /// Fills the nets of `lanes`, whose items are loaded as a rational class whatever their weights.
    #[inline(always)]
    pub fn nets(&mut self, simd: S, plan: &Plan, lanes: &[usize], rows: &mut Rows<'_>) {
        let request = rows.request;
        let normal = plan.normal.as_ref().filter(|_| request.wants(Outputs::NORMAL_NET));
        if request.wants(Outputs::EXACT_HODOGRAPHS) {
            self.find_squares(simd, plan);
        }
        for (along, (direction, parameter)) in plan.directions.iter().zip([Parameter::S, Parameter::T]).enumerate() {
            self.find_hodograph(simd, plan, along, normal.is_some() && along == 0);
            if request.wants(Outputs::HODOGRAPHS) {
                let kind = NetKind::Hodograph(parameter);
                self.set_vectors(kind, &self.hodographs[along], &direction.hodograph, lanes, rows);
            }
            if request.wants(Outputs::BOUNDING_VECTORS) {
                self.find_bounding_vectors(simd, plan, along);
                let kind = NetKind::BoundingVectors(parameter);
                self.set_vectors(kind, &self.net, &direction.bounding_vectors, lanes, rows);
            }
            if request.wants(Outputs::EXACT_HODOGRAPHS) {
                self.find_hull(simd, plan, along);
                self.set_exact(parameter, &direction.hull, lanes, rows);
            }
        }
        if let Some(grid) = normal {
            self.find_normal_net(simd, plan, grid.len(), || ());
            self.set_vectors(NetKind::Normal, &self.net, grid, lanes, rows);
        }
    }

    fn set_vectors(&self, kind: NetKind, net: &[Vector<S>], grid: &Grid, lanes: &[usize], rows: &mut Rows<'_>) {
        let along_t = matches!(kind, NetKind::Hodograph(Parameter::T) | NetKind::BoundingVectors(Parameter::T));
        for (lane, &row) in lanes.iter().enumerate() {
            let units = self.group.units(lane);
            let entry = |index: usize| {
                let vector = net[index].lane(lane) * grid.unscale[index];
                if kind == NetKind::Normal { units.of_nrm(vector) } else { units.of_dir(vector) }
            };
            rows.set_vectors(kind, row, |to| fill(to, grid, along_t, entry));
        }
    }

    fn set_exact(&self, along: Parameter, grid: &Grid, lanes: &[usize], rows: &mut Rows<'_>) {
        let over_squares = &self.over_squares[along as usize];
        for (lane, &row) in lanes.iter().enumerate() {
            let (units, is_polynomial) = (self.group.units(lane), self.group.has_equal_weights(lane));
            let entry = |index: usize| {
                // Equal weights stay equal to the bit.
                let of_weight = if is_polynomial { 0 } else { index };
                let weight = grid.unscale[of_weight] / over_squares[of_weight][lane];
                units.of_exact(self.hull[index].lane(lane) * over_squares[index][lane], weight)
            };
            rows.set_controls(NetKind::Exact(along), row, |to| fill(to, grid, along == Parameter::T, entry));
        }
    }
}

/// The kernels have the derivative's own parameter running fastest, and the results have t.
#[inline(always)]
fn fill<T>(to: &mut [T], grid: &Grid, along_t: bool, entry: impl Fn(usize) -> T) {
    if along_t {
        return to.iter_mut().enumerate().for_each(|(index, to)| *to = entry(index));
    }
    for (i, row) in to.chunks_exact_mut(grid.columns).enumerate() {
        row.iter_mut().enumerate().for_each(|(j, to)| *to = entry(j * grid.rows + i));
    }
}
