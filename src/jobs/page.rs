//! The page on which a person turns a model and looks at its rows. Its script is `web/viewer`.
//!
//! What can be coloured and clicked is an *item*: a placed face, or a placed solid. Those of a part are numbered on
//! from one placement to the next.

use base64::prelude::{BASE64_STANDARD, Engine as _};
use glam::{DAffine3, DMat4, DVec3};
use serde_json::{Value, json};

use super::models::parts_with_faces;
use super::tally::Tally;
use crate::brep::Body;
use crate::formats::{RowFormat, RowWriter};
use crate::mesh::{MeshOptions, PartMesh};
use crate::model::Model;
use crate::scene::clearance::NearPair;
use crate::table::Table;
use crate::{Aabb, Error, Monitor, Result};

/// The most items, and the most rows. A browser takes some seconds to open so many.
const MOST: usize = 250_000;

/// The most that a triangle turns, in degrees. Normals are interpolated, so faces still look round.
const COARSE_ANGLE: f64 = 24.0;

/// What the page does not show.
const LEFT_OUT: [&str; 4] = ["normal_cone", "neighbors", "neighbor_count", "degenerate"];

/// In the order in which they need each other. They are joined into one module, without their imports.
const SCRIPTS: [&str; 7] = [
    include_str!("../../web/viewer/camera.js"),
    include_str!("../../web/viewer/geometry.js"),
    include_str!("../../web/viewer/painter.js"),
    include_str!("../../web/viewer/view.js"),
    include_str!("../../web/viewer/words.js"),
    include_str!("../../web/viewer/checks.js"),
    include_str!("../../web/viewer/report.js"),
];

pub(super) struct Page {
    facts: Value,
    /// Each is shown by itself.
    stages: Vec<Value>,
    items: usize,
    rows: Vec<u8>,
    row_count: usize,
}

fn check_count(count: usize) -> Result<()> {
    match count <= MOST {
        true => Ok(()),
        false => Err(Error::limit(format!(
            "a report shows at most {MOST} faces, solids or pairs: take fewer files, or only the rows"
        ))),
    }
}

impl Page {
    fn new(facts: Value) -> Self {
        Self { facts, stages: Vec::new(), items: 0, rows: Vec::new(), row_count: 0 }
    }

    pub fn of_faces(pull: Option<DVec3>) -> Self {
        Self::new(json!({ "job": "faces", "pull": pull.map(|pull| pull.to_array()) }))
    }

    /// Adds a stage whose items are the model's rows.
    pub fn add_faces(&mut self, model: &Model, monitor: &Monitor) -> Result<()> {
        self.add_stage(&[model], monitor, |body| ((0..body.faces().len()).collect(), body.faces().len())).map(drop)
    }

    /// One stage with all the `models`. A part's last item has its faces that are on no solid.
    pub fn of_solids(models: &[&Model], pairs: &[NearPair], monitor: &Monitor) -> Result<Self> {
        check_count(pairs.len())?;
        let mut page = Self::new(Value::Null);
        let firsts = page.add_stage(models, monitor, |body| {
            let items: Vec<_> =
                body.solids_of_faces().into_iter().map(|own| own.unwrap_or(body.solids().len())).collect();
            let count = items.iter().max().map_or(0, |last| last + 1);
            (items, count)
        })?;
        let items = |pair: &NearPair| {
            pair.solids.map(|own| firsts[own.part].0 + own.placement * firsts[own.part].1 + own.solid)
        };
        page.facts = json!({ "job": "clearance", "pairs": pairs.iter().map(items).collect::<Vec<_>>() });
        Ok(page)
    }

