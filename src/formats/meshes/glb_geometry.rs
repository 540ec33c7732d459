//! The meshes, materials and binary data of a glTF file.

use std::collections::{BTreeMap, HashMap};

use glam::Vec3;
use serde_json::{Value, json};

use crate::Result;
use crate::mesh::{PartMesh, Placing, Rounded};
use crate::model::{Model, Part};

/// OpenGL's numbers for types and for the uses of a buffer.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;

/// For a face that has no colour.
const GREY: [f32; 4] = [0.75, 0.75, 0.75, 1.0];

/// The bits of a colour, and whether it is seen from both sides.
type Look = ([u32; 4], bool);

#[derive(Default)]
pub(super) struct Geometry {
    pub meshes: Vec<Value>,
    pub materials: Vec<Value>,
    pub accessors: Vec<Value>,
    pub views: Vec<Value>,
    pub data: Vec<u8>,
    looks: HashMap<Look, usize>,
}

/// A mesh of the file.
#[derive(Clone, Copy)]
pub(super) struct Added {
    /// `None` if it has no triangles, which glTF does not allow.
    pub index: Option<usize>,
    pub triangles: u64,
    /// The furthest that a vertex was moved, in metres.
    pub rounding: f64,
}

impl Geometry {
    /// Adds a part as `placing` leaves it, with a primitive for each look. A unit of the model is `metres` long.
    pub fn add(
        &mut self,
        model: &Model,
        part: &Part,
        mesh: &PartMesh,
        placing: &Placing,
        metres: f64,
    ) -> Result<Added> {
        let rounded = Rounded::new(mesh, placing)?;
        let normal =
            |k: usize| mesh.normals().get(k).unwrap_or_else(|| &rounded.added_normals[k - mesh.normals().len()]);
        let mut groups = BTreeMap::<Look, Vec<_>>::new();
        if let Some(body) = part.body() {
            for (face, meshed) in body.faces().iter().zip(mesh.faces().iter().zip(&rounded.faces)) {
                let color = model.color(face.source()).unwrap_or(GREY);
                groups
                    .entry((color.map(f32::to_bits), !body.shells()[face.shell()].is_closed()))
                    .or_default()
                    .push(meshed);
            }
        }
        let (mut primitives, mut triangles) = (Vec::new(), 0);
        for (look, faces) in groups {
            let (mut kept, mut entities, mut indices, mut listed) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
            for (face, own) in faces {
                let (first, vertices, start) = (indices.len() / 3, face.vertices(), kept.len());
                kept.extend(vertices.clone());
                for &corner in rounded.triangles[own.clone()].as_flattened() {
                    let is_added = !vertices.contains(&corner);
                    indices.push(if is_added { kept.len() } else { corner - vertices.start + start } as u32);
                    kept.extend(is_added.then_some(corner));
                }
                entities.resize(kept.len(), face.entity() as f32);
                listed.push(json!({
                    "entity": face.entity(),
                    "first_triangle": first,
                    "triangles": indices.len() / 3 - first,
                    "error": face.error() * metres,
                    "gap": face.gap() * metres,
                }));
            }
            if indices.is_empty() {
                continue;
            }
            let (points, normals) =
                (kept.iter().map(|&k| rounded.points[k]), kept.iter().map(|&k| placing.normal(*normal(k))));
            let position = self.accessor(points.clone().flat_map(|point| point.to_array()).map(f32::to_bits), FLOAT, 3);
            self.accessors[position]["min"] = json!(points.clone().fold(Vec3::MAX, Vec3::min).to_array());
            self.accessors[position]["max"] = json!(points.fold(Vec3::MIN, Vec3::max).to_array());
            let normal = self.accessor(normals.flat_map(|normal| normal.to_array()).map(f32::to_bits), FLOAT, 3);
            // glTF has no 32-bit integer attributes.
            let face = self.accessor(entities.into_iter().map(f32::to_bits), FLOAT, 1);
            triangles += indices.len() as u64 / 3;
            primitives.push(json!({
                "attributes": {"POSITION": position, "NORMAL": normal, "_FACE": face},
                "indices": self.accessor(indices.into_iter(), UNSIGNED_INT, 1),
                "material": self.material(look),
                "extras": {"faces": listed},
            }));
        }
        let index = (!primitives.is_empty()).then_some(self.meshes.len());
        self.meshes.extend(index.map(|_| json!({"name": part.name(), "primitives": primitives})));
        Ok(Added { index, triangles, rounding: rounded.distance })
    }

    /// Adds the `words`, `width` to an item, in a view of their own.
    fn accessor(&mut self, words: impl Iterator<Item = u32>, kind: u32, width: usize) -> usize {
        let (start, index) = (self.data.len(), self.accessors.len());
        words.for_each(|word| self.data.extend_from_slice(&word.to_le_bytes()));
        let (length, target) = (self.data.len() - start, if kind == FLOAT { VERTICES } else { INDICES });
        self.views.push(json!({"buffer": 0, "byteOffset": start, "byteLength": length, "target": target}));
        let (count, shape) = (length / (4 * width), if width == 1 { "SCALAR" } else { "VEC3" });
        self.accessors.push(json!({"bufferView": index, "componentType": kind, "count": count, "type": shape}));
        index
    }

    fn material(&mut self, look @ (bits, is_double_sided): Look) -> usize {
        *self.looks.entry(look).or_insert_with(|| {
            let [red, green, blue, opacity] = bits.map(f32::from_bits);
            let hex: String =
                [red, green, blue].iter().map(|value| format!("{:02x}", (value * 255.0).round() as u8)).collect();
            self.materials.push(json!({
                "name": format!("#{hex}"),
                "pbrMetallicRoughness": {
                    "baseColorFactor": [linear(red), linear(green), linear(blue), opacity],
                    "metallicFactor": 0,
                    "roughnessFactor": 0.5,
                },
                "alphaMode": if opacity < 1.0 { "BLEND" } else { "OPAQUE" },
                "doubleSided": is_double_sided,
            }));
            self.materials.len() - 1
        })
    }
}

/// From sRGB, by IEC 61966-2-1.
fn linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4).min(1.0) }
}
