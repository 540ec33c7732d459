//! What every writer works from: some faces of a part, with their triangles, colours and placements.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use crate::brep::Body;
use crate::mesh::{Mesh, PartMesh};
use crate::model::looks::Looks;
use crate::model::paint::Color;
use crate::model::{Model, NamedBody};

/// For a face that has no colour.
pub(super) const GREY: Color = [0.75, 0.75, 0.75, 1.0];

/// One model's share of a file.
pub(super) struct Group<'a> {
    pub model: &'a Model,
    pub mesh: &'a Mesh,
    pub name: String,
    /// Whether it has every part at every placement.
    pub is_whole: bool,
    /// Those of one part follow each other.
    pub portions: Vec<Portion<'a>>,
}

/// A part or one of its bodies. It has triangles.
#[derive(Clone)]
pub(super) struct Portion<'a> {
    pub part: usize,
    pub name: String,
    body: &'a Body,
    whole: &'a PartMesh,
    /// The place in the body of each face that it has, in rising order.
    faces: Arc<[usize]>,
    pub looks: Arc<Looks>,
    /// Each with its instance.
    pub placements: Arc<[(usize, DAffine3)]>,
}

impl<'a> Portion<'a> {
    pub fn parts(model: &'a Model, mesh: &'a Mesh) -> impl Iterator<Item = Self> {
        let parts = model.parts().iter().zip(mesh.parts()).enumerate();
        parts.filter(|(_, (_, whole))| !whole.triangles().is_empty()).filter_map(|(number, (part, whole))| {
            let (faces, placements) =
                ((0..whole.faces().len()).collect(), whole.placements().iter().copied().enumerate());
            let (looks, name) = (Looks::new(model, number).into(), part.name().into());
            Some(Self { part: number, name, body: part.body()?, whole, faces, looks, placements: placements.collect() })
        })
    }

    /// Those of a whole part. One with no name has its part's.
    pub fn bodies(&self, model: &Model) -> Vec<Self> {
        let mut all = model.bodies_of(&model.parts()[self.part]);
        all.retain(|own| own.faces.iter().any(|&face| !self.whole.faces()[face].triangles().is_empty()));
        let of_body = |NamedBody { name, faces, .. }| Self {
            name: name.unwrap_or_else(|| self.name.clone()),
            faces: faces.into(),
            ..self.clone()
        };
        all.into_iter().map(of_body).collect()
    }

    /// In its own coordinates and colours.
    pub fn alone(&self, model: &Model) -> Self {
        Self { looks: Looks::alone(model, self.part).into(), ..self.only_at(0, DAffine3::IDENTITY) }
    }

    pub fn only_at(&self, instance: usize, map: DAffine3) -> Self {
        Self { placements: [(instance, map)].into(), ..self.clone() }
    }

    /// The other methods take a face by its place in this.
    pub fn mesh(&self) -> Cow<'a, PartMesh> {
        match self.faces.len() == self.whole.faces().len() {
            true => Cow::Borrowed(self.whole),
            false => Cow::Owned(self.whole.only(&self.faces)),
        }
    }

    pub fn color(&self, instance: usize, face: usize) -> Option<Color> {
        self.looks.color(instance, self.faces[face])
    }

    /// Of each face, in each way that it is painted.
    pub fn colors(&self) -> impl Iterator<Item = Option<Color>> {
        let mut seen = rustc_hash::FxHashSet::default();
        let different = self.placements.iter().filter(move |(instance, _)| seen.insert(self.looks.number(*instance)));
        different.flat_map(move |&(instance, _)| (0..self.faces.len()).map(move |face| self.color(instance, face)))
    }

    pub fn is_in_closed_shell(&self, face: usize) -> bool {
        self.body.shells()[self.body.faces()[self.faces[face]].shell()].is_closed()
    }

    /// The edges that a face draws: those of which it is the first face that it has with triangles. A seam is left out, and
    /// so is a side between two of a file's own triangles, which have one entity.
    pub fn edges(&self, face: usize) -> impl Iterator<Item = &'a [DVec3]> {
        let (body, whole, face) = (self.body, self.whole, self.faces[face]);
        let mut edges: Vec<_> = body.faces()[face].coedges().map(|coedge| coedge.edge).collect();
        edges.sort_unstable();
        edges.dedup();
        edges.retain(|&edge| {
            let (faces, entity) = (body.edges()[edge].faces(), |face: usize| whole.faces()[face].entity());
            let is_shown =
                |own: &&usize| !whole.faces()[**own].triangles().is_empty() && self.faces.binary_search(own).is_ok();
            let is_inner = faces.len() > 1 && faces.iter().all(|&own| entity(own) == entity(face));
            !is_inner && faces.iter().find(is_shown) == Some(&face)
        });
        edges.into_iter().map(|edge| whole.edge(edge))
    }
}

/// The first value with each key, and each value's place among those.
pub(super) fn distinct<T: Copy, K: std::hash::Hash + Eq>(values: &[T], key: impl Fn(T) -> K) -> (Vec<T>, Vec<usize>) {
    let (mut kept, mut places) = (Vec::new(), std::collections::HashMap::new());
    let place = |&value: &T| {
        *places.entry(key(value)).or_insert_with(|| {
            kept.push(value);
            kept.len() - 1
        })
    };
    let places = values.iter().map(place).collect();
    (kept, places)
}