    /// `items` gives the item of each face of a body, and how many there are. The result has, for every part, its first
    /// item and that number.
    fn add_stage(
        &mut self,
        models: &[&Model],
        monitor: &Monitor,
        items: impl Fn(&Body) -> (Vec<usize>, usize),
    ) -> Result<Vec<(usize, usize)>> {
        let (mut firsts, mut parts, mut missing, start) = (Vec::new(), Vec::new(), 0, self.items);
        for model in models {
            let (before, mut shown) = (firsts.len(), Vec::new());
            firsts.resize(before + model.parts().len(), (0, 0));
            for (number, part, body) in parts_with_faces(model) {
                let (of_faces, count) = items(body);
                firsts[before + number] = (self.items, count);
                self.items += count * part.placements().len();
                shown.push((number, of_faces));
            }
            check_count(self.items)?;
            if shown.is_empty() {
                continue;
            }
            let options = MeshOptions::default().max_angle(COARSE_ANGLE.to_radians()).monitor(monitor);
            let mesh = model.mesh(&options).map_err(|error| error.in_file(model.file()))?;
            for (number, of_faces) in shown {
                missing += mesh.parts()[number].faces().iter().filter(|face| face.error().is_infinite()).count();
                parts.push(described(&mesh.parts()[number], &of_faces, firsts[before + number]));
            }
        }
        let (names, unit): (Vec<_>, _) =
            (models.iter().map(|model| model.file()).collect(), models.iter().find_map(|own| own.unit()));
        let unit = unit.map(|unit| unit.to_string());
        let stage = json!({ "name": names.join(", "), "unit": unit, "items": [start, self.items], "missing": missing, "parts": parts });
        self.stages.extend((self.items > start).then_some(stage));
        Ok(firsts)
    }

    pub fn add_rows(&mut self, mut table: Table) -> Result<()> {
        self.row_count += table.len();
        check_count(self.row_count)?;
        LEFT_OUT.into_iter().for_each(|name| drop(table.remove(name)));
        RowWriter::new(RowFormat::JsonLines).write(&table, &mut self.rows)
    }

    pub fn finish(mut self, tally: &Tally) -> String {
        (self.facts["stages"], self.facts["faults"]) = (self.stages.into(), (tally.faults + tally.failed_files).into());
        // In JSON a `<` is only ever within a string, where its escape means the same and cannot end the element.
        let [facts, rows] =
            [&self.facts.to_string(), &*String::from_utf8_lossy(&self.rows)].map(|json| json.replace('<', "\\u003c"));
        let lines =
            SCRIPTS.iter().flat_map(|script| script.split_inclusive('\n')).filter(|line| !line.starts_with("import "));
        let (script, style): (String, _) = (lines.collect(), include_str!("../../web/viewer/report.css"));
        format!(
            "{}<style>\n{style}</style>\n<script type=\"application/json\" id=\"facts\">{facts}</script>\n\
             <script type=\"application/x-ndjson\" id=\"rows\">{rows}</script>\n<script type=\"module\">\n{script}</script>\n",
            include_str!("../../web/viewer/report.html")
        )
    }
}

/// A part's arrays in Base64, little-endian. Its vertices are taken from their middle, which keeps their digits in f32.
fn described(mesh: &PartMesh, items: &[usize], (first, count): (usize, usize)) -> Value {
    let middle = Some(Aabb::of_points(mesh.vertices().iter().copied()).center())
        .filter(|own| own.is_finite())
        .unwrap_or_default();
    let text = |bytes: Vec<u8>| BASE64_STANDARD.encode(bytes);
    let positions = mesh.vertices().iter().flat_map(|vertex| (vertex - middle).as_vec3().to_array());
    let normals = mesh.normals().iter().flat_map(|normal| (normal * 127.0).round().extend(0.0).to_array());
    let of_vertices =
        mesh.faces().iter().zip(items).flat_map(|(face, &item)| face.vertices().map(move |_| item as u32));
    let placement = |map: &DAffine3| DMat4::from(*map * DAffine3::from_translation(middle)).to_cols_array();
    json!({
        "first": first,
        "count": count,
        "placements": mesh.placements().iter().map(placement).collect::<Vec<_>>(),
        "positions": text(positions.flat_map(f32::to_le_bytes).collect()),
        "normals": text(normals.map(|own| own as i8 as u8).collect()),
        "items": text(of_vertices.flat_map(u32::to_le_bytes).collect()),
        "triangles": text(mesh.triangles().iter().flatten().flat_map(|index| index.to_le_bytes()).collect()),
    })
}
