//! The nodes of a glTF file: one for each model, and under it one for each placement or the assembly's tree.

use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DAffine3, DMat3, DVec3};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::format::{Extras, UpAxis};
use super::glb_geometry::{Added, Geometry, Shape};
use super::portion::Group;
use super::written::WrittenMesh;
use crate::mesh::Placing;
use crate::model::Occurrence;
use crate::{Aabb, Result};

/// A node can only move, turn and scale. A placement that differs from such a map by more than f32 would notice
/// gets a mesh of its own.
const MOST_SHEAR: f64 = 1e-7;

/// A part further from its origin than this many times its size is written about its middle, to keep its digits.
const FAR: f64 = 16.0;

pub(super) struct Nodes {
    pub geometry: Geometry,
    /// As text, each with a comma after it: there may be millions.
    pub text: String,
    count: usize,
    pub written: WrittenMesh,
    extras: Extras,
    /// For each portion of the present model, the point that it is written about, and its mesh in each look.
    middles: FxHashMap<usize, DVec3>,
    shared: FxHashMap<(usize, u32), Added>,
}

/// What the nodes above one have done with their occurrences' maps.
#[derive(Clone, Copy)]
struct Above {
    /// What they could not express, and have handed down.
    shear: DMat3,
    stretch: f64,
}

const TOP: Above = Above { shear: DMat3::IDENTITY, stretch: 1.0 };

impl Above {
    /// A node for a map within those, in a unit that is `metres` long, and what that leaves for the nodes below.
    fn node(self, name: &str, map: DAffine3, metres: f64) -> (Value, Self) {
        let (linear, mut node) = (DAffine3::from_mat3(self.shear * map.matrix3), json!({"name": name}));
        let (scale, rotation, _) = linear.to_scale_rotation_translation();
        let (rotation, stretch) = (rotation.normalize(), scale.abs().max_element());
        let rebuilt = DAffine3::from_scale_rotation_translation(scale, rotation, DVec3::ZERO);
        let mut set = |name: &str, values: &[f64], usual: &[f64]| {
            if values != usual {
                node[name] = json!(values);
            }
        };
        set("translation", &(metres * (self.shear * map.translation)).to_array(), &[0.0; 3]);
        if !rebuilt.abs_diff_eq(linear, MOST_SHEAR * stretch) {
            return (node, Self { shear: linear.matrix3, ..self });
        }
        set("rotation", &rotation.to_array(), &[0.0, 0.0, 0.0, 1.0]);
        let is_rigid = scale.abs_diff_eq(DVec3::ONE, 1e-12);
        set("scale", &if is_rigid { DVec3::ONE } else { scale }.to_array(), &[1.0; 3]);
        (node, Self { stretch: self.stretch * stretch, ..TOP })
    }
}

impl Nodes {
    pub fn new(extras: Extras) -> Self {
        let (text, count, written, middles, shared) = Default::default();
        Self { geometry: Geometry::new(extras), text, count, written, extras, middles, shared }
    }

    fn add(&mut self, node: &Value) -> usize {
        self.text.extend([node.to_string().as_str(), ","]);
        self.count += 1;
        self.count - 1
    }

    /// `None` if there are no `children`, and so is every node below that would have no triangles.
    fn add_parent(&mut self, mut node: Value, children: Vec<usize>) -> Option<usize> {
        children.first()?;
        node["children"] = children.into();
        Some(self.add(&node))
    }

    pub fn add_model(&mut self, group: &Group<'_>) -> Result<Option<usize>> {
        let mut children = Vec::new();
        (self.middles, self.shared) = Default::default();
        if self.extras.tree && group.is_whole {
            for root in group.model.roots() {
                children.extend(self.add_occurrence(group, root, TOP)?);
            }
        } else {
            for (number, portion) in group.portions.iter().enumerate() {
                for &placement in portion.placements.iter() {
                    children.extend(self.add_portion(group, number, placement, TOP)?);
                }
            }
        }
        let mut root = json!({"name": group.name, "extras": {"tolerance": metres(group) * group.mesh.tolerance()}});
        if self.extras.up == Some(UpAxis::Z) {
            root["rotation"] = json!([-FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2]);
        }
        Ok(self.add_parent(root, children))
    }

    fn add_occurrence(&mut self, group: &Group<'_>, at: Occurrence<'_>, above: Above) -> Result<Option<usize>> {
        let ((mut node, above), mut children) = (above.node(&at.label(), at.transform(), metres(group)), Vec::new());
        node["extras"] = json!({"product": at.product_name(), "instance": at.instance()});
        at.name().inspect(|&name| node["extras"]["occurrence"] = name.into());
        let start = |part: usize| group.portions.partition_point(|own| own.part < part);
        for number in at.part().map_or(0..0, |part| start(part)..start(part + 1)) {
            children.extend(self.add_portion(group, number, (at.instance() as usize, DAffine3::IDENTITY), above)?);
        }
        for child in at.children() {
            children.extend(self.add_occurrence(group, child, above)?);
        }
        Ok(self.add_parent(node, children))
    }

    fn add_portion(
        &mut self,
        group: &Group<'_>,
        number: usize,
        (instance, map): (usize, DAffine3),
        above: Above,
    ) -> Result<Option<usize>> {
        let (portion, metres) = (&group.portions[number], metres(group));
        let middle = *self.middles.entry(number).or_insert_with(|| {
            let bounds = Aabb::of_points(portion.mesh().vertices().iter().copied());
            Some(bounds.center()).filter(|middle| middle.length() > FAR * bounds.diagonal()).unwrap_or_default()
        });
        let (mut node, Above { shear, stretch }) =
            above.node(&portion.name, map * DAffine3::from_translation(middle), metres);
        let (key, is_shared) = ((number, portion.looks.number(instance)), shear == DMat3::IDENTITY);
        let added = match self.shared.get(&key).filter(|_| is_shared) {
            // One that is quantised for a smaller placement will not do.
            Some(added) if stretch <= added.suits => *added,
            _ => {
                let placing = Placing::new(DAffine3::from_mat3(metres * shear) * DAffine3::from_translation(-middle));
                let added =
                    self.geometry.add(&Shape { mesh: group.mesh, portion, instance, placing, metres, stretch })?;
                self.shared.extend(is_shared.then_some((key, added)));
                added
            }
        };
        self.written.add(added.triangles, added.rounding * stretch / (metres * group.mesh.tolerance()));
        Ok(added.index.map(|index| {
            node["mesh"] = index.into();
            self.add(&node)
        }))
    }
}

fn metres(group: &Group<'_>) -> f64 {
    group.model.unit().map_or(1.0, |unit| unit.millimetres() / 1000.0)
}
