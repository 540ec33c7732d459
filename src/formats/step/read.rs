//! From a STEP file to its parts.

use rustc_hash::FxHashSet;

use super::file::File;
use super::geometry::Geometry;
use super::record::Id;
use super::shapes::{FACES, Shapes};
use super::splines::{CURVE_FORMS, SURFACE_FORMS};
use super::structure::Structure;
use crate::formats::Part;
use crate::formats::cad::{Node, place_parts, with_curves_if_no_faces};
use crate::formats::reading::Reading;
use crate::{Error, Result};

pub fn read(text: &str, reading: &Reading) -> Result<Vec<Part>> {
    let file = File::index(text, reading)?;
    let mut structure = Structure::read(&file)?;
    let mut parts = with_curves_if_no_faces(reading, |curves| place_parts(nodes(&file, &mut structure, curves)?))?;
    if parts.iter().all(|part| part.pieces.is_empty()) && !reading.has_skipped() {
        parts = place_parts(vec![bare_splines(Geometry { file: &file, units: structure.default_units })?])?;
    }
    Ok(parts)
}

/// One node for each representation. The one that stands for a group holds the group's geometry.
fn nodes(file: &File, structure: &mut Structure, curves: bool) -> Result<Vec<Node>> {
    let count = structure.representations.len();
    let groups: Vec<_> = (0..count).map(|index| structure.group(index)).collect();
    let mut members = vec![Vec::new(); count];
    structure.representations.iter().zip(&groups).for_each(|(member, &group)| members[group].push(member));

    let mut nodes: Vec<_> = (0..count).map(|_| Node::default()).collect();
    for link in &structure.links {
        nodes[groups[link.parent]].children.push((groups[link.child], link.map));
    }
    let products: Vec<_> = members.iter().map(|group| group.iter().find_map(|member| member.product)).collect();
    let in_model = in_model(&nodes, &products);
    let has_external_files = !file.find(|name| name == "DOCUMENT_FILE").is_empty();

    // Other groups mostly point out faces of the products, for tolerances and checks. They come last,
    // and give only what no product has.
    let mut everywhere = FxHashSet::default();
    for index in (0..count).filter(|&index| in_model[index]).chain((0..count).filter(|&index| !in_model[index])) {
        let (node, Some(first)) = (&mut nodes[index], members[index].first()) else { continue };
        let name = products[index].and_then(|product| structure.product_name(product));
        node.name = name.or_else(|| first.name.clone()).unwrap_or_else(|| format!("#{}", first.id));
        node.place = format!("#{}", first.id);
        let mut own = FxHashSet::default();
        for member in &members[index] {
            let seen = if in_model[index] { &mut own } else { &mut everywhere };
            let mut shapes = Shapes { geometry: Geometry { file, units: member.units }, curves, seen, node };
            member.items.iter().try_for_each(|&item| shapes.add(item))?;
        }
        let is_bare = || own.iter().all(|&id| file.has_type(id, "AXIS2_PLACEMENT_3D"));
        if !in_model[index] {
            node.children.clear();
        } else if has_external_files && node.children.is_empty() && is_bare() {
            let cause = format!("the geometry of '{}' is in another file, which must be analysed by itself", node.name);
            file.reading.skip(Error::invalid(cause).at(&node.place))?;
        }
        everywhere.extend(own);
    }
    stray_faces(Geometry { file, units: structure.default_units }, curves, &mut everywhere, &mut nodes)?;
    Ok(nodes)
}

/// Which groups are products or are placed in one: all of them, if the file has no products.
fn in_model(nodes: &[Node], products: &[Option<Id>]) -> Vec<bool> {
    let mut pending: Vec<_> = (0..nodes.len()).filter(|&index| products[index].is_some()).collect();
    let mut reached = vec![pending.is_empty(); nodes.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut reached[index], true) {
            pending.extend(nodes[index].children.iter().map(|(child, _)| *child));
        }
    }
    reached
}

/// Deals with the faces that no shape representation leads to. They are the model if there is no
/// other. Otherwise nothing says where they belong, and they are named.
fn stray_faces(geometry: Geometry, curves: bool, seen: &mut FxHashSet<Id>, nodes: &mut Vec<Node>) -> Result<()> {
    let (file, mut node) = (geometry.file, Node::named(geometry.file.reading.stem()));
    let mut strays = file.find(|name| FACES.contains(&name));
    strays.retain(|id| !seen.contains(id));
    if strays.is_empty() {
        return Ok(());
    }
    let is_only_geometry = nodes.iter().all(|node| node.pieces.is_empty());
    // Construction geometry is by definition no part of the shape.
    let mut construction = Shapes { geometry, curves: false, seen, node: &mut Node::default() };
    for id in file.find(|name| name == "CONSTRUCTIVE_GEOMETRY_REPRESENTATION") {
        let items = file.record(id)?.fields("REPRESENTATION", 0).references(1)?;
        file.reading.quietly(|| items.iter().try_for_each(|&item| construction.add(item)))?;
    }
    strays.retain(|id| !seen.contains(id));
    let mut shapes = Shapes { geometry, curves, seen, node: &mut node };
    for id in strays {
        match is_only_geometry {
            true => shapes.add(id)?,
            false => {
                file.reading.skip(Error::invalid("the face is in no part that could be read").at(format!("#{id}")))?
            }
        }
    }
    nodes.push(node);
    Ok(())
}

/// The splines of a file that has no shapes, as small scripts write them: its surfaces, or else its curves.
fn bare_splines(geometry: Geometry) -> Result<Node> {
    let mut ids = geometry.file.find(|name| SURFACE_FORMS.contains(&name));
    if ids.is_empty() {
        ids = geometry.file.find(|name| CURVE_FORMS.contains(&name));
    }
    let mut node = Node::named(geometry.file.reading.stem());
    let mut shapes = Shapes { geometry, curves: true, seen: &mut FxHashSet::default(), node: &mut node };
    ids.into_iter().try_for_each(|id| shapes.add(id))?;
    Ok(node)
}
