//! The meshes and materials of a glTF file.

use std::collections::{BTreeMap, HashMap};

use glam::Vec3;
use optimesh::vcacheoptimizer::optimize_vertex_cache;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::format::Extras;
use super::glb_data::Data;
use super::portion::{GREY, Portion};
use crate::mesh::{FaceMesh, Mesh, PartMesh, Placing, Rounded, bits};
use crate::model::looks::in_bytes;
use crate::{Aabb, Result};

/// Quantising moves a vertex by at most this share of the tolerance, or of the longest side. A job leaves room for it.
pub(crate) const FOR_QUANTISING: f64 = 1.0 / 16.0;
/// And by at most this share of its own part's diagonal, so that a screw in a large machine keeps its shape.
const OF_OWN_SIZE: f64 = 1.0 / 2048.0;

const LINES: u32 = 1;
const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

/// The bits of a colour, and whether it is seen from both sides.
type Look = ([u32; 4], bool);

pub(super) struct Geometry {
    pub meshes: Vec<Value>,
    pub materials: Vec<Value>,
    pub data: Data,
    looks: HashMap<Look, usize>,
    extras: Extras,
}

/// A portion as `placing` leaves it, in metres, with the colours of one instance.
pub(super) struct Shape<'a> {
    pub mesh: &'a Mesh,
    pub portion: &'a Portion<'a>,
    pub instance: usize,
    pub placing: Placing,
    /// The length of the model's unit.
    pub metres: f64,
    /// How much its nodes enlarge it.
    pub stretch: f64,
}

/// A mesh of the file.
#[derive(Clone, Copy)]
pub(super) struct Added {
    /// `None` if it has no triangles, which glTF does not allow.
    pub index: Option<usize>,
    pub triangles: u64,
    /// The furthest that a vertex was moved, in metres.
    pub rounding: f64,
    /// The most that nodes may enlarge it.
    pub suits: f64,
}

/// The faces of one look.
#[derive(Default)]
struct Primitive {
    /// Places among the rounded points, in the order in which they are first used.
    vertices: Vec<usize>,
    entities: Vec<f32>,
    triangles: Vec<u32>,
    lines: Vec<u32>,
    faces: Vec<Value>,
}

impl Shape<'_> {
    /// How far a vertex may be moved, in metres once it is placed.
    fn room(&self, part: &PartMesh) -> f64 {
        let errors = part.faces().iter().map(FaceMesh::error).filter(|error| *error <= self.mesh.tolerance());
        let left = self.mesh.tolerance() - errors.fold(0.0, f64::max);
        let size =
            Aabb::of_points(part.vertices().iter().map(|&own| self.placing.map.transform_point3(own))).diagonal();
        let most = FOR_QUANTISING * self.mesh.tolerance().min(self.mesh.longest.unwrap_or(f64::INFINITY));
        (self.metres * left.min(most)).min(OF_OWN_SIZE * size * self.stretch)
    }
}

impl Primitive {
    /// Adds a face's triangles in an order that suits the vertex cache. `places` has the place of each point that is used.
    fn add_face(&mut self, face: &FaceMesh, triangles: &[[usize; 3]], places: &mut [Option<u32>]) {
        // Points that rounding has added come after all the faces' own.
        let (own, mut added) = (face.vertices(), Vec::new());
        let local = |&point: &usize| {
            added.extend((!own.contains(&point)).then_some(point));
            if own.contains(&point) { point - own.start } else { own.len() + added.len() - 1 }
        };
        let given: Vec<_> = triangles.as_flattened().iter().map(local).map(|own| own as u32).collect();
        let mut ordered = vec![0; given.len()];
        optimize_vertex_cache(&mut ordered, &given, own.len() + added.len());
        for corner in ordered.into_iter().map(|corner| corner as usize) {
            let point = corner.checked_sub(own.len()).map_or(own.start + corner, |k| added[k]);
            self.triangles.push(*places[point].get_or_insert_with(|| {
                self.vertices.push(point);
                self.vertices.len() as u32 - 1
            }));
        }
        self.entities.resize(self.vertices.len(), face.entity() as f32);
    }
}

impl Geometry {
    pub fn new(extras: Extras) -> Self {
        Self { meshes: Vec::new(), materials: Vec::new(), data: Data::new(extras), looks: HashMap::new(), extras }
    }

