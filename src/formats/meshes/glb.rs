//! Binary glTF 2.0: a node for each model, and under it one for each placement of each part.

use std::io::Write;

use glam::{DAffine3, DVec3};
use serde_json::{Value, json};

use super::WrittenMesh;
use super::glb_geometry::Geometry;
use crate::mesh::{Mesh, PartMesh, Placing};
use crate::model::{Model, Part};
use crate::{Aabb, Error, Result};

/// A node can only move, turn and scale. A placement that differs from such a map by more than f32 would notice
/// gets a mesh of its own.
const MOST_SHEAR: f64 = 1e-7;

/// A part further from its origin than this many times its size is written about its middle, to keep its digits.
const FAR: f64 = 16.0;

#[derive(Default)]
struct Scene {
    geometry: Geometry,
    /// As text, each with a comma after it: there may be millions.
    nodes: String,
    node_count: usize,
    written: WrittenMesh,
}

pub(super) fn write(models: &[(&Model, &Mesh)], out: &mut impl Write) -> Result<WrittenMesh> {
    let (mut scene, mut roots) = (Scene::default(), Vec::new());
    for &(model, mesh) in models {
        let (first, metres) = (scene.node_count, model.unit().map_or(1.0, |unit| unit.millimetres() / 1000.0));
        for (part, meshed) in
            model.parts().iter().zip(mesh.parts()).filter(|(_, meshed)| !meshed.triangles().is_empty())
        {
            let rounding = scene.add_part(model, part, meshed, metres)?;
            scene.written.rounding = scene.written.rounding.max(rounding / (metres * mesh.tolerance()));
        }
        let mut root = json!({"name": model.name(), "extras": {"tolerance": metres * mesh.tolerance()}});
        if scene.node_count > first {
            root["children"] = (first..scene.node_count).collect();
            roots.push(scene.add_node(&root));
        }
    }
    if roots.is_empty() {
        return Err(Error::invalid("there are no triangles to write"));
    }
    let Geometry { meshes, materials, accessors, views, data, .. } = scene.geometry;
    let mut description = json!({
        "asset": {"version": "2.0", "generator": "hodograph"},
        "scene": 0,
        "scenes": [{"nodes": roots}],
        "buffers": [{"byteLength": data.len()}],
    });
    for (name, list) in [("meshes", meshes), ("materials", materials), ("accessors", accessors), ("bufferViews", views)]
    {
        description[name] = Value::Array(list);
    }
    let mut text = description.to_string();
    text.pop();
    text.extend([",\"nodes\":[", scene.nodes.trim_end_matches(','), "]}"]);
    text.extend(std::iter::repeat_n(' ', text.len().next_multiple_of(4) - text.len()));
    let size =
        u32::try_from(28 + text.len() + data.len()).map_err(|_| Error::limit("a .glb file holds at most 4 GiB"))?;
    out.write_all(&[*b"glTF", 2u32.to_le_bytes(), size.to_le_bytes()].concat())?;
    for (kind, chunk) in [(b"JSON", text.as_bytes()), (b"BIN\0", &data)] {
        out.write_all(&[(chunk.len() as u32).to_le_bytes(), *kind].concat())?;
        out.write_all(chunk)?;
    }
    Ok(scene.written)
}

impl Scene {
    fn add_node(&mut self, node: &Value) -> usize {
        self.nodes.extend([node.to_string().as_str(), ","]);
        self.node_count += 1;
        self.node_count - 1
    }

    /// Returns the furthest that rounding has moved a placed vertex, in metres.
    fn add_part(&mut self, model: &Model, part: &Part, mesh: &PartMesh, metres: f64) -> Result<f64> {
        let bounds = Aabb::of_points(mesh.vertices().iter().copied());
        let middle =
            Some(bounds.center()).filter(|middle| middle.length() > FAR * bounds.diagonal()).unwrap_or_default();
        let own = DAffine3::from_scale(DVec3::splat(metres)) * DAffine3::from_translation(-middle);
        let (mut shared, mut rounding) = (None, 0.0f64);
        for placement in mesh.placements() {
            let linear = DAffine3::from_mat3(placement.matrix3);
            let (scale, rotation, _) = linear.to_scale_rotation_translation();
            let (rotation, stretch) = (rotation.normalize(), scale.abs().max_element());
            let rebuilt = DAffine3::from_scale_rotation_translation(scale, rotation, DVec3::ZERO);
            let mut node = json!({"name": part.name()});
            let mut set = |name: &str, values: &[f64], usual: &[f64]| {
                if values != usual {
                    node[name] = json!(values);
                }
            };
            set("translation", &(metres * placement.transform_point3(middle)).to_array(), &[0.0; 3]);
            let (added, stretch) = if rebuilt.abs_diff_eq(linear, MOST_SHEAR * stretch) {
                set("rotation", &rotation.to_array(), &[0.0, 0.0, 0.0, 1.0]);
                let is_rigid = scale.abs_diff_eq(DVec3::ONE, 1e-12);
                set("scale", &if is_rigid { DVec3::ONE } else { scale }.to_array(), &[1.0; 3]);
                let added =
                    shared.map_or_else(|| self.geometry.add(model, part, mesh, &Placing::new(own), metres), Ok)?;
                (*shared.insert(added), stretch)
            } else {
                (self.geometry.add(model, part, mesh, &Placing::new(linear * own), metres)?, 1.0)
            };
            rounding = rounding.max(added.rounding * stretch);
            self.written.triangles += added.triangles;
            if let Some(index) = added.index {
                node["mesh"] = index.into();
                self.add_node(&node);
            }
        }
        Ok(rounding)
    }
}
