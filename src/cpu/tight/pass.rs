//! Going over the rows that a backend has filled, and giving the search each field's net.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::nets::Whole;
use super::screening::may_have_cones;
use super::search::{Search, search_error};
use super::speed::Fastest;
use crate::batch::{Outputs, Rows, Selection};
use crate::cpu::bounds::{LIGHTEST, UNDERFLOW, Workspace};
use crate::cpu::lanes::{Real, Vector};
use crate::cpu::plan::{Grid, Plan};
use crate::cpu::schedule::Groups;
use crate::geometry::{Cone, Local, Parameter};
use crate::query::fields::{derivative, normal};

/// The search aims at this part of the share that was asked for. The rest covers the rounding of its own comparisons.
const AIM: f64 = 0.9;

/// Where a row has no cone, one within this share of the best is looked for, in so many steps.
const FOR_MISSING: (f64, usize) = (0.05, 32);

/// A larger rational patch keeps its π. On real models the search is slow for those, and finds no cone.
const MOST_SEARCHED_POINTS: usize = 25;

/// What a tight speed may have beyond its share, over the 1-norm of the net's box.
const SPEED_FLOOR: f64 = 5e-11;

/// The tangents are fields 0 and 1.
const NORMAL: usize = 2;

/// Tightens every bound of every row to `share`, and marks the rows on which that succeeds.
pub(crate) fn tighten(level: Level, rows: &mut Rows<'_>, share: f64) {
    let valid: Vec<usize> = (0..rows.items.len()).filter(|&row| !rows.is_faulty(row)).collect();
    // A bound's excess goes with the square of a cell's size, and the worst cells may lie along a whole line.
    let mut search = Search::new(level, rows.monitor, AIM * share, (100.0 / share.min(0.01).sqrt()) as usize);
    let mut scratch = Vec::new();
    for &row in &valid {
        if rows.monitor.check().is_err() {
            return;
        }
        let mut is_tight = true;
        if let Some(extent) = rows.extents.get_mut(row) {
            (*extent, is_tight) = search.extent(rows.items.controls(row, &mut scratch), rows.items.degrees(row));
        }
        rows.set_tight(row, is_tight);
    }
    if rows.request.wants(Outputs::TANGENT_CONES | Outputs::NORMAL_CONE | Outputs::MAX_SPEED) {
        let mut pass = Pass { rows, search, missing: None };
        dispatch!(level, simd => pass.run(simd, &valid));
    }
}

/// Looks for a cone wherever a row has none, since a net may fill a hemisphere where its field does not.
pub(crate) fn find_missing_cones(level: Level, rows: &mut Rows<'_>) {
    let (mut selected, mut missing) = (Vec::new(), Vec::new());
    // One plain pass over each column shows that most runs have nothing to look for.
    let any_lack = |cones: &[Cone]| cones.iter().fold(false, |any, cone| any | cone.is_any());
    if !any_lack(rows.normal_cones) && !any_lack(rows.tangent_cones.as_flattened()) {
        return;
    }
    for row in 0..rows.items.len() {
        let lacks = [0, 1, NORMAL].map(|field| cone_of(rows, row, field).is_some_and(|cone| cone.is_any()));
        if lacks == [false; 3] || rows.is_faulty(row) {
            continue;
        }
        let class = rows.items.class(row, true);
        if class.n > 0 && !class.polynomial && class.points() > MOST_SEARCHED_POINTS {
            continue;
        }
        let Ok(bezier) = rows.items.bezier(row) else { continue };
        let fields = may_have_cones(&bezier, lacks);
        if fields != [false; 3] {
            missing.resize(row, [false; 3]);
            missing.push(fields);
            selected.push(row);
        }
    }
    if !selected.is_empty() {
        let search = Search::new(level, rows.monitor, FOR_MISSING.0, FOR_MISSING.1);
        let mut pass = Pass { rows, search, missing: Some(missing) };
        dispatch!(level, simd => pass.run(simd, &selected));
    }
}

fn cone_of<'r>(rows: &'r mut Rows<'_>, row: usize, field: usize) -> Option<&'r mut Cone> {
    if field == NORMAL {
        rows.normal_cones.get_mut(row)
    } else {
        rows.tangent_cones.get_mut(row).map(|cones| &mut cones[field])
    }
}

struct Pass<'r, 'a> {
    rows: &'r mut Rows<'a>,
    search: Search<'a>,
    /// Which cones of each row to look for, if not everything is to be tightened.
    missing: Option<Vec<[bool; 3]>>,
}

/// The numerator of one field in each lane of a group.
struct Numerators<'a, S: Simd> {
    field: usize,
    net: &'a [Vector<S>],
    grid: &'a Grid,
    error: Real<S>,
}