    /// Adds a mesh with a primitive for each look.
    pub fn add(&mut self, shape: &Shape<'_>) -> Result<Added> {
        let (Shape { portion, placing, .. }, part) = (shape, shape.portion.mesh());
        let (rounded, power, suits) = if self.extras.compress {
            // No point of a cube is farther from its corners than √3 / 2 of its side.
            let (room, reach) = (shape.room(&part), 0.75f64.sqrt());
            let (rounded, power) = Rounded::on_grid(&part, placing, room / (reach * shape.stretch))?;
            (rounded, Some(power), (room / (reach * 2f64.powi(power))).max(shape.stretch * (1.0 + 1e-9)))
        } else {
            (Rounded::new(&part, placing)?, None, f64::INFINITY)
        };
        let normal =
            |k: usize| part.normals().get(k).unwrap_or_else(|| &rounded.added_normals[k - part.normals().len()]);
        let (mut listed, mut triangles) = (Vec::new(), 0);
        for (look, own) in
            self.primitives(shape, &part, &rounded).into_iter().filter(|(_, own)| !own.triangles.is_empty())
        {
            let points: Vec<Vec3> = own.vertices.iter().map(|&k| rounded.points[k]).collect();
            let position = self.data.positions(&points, power);
            let normals =
                self.data.normals(&own.vertices.iter().map(|&k| placing.normal(*normal(k))).collect::<Vec<_>>());
            let mut primitive = json!({
                "attributes": {"POSITION": position, "NORMAL": normals, "_FACE": self.data.entities(&own.entities)},
                "indices": self.data.indices(&own.triangles, points.len(), true),
                "material": self.material(look),
            });
            if !own.faces.is_empty() {
                primitive["extras"] = json!({"faces": own.faces});
            }
            listed.push(primitive);
            triangles += own.triangles.len() as u64 / 3;
            listed.extend((!own.lines.is_empty()).then(|| {
                let (indices, material) = (
                    self.data.indices(&own.lines, points.len(), false),
                    self.material((BLACK.map(f32::to_bits), false)),
                );
                json!({"attributes": {"POSITION": position}, "indices": indices, "material": material, "mode": LINES})
            }));
        }
        let index = (!listed.is_empty()).then_some(self.meshes.len());
        self.meshes.extend(index.map(|_| json!({"name": portion.name, "primitives": listed})));
        Ok(Added { index, triangles, rounding: rounded.distance, suits })
    }

    fn primitives(&self, shape: &Shape<'_>, part: &PartMesh, rounded: &Rounded) -> BTreeMap<Look, Primitive> {
        let (Shape { portion, instance, metres, .. }, mut all) = (shape, BTreeMap::<Look, Primitive>::new());
        let mut places = vec![None; rounded.points.len()];
        for (k, (face, own)) in part.faces().iter().zip(&rounded.faces).enumerate() {
            let look = (portion.color(*instance, k).unwrap_or(GREY).map(f32::to_bits), !portion.is_in_closed_shell(k));
            let primitive = all.entry(look).or_default();
            // The list would be a third of a compressed file.
            primitive.faces.extend((!self.extras.compress).then(|| {
                json!({
                    "entity": face.entity(),
                    "first_triangle": primitive.triangles.len() / 3,
                    "triangles": own.len(),
                    "error": face.error() * metres,
                    "gap": face.gap() * metres,
                })
            }));
            primitive.add_face(face, &rounded.triangles[own.clone()], &mut places);
            if self.extras.edges {
                let used = face.vertices().filter_map(|k| Some((bits(part.vertices()[k]), places[k]?)));
                let used: FxHashMap<_, _> = used.collect();
                for edge in portion.edges(k) {
                    let mut ends: Vec<_> = edge.iter().filter_map(|point| used.get(&bits(*point)).copied()).collect();
                    ends.dedup_by_key(|end| rounded.points[primitive.vertices[*end as usize]]);
                    primitive.lines.extend(ends.windows(2).flatten());
                }
            }
        }
        all
    }

    fn material(&mut self, look @ (bits, is_double_sided): Look) -> usize {
        *self.looks.entry(look).or_insert_with(|| {
            let color @ [red, green, blue, opacity] = bits.map(f32::from_bits);
            self.materials.push(json!({
                "name": format!("#{:06x}", u32::from_be_bytes(in_bytes(color)) >> 8),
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
