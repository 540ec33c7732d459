//! The fields of nets, which stay in the memory where they were computed.

use std::sync::Arc;

use bytemuck::NoUninit;
use glam::{DVec3, DVec4};

use super::batch::{Array, Batch};
use crate::formats::NpyBatch;
use crate::table::{Builder, Cells, Mask};
use crate::{Analysis, NetColumn, Parameter};

/// The Cartesian points, and the weights that follow them.
fn points_and_weights<O: Send + Sync + 'static>(
    owner: &Arc<O>,
    controls: impl Fn(&O) -> &[DVec4] + Copy + Send + Sync + 'static,
) -> [(&'static str, Cells); 2] {
    let weights = Cells::within::<f64, _, _>(owner, controls, size_of::<DVec3>());
    [("points", Cells::within::<DVec3, _, _>(owner, controls, 0)), ("weights", weights)]
}

fn values<'a, T: NoUninit>(column: Option<NetColumn<'a, T>>) -> &'a [T] {
    column.map_or(&[], |column| column.values())
}

pub(super) struct Nets<'r, 'a> {
    pub rows: &'r mut Builder<'a>,
    pub analysis: &'r Arc<Analysis>,
    pub is_patch: &'r Mask,
}

impl Nets<'_, '_> {
    /// A curve's net is a flat list.
    fn add(&mut self, name: String, entries: Cells, on_curves: bool, shape: impl Fn(usize) -> Option<[usize; 2]>) {
        let is_patch = self.is_patch;
        let shape =
            |row| shape(row).map_or([0; 2], |[rows, columns]| [rows, if is_patch.holds(row) { columns } else { 0 }]);
        let column = self.rows.lists(name, entries, None, shape);
        if !on_curves {
            column.only_where(is_patch);
        }
    }

    /// Each kind for whose name `wants`.
    pub fn add_all(&mut self, batch: &Batch<'_>, wants: impl Fn(&str) -> bool) {
        wants("nets").then(|| self.controls(batch));
        wants("hodographs").then(|| self.along_each("hodographs", Analysis::hodographs));
        wants("bounding_vectors").then(|| self.along_each("bounding_vectors", Analysis::bounding_vectors));
        wants("normal_net").then(|| self.normal_net("normal_net"));
        wants("exact_hodographs").then(|| self.exact_hodographs("exact_hodographs"));
    }

    /// The pieces' own.
    fn controls(&mut self, batch: &Batch<'_>) {
        let fields = if let Some(Array::Read(array)) = &batch.array {
            points_and_weights(array, NpyBatch::points)
        } else {
            let mut controls = Vec::new();
            (0..batch.len()).for_each(|row| controls.extend_from_slice(batch.piece(row).bezier().controls()));
            points_and_weights(&Arc::new(controls), Vec::as_slice)
        };
        for (name, entries) in fields {
            self.add(name.into(), entries, true, |row| Some(batch.degrees(row).map(|degree| degree + 1)));
        }
    }

    /// Those of vectors along each parameter.
    fn along_each(&mut self, name: &str, column: fn(&Analysis, Parameter) -> Option<NetColumn<'_>>) {
        for along in [Parameter::S, Parameter::T] {
            let (analysis, entries) =
                (self.analysis, Cells::lent(self.analysis, move |own| values(column(own, along))));
            self.add(format!("{name}.{along}"), entries, along == Parameter::S, |row| {
                column(analysis, along)?.shape(row)
            });
        }
    }

    fn normal_net(&mut self, name: &str) {
        let (analysis, entries) = (self.analysis, Cells::lent(self.analysis, |own| values(own.normal_nets())));
        self.add(name.into(), entries, false, |row| analysis.normal_nets()?.shape(row));
    }

    fn exact_hodographs(&mut self, name: &str) {
        let analysis = self.analysis;
        for along in [Parameter::S, Parameter::T] {
            for (field, entries) in points_and_weights(analysis, move |own| values(own.exact_hodographs(along))) {
                let shape = |row| analysis.exact_hodographs(along)?.shape(row);
                self.add(format!("{name}.{along}.{field}"), entries, along == Parameter::S, shape);
            }
        }
    }
}
