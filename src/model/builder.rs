//! Making a model of surfaces that are in no file.

use glam::DAffine3;

use super::bodies::Wanted;
use super::node::Node;
use super::tree::Link;
use super::trimmed::TrimmedSurface;
use super::whole::{FaceColors, NO_GEOMETRY, Remarks, stem};
use super::{LengthUnit, Model};
use crate::{Error, Monitor, NurbsSurface, Result, Source};

/// Makes a [`Model`] of a program's own surfaces. Its faces are trimmed, joined and meshed as a file's are.
///
/// ```
/// use hodograph::glam::{DAffine3, DVec3};
/// use hodograph::model::{ModelBuilder, TrimmedSurface};
/// use hodograph::{Knots, NurbsCurve, NurbsSurface};
///
/// let line = Knots::new(1, [0.0, 0.0, 1.0, 1.0])?;
/// let net = [[0.0, 0.0, 0.0], [0.0, 4.0, 0.0], [4.0, 0.0, 0.0], [4.0, 4.0, 0.0]];
/// let square = NurbsSurface::polynomial([line.clone(), line], net)?;
/// let corners = [[0.25, 0.25, 0.0], [0.75, 0.25, 0.0], [0.25, 0.75, 0.0]];
/// let triangle = NurbsCurve::polynomial(Knots::periodic(1, [0.0, 1.0, 2.0, 3.0])?, corners)?;
///
/// let mut builder = ModelBuilder::new("shelves");
/// let board = builder.add("board", [TrimmedSurface::new(square).hole([triangle])])?;
/// let rack = builder.add("rack", [])?;
/// builder.place(rack, board, "lower", DAffine3::IDENTITY)?;
/// builder.place(rack, board, "upper", DAffine3::from_translation(DVec3::Z))?;
/// let model = builder.build()?;
///
/// assert!((model.parts()[0].body().unwrap().faces()[0].area() - 14.0).abs() < 1e-9);
/// assert_eq!(model.parts()[0].placements().len(), 2);
/// assert!(model.mesh(&Default::default())?.faults().is_empty());
/// # Ok::<(), hodograph::Error>(())
/// ```
#[derive(Debug)]
pub struct ModelBuilder {
    /// That of the next face.
    source: Source,
    nodes: Vec<Node>,
    colors: FaceColors,
    unit: Option<LengthUnit>,
    trim: bool,
    monitor: Monitor,
}

impl ModelBuilder {
    /// `name` is the model's, and the [file](Source::file) of its faces.
    pub fn new(name: &str) -> Self {
        let (source, colors, monitor) = (Source::new(name, 0), FaceColors::default(), Monitor::default());
        Self { source, nodes: Vec::new(), colors, unit: None, trim: false, monitor }
    }

    /// States the unit that the coordinates are in, for the mesh formats that have one.
    #[must_use]
    pub fn unit(self, unit: LengthUnit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    /// Whether the pieces outside their face are dropped, and those that its boundary cuts are shrunk to the part that
    /// holds it. By default they are kept whole.
    #[must_use]
    pub fn trim(self, trim: bool) -> Self {
        Self { trim, ..self }
    }

    /// Has `monitor` watch [`build`](Self::build), as [`Stage::Trimming`](crate::Stage::Trimming).
    #[must_use]
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    /// Adds a product, and returns its [number](super::Occurrence::product). It is a part if it has `faces`, and may
    /// have others placed in it. The faces' [entities](Source::entity) count on from one product to the next, from 0.
    ///
    /// Fails, and adds nothing, if a face's loops or colour are not as [`TrimmedSurface`] asks.
    pub fn add(&mut self, name: &str, faces: impl IntoIterator<Item = TrimmedSurface>) -> Result<usize> {
        let (mut node, mut colors) = (Node::new(name, format!("product '{name}'")), Vec::new());
        for (face, entity) in faces.into_iter().zip(self.source.entity()..) {
            let draft = face.draft(entity, &self.source);
            let draft = draft.map_err(|error| error.in_source(&self.source.with_entity(entity)))?;
            node.trimmed_faces += usize::from(!draft.boundary.loops.is_empty());
            node.add_face(draft);
            colors.extend(face.color.map(|color| (entity, color)));
        }
        self.source = self.source.with_entity(self.source.entity() + node.draft.faces.len() as u64);
        self.colors.extend(colors);
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    /// Places product number `child` in `parent`, by the map from its coordinates to the parent's. An empty `name` is
    /// none. A product that is placed in no other stands at the model's origin.
    ///
    /// Fails if there is no such product, or if the map is not finite.
    pub fn place(&mut self, parent: usize, child: usize, name: &str, transform: DAffine3) -> Result<()> {
        let (last, count) = (parent.max(child), self.nodes.len());
        if last >= count {
            return Err(Error::invalid(format!("there is no product {last}: {count} have been added")));
        }
        if !transform.is_finite() {
            return Err(Error::invalid("the transform is not finite").at(&self.nodes[child].place));
        }
        self.nodes[parent].children.push(Link::new(child, transform, (!name.is_empty()).then(|| name.to_owned())));
        Ok(())
    }

    /// The model, with a [body](super::Part::body) for each part, found on the current rayon pool.
    ///
    /// Fails if there are no faces, if a face has a [fault](crate::brep::Face::fault), such as loops that cross, if a
    /// product is within itself, if a placement flattens a part, or if the assembly is over a file's limits.
    pub fn build(self) -> Result<Model> {
        let model = self.assemble()?;
        if model.parts().is_empty() {
            return Err(Error::invalid("no product has any faces").in_file(model.file()));
        }
        let mut faces = model.parts().iter().filter_map(|part| part.body()).flat_map(|body| body.faces());
        let fault = faces.find_map(|face| Some(Error::invalid(face.fault()?).in_source(face.source())));
        fault.map_or(Ok(model), Err)
    }

    fn assemble(self) -> Result<Model> {
        let (name, wanted) = (self.source.file().to_owned(), Wanted { faces: true, trim: self.trim });
        let colors = [(name.clone(), self.colors)].into();
        let remarks = Remarks { file: name.clone(), name, unit: self.unit, colors, ..Remarks::default() };
        Model::new(self.nodes, remarks, wanted, &self.monitor)
    }
}

impl Model {
    /// A model with one untrimmed face for each of `surfaces`, whose place there is its entity. Faces that meet are
    /// joined, as a file's are. `name` is their [file](Source::file). A [`ModelBuilder`] can also trim and place them.
    ///
    /// Fails if there are none.
    pub fn of_surfaces(name: &str, surfaces: impl IntoIterator<Item = NurbsSurface>) -> Result<Self> {
        let mut builder = ModelBuilder::new(name);
        builder.add(stem(name), surfaces.into_iter().map(TrimmedSurface::new))?;
        let mut model = builder.assemble()?;
        stem(name).clone_into(&mut model.remarks.name);
        if model.parts().is_empty() { Err(Error::invalid(NO_GEOMETRY)) } else { Ok(model) }
    }
}