impl Pass<'_, '_> {
    fn wants_cone(&mut self, row: usize, field: usize) -> bool {
        cone_of(self.rows, row, field).is_some() && self.missing.as_ref().is_none_or(|missing| missing[row][field])
    }

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, selected: &[usize]) {
        let (mut groups, mut space) = (
            Groups::new::<S>(self.rows.items, Selection::Only(selected), true, self.rows.monitor),
            Workspace::new(simd),
        );
        let wants_speed = self.missing.is_none() && self.rows.request.wants(Outputs::MAX_SPEED);
        while let Some((group, plan, _)) = groups.load_next(simd, &mut space.group) {
            let (lanes, is_polynomial) = (&group.rows[..group.len], plan.class.polynomial);
            let wanted = [0, 1, NORMAL].map(|field| lanes.iter().any(|&row| self.wants_cone(row, field)));
            let normal = plan.normal.as_ref().filter(|_| wanted[NORMAL]);
            if wants_speed && !is_polynomial {
                space.find_squares(simd, plan);
            }
            for (field, direction) in plan.directions.iter().enumerate() {
                let for_normal = normal.is_some() && (field == 0 || is_polynomial);
                if for_normal || wanted[field] || wants_speed {
                    space.find_hodograph(simd, plan, field, for_normal);
                }
                if wants_speed && !is_polynomial {
                    space.find_hull(simd, plan, field);
                }
                let (net, error) = (&space.hodographs[field][..], space.hodograph_error(plan, field));
                let numerators = Numerators { field, net, grid: &direction.hodograph, error };
                self.cones(&space, plan, lanes, &numerators);
                if wants_speed {
                    let raised = Numerators { net: &space.hull, grid: &direction.hull, ..numerators };
                    self.speeds(&space, plan, lanes, if is_polynomial { &numerators } else { &raised });
                }
            }
            if let Some(grid) = normal {
                space.find_normal_net(simd, plan, grid.len(), || ());
                let numerators = Numerators { field: NORMAL, net: &space.net, grid, error: space.normal_error(plan) };
                self.cones(&space, plan, lanes, &numerators);
            }
        }
    }

    #[inline(never)]
    fn cones<S: Simd>(&mut self, space: &Workspace<S>, plan: &Plan, lanes: &[usize], of: &Numerators<'_, S>) {
        let shape = [of.grid.rows, of.grid.columns];
        for (lane, &row) in lanes.iter().enumerate() {
            let (is_wanted, is_degenerate) = (self.wants_cone(row, of.field), self.rows.is_degenerate(row));
            let items = self.rows.items;
            let Some(cone) = cone_of(self.rows, row, of.field).filter(|_| is_wanted) else { continue };
            let ratio = space.group.lightest[lane] / space.group.heaviest[lane];
            let evenness = is_degenerate.then(|| ratio.powi(if of.field == NORMAL { 3 } else { 2 }));
            let error = of.error[lane] * (1.0 + search_error(shape) / plan.relative_error);
            let coefficient = |k: usize| (of.net[k].lane(lane) * of.grid.unscale[k]).extend(error);
            let mut is_tight;
            (*cone, is_tight) = self.search.cone(*cone, evenness, &Whole { shape, coefficient });
            if is_tight || self.missing.is_some() {
                continue;
            }
            // The scalar path has an error for each coefficient, which is far less where weights or lengths are uneven.
            if let Ok(bezier) = items.bezier(row) {
                let along = [Parameter::S, Parameter::T].get(of.field);
                let field = along.map_or_else(|| normal(&bezier), |&along| derivative(&Local::new(&bezier, along)));
                let ([rows, columns], sums) = (field.numerator.shape(), field.numerator.values());
                let halving = search_error([rows, columns]);
                let coefficient =
                    |k: usize| sums[k].value.extend(field.error(sums[k]) + halving * sums[k].size + UNDERFLOW);
                (*cone, is_tight) = self.search.cone(*cone, evenness, &Whole { shape: [columns, rows], coefficient });
            }
            if !is_tight {
                self.rows.set_tight(row, false);
            }
        }
    }

    #[inline(never)]
    fn speeds<S: Simd>(&mut self, space: &Workspace<S>, plan: &Plan, lanes: &[usize], of: &Numerators<'_, S>) {
        let (shape, group) = ([of.grid.rows, of.grid.columns], &space.group);
        let relative_error = plan.relative_error + search_error(shape);
        for (lane, &row) in lanes.iter().enumerate() {
            if group.lightest[lane] < LIGHTEST {
                self.rows.set_tight(row, false);
                continue;
            }
            let weight = |k: usize| of.grid.unscale[k] / space.over_squares[of.field][k][lane];
            let coefficient = |k: usize| {
                (of.net[k].lane(lane) * of.grid.unscale[k]).extend(if plan.class.polynomial { 1.0 } else { weight(k) })
            };
            let speed = &mut self.rows.max_speeds[row][of.field];
            let fastest = Fastest {
                // The least f64 is what any bound has for being scaled back.
                known: (*speed - f64::from_bits(1)) * group.scale[lane],
                error: of.error[lane] * (relative_error / plan.relative_error),
                relative_error,
                floor: if group.size[lane] > 0.0 { SPEED_FLOOR * group.size[lane] } else { f64::INFINITY },
            };
            let (bound, is_tight) = self.search.speed(fastest, &Whole { shape, coefficient });
            *speed = bound.map_or(*speed, |bound| group.units(lane).of_bound(bound));
            if !is_tight {
                self.rows.set_tight(row, false);
            }
        }
    }
}
