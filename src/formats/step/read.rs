//! From a STEP file to its parts and subassemblies.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::documents::Documents;
use super::file::{File, UNMARKED};
use super::geometry::Geometry;
use super::items::{MESH_LISTS, has_faces, is_mesh, is_only_for_show, is_plainly_geometry};
use super::meshes::{Meshes, Original};
use super::placing;
use super::record::Id;
use super::shapes::{FACES, Shapes};
use super::sharing::shared_bodies;
use super::solids::{SOLIDS, reserve};
use super::splines::{CURVE_FORMS, SURFACE_FORMS};
use super::standing::{Standing, name_unplaced, standings};
use super::structure::Structure;
use super::styles::Styles;
use super::units::Units;
use crate::brep::Budget;
use crate::formats::reading::Reading;
use crate::model::node::Node;
use crate::model::tree::Link;
use crate::{Error, Result};

pub fn read(text: &str, reading: &Reading) -> Result<Vec<Node>> {
    let file = File::index(text, reading)?;
    let (structure, documents) = (placing::structure(&file)?, Documents::read(&file)?);
    let styles = (reading.options.colors || reading.options.skip_hidden).then(|| Styles::new(&structure));
    let (faces, places) =
        styles.as_ref().filter(|_| reading.options.skip_hidden).map(Styles::hidden).unwrap_or_default();
    file.hidden.get_or_init(|| faces);
    let mut nodes = reading.with_curves_if_no_faces(|curves| {
        let (mut nodes, standings) = skeleton(&structure, &documents, curves)?;
        fill(&mut nodes, &structure, &standings, curves)?;
        let says = |word: &str| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some();
        if reading.options.wanted.faces && (says("ensity") || says("ENSITY")) {
            super::densities::add(&structure, &mut nodes);
        }
        Ok(nodes)
    })?;
    // Digits may have gone with the `#`, so any geometry may have been given the wrong entity.
    reading.refuse_if_skipped_for(UNMARKED)?;
    styles.filter(|_| reading.options.colors).inspect(|styles| reading.add_colors(styles.paint(&mut nodes)));
    for place in places {
        reading.note_hidden();
        nodes[place.top].hidden.push(place.path);
    }
    let shapes = structure.representations.list.iter().filter(|own| own.items.iter().any(|&id| has_faces(&file, id)));
    let mut units: Vec<_> = shapes.flat_map(|own| &own.units).collect();
    units.extend(structure.representations.contexts.default.as_ref().ok().filter(|_| units.is_empty()));
    reading.add_provenance(file.programs.clone(), units.iter().map(|own| own.length));
    if nodes.iter().all(|node| node.pieces.is_empty() && node.references.is_empty()) && !reading.has_left_out() {
        let units = structure.representations.contexts.default?;
        return Ok(vec![bare_splines(Geometry { file: &file, units })?]);
    }
    Ok(nodes)
}

/// The nodes with the files that they refer to, and no geometry. There may be none if no file is referred to.
pub fn outline(text: &str, reading: &Reading) -> Result<Vec<Node>> {
    if ["DOCUMENT", "document", "Document"]
        .iter()
        .all(|word| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_none())
    {
        return Ok(Vec::new());
    }
    let file = File::index(text, reading)?;
    Ok(skeleton(&placing::structure(&file)?, &Documents::read(&file)?, false)?.0)
}

/// One node for each group, without its geometry.
fn skeleton(structure: &Structure, documents: &Documents, curves: bool) -> Result<(Vec<Node>, Vec<Standing>)> {
    let (groups, file) = (&structure.groups, structure.representations.file);
    let (mut nodes, standings) = (Vec::new(), standings(groups));
    let is_leaf = |index: usize| groups[index].children.is_empty() && groups[index].unplaced.is_empty();
    for (index, group) in groups.iter().enumerate() {
        let mut node = Node::new(structure.name(index), structure.place(index));
        let members = || group.members.iter().map(|&member| &structure.representations.list[member]);
        let items = || members().flat_map(|member| &member.items);
        // A product that has faces or components here names a file only to say where they came from.
        let is_hollow = is_leaf(index) && !items().any(|&item| has_faces(file, item));
        if let Some(product) = group.product.filter(|_| is_hollow) {
            node.references = documents.files_of(product, members().map(|member| member.id))?;
            let is_bare = || items().all(|&item| file.has_type(item, "AXIS2_PLACEMENT_3D"));
            if node.references.is_empty() && documents.has_loose_files && is_bare() {
                let cause = format!("the geometry of '{}' is in another file, but nothing says which", node.name);
                file.reading.skip(Error::invalid(cause).at(&node.place))?;
            }
        }
        // A representation that is not in the file is a loss only to a product that has no other.
        let is_lacking = is_hollow && group.product.is_some() && node.references.is_empty();
        for member in members()
            .filter(|member| standings[index] == Standing::Placed && (is_lacking || file.is_defined(member.id)))
        {
            member.fault.iter().try_for_each(|fault| file.reading.skip(fault.clone()))?;
        }
        nodes.push(node);
    }
    name_unplaced(structure, &standings, &nodes, curves)?;
    for ((node, group), standing) in nodes.iter_mut().zip(groups).zip(&standings) {
        match standing {
            Standing::Placed => node.children.clone_from(&group.children),
            _ => node.references.clear(),
        }
    }
    Ok((nodes, standings))
}

fn fill(nodes: &mut Vec<Node>, structure: &Structure, standings: &[Standing], curves: bool) -> Result<()> {
    let (groups, reading) = (&structure.groups, structure.representations.file.reading);
    let having = |standing| (0..groups.len()).filter(move |&index| standings[index] == standing);
    let is_exact = OnceCell::new();
    let add =
        |index, seen: &mut FxHashSet<Id>, node: &mut Node| add_group(structure, index, curves, &is_exact, seen, node);
    let mut everywhere = FxHashSet::default();
    let (file, mut shared) = (structure.representations.file, vec![FxHashSet::default(); groups.len()]);
    for body in shared_bodies(structure, having(Standing::Placed)) {
        let (mut seen, index) = (FxHashSet::default(), nodes.len());
        let mut node = Node::new(body.name(structure), format!("#{}", body.items[0].0));
        for (item, units) in body.items {
            Shapes::new(Geometry { file, units }, curves, &mut seen, &mut node).add(item)?;
        }
        nodes.push(node);
        reading.spend(body.holders.len() * seen.len())?;
        for holder in body.holders {
            nodes[holder].children.push(Link::in_place(index));
            shared[holder].extend(seen.iter().copied());
        }
    }
    for index in having(Standing::Placed) {
        let mut own = std::mem::take(&mut shared[index]);
        add(index, &mut own, &mut nodes[index])?;
        everywhere.extend(own);
    }
    for index in having(Standing::Unplaced) {
        reading.quietly(|| add(index, &mut everywhere, &mut Node::default()))?;
    }
    // Loose groups give only what no product has. Aspects go first, because their place is known.
    let (aspects, others): (Vec<_>, Vec<_>) = having(Standing::Loose).partition(|&k| !groups[k].aspect_of.is_empty());
    for index in aspects {
        let owners: Vec<_> =
            groups[index].aspect_of.iter().copied().filter(|&k| standings[k] == Standing::Placed).collect();
        // An aspect may place further shapes. A product that it places is only being pointed at.
        let is_loose = |link: &&Link| standings[link.child] == Standing::Loose;
        let children: Vec<_> = groups[index].children.iter().filter(is_loose).cloned().collect();
        match owners[..] {
            [] => reading.quietly(|| add(index, &mut everywhere, &mut Node::default()))?,
            [owner] => add(index, &mut everywhere, &mut nodes[owner])?,
            _ => {
                add(index, &mut everywhere, &mut nodes[index])?;
                owners.iter().for_each(|&owner| nodes[owner].children.push(Link::in_place(index)));
            }
        }
        reading.spend(owners.len() * children.len())?;
        owners.iter().for_each(|&owner| nodes[owner].children.extend_from_slice(&children));
    }
    let may_be_misplaced = structure.is_damaged && nodes.iter().any(|node| !node.children.is_empty());
    for index in others {
        let mut node = Node::default();
        add(index, &mut everywhere, if may_be_misplaced { &mut node } else { &mut nodes[index] })?;
        if !node.pieces.is_empty() {
            let cause = format!("the shape '{}' is in no part that could be read", nodes[index].name);
            reading.skip(Error::invalid(cause).at(&nodes[index].place))?;
        }
    }
    stray_faces(structure, curves, &mut everywhere, nodes)
}

/// Adds to `node` what the group at `index` has and `seen` has not. `is_exact` keeps whether the file has exact faces.
fn add_group(
    structure: &Structure,
    index: usize,
    curves: bool,
    is_exact: &OnceCell<bool>,
    seen: &mut FxHashSet<Id>,
    node: &mut Node,
) -> Result<()> {
    let (group, representations) = (&structure.groups[index], &structure.representations);
    let file = representations.file;
    let members = || group.members.iter().map(|&member| &representations.list[member]);
    let exact: Vec<_> = members()
        .flat_map(|member| &member.items)
        .copied()
        .filter(|&id| has_faces(file, id) && !is_mesh(file, id))
        .collect();
    if !exact.iter().all(|&id| file.type_names(id).any(|name| SOLIDS.contains(&name))) {
        reserve(file, &exact, seen);
    }
    // Meshes come last, since they may only show the exact faces.
    for (are_meshes, member) in
        [false, true].into_iter().flat_map(|meshes| members().map(move |member| (meshes, member)))
    {
        // A plain representation that is no product's is as likely to be a note as a shape.
        let may_be_a_note = group.product.is_none()
            && ["SHAPE_REPRESENTATION", "TESSELLATED_SHAPE_REPRESENTATION"]
                .iter()
                .any(|name| file.has_type(member.id, name))
            && !(are_meshes && structure.products.is_empty());
        let is_due = |&id: &Id| is_mesh(file, id) == are_meshes && (!may_be_a_note || is_plainly_geometry(file, id));
        let items: Vec<_> = member.items.iter().copied().filter(is_due).collect();
        // Without its units a shape is read only to learn whether there is anything to lose.
        let (mut lost, units) = (Node::default(), member.units.clone());
        let geometry = Geometry { file, units: units.clone().unwrap_or(Units::standard(file)) };
        let target = if units.is_ok() { &mut *node } else { &mut lost };
        if !are_meshes {
            let mut shapes = Shapes::new(geometry, curves, seen, target);
            items.into_iter().try_for_each(|item| shapes.add(item))?;
        } else if !items.is_empty() {
            let is_apart = !group.children.is_empty() || group.product.is_none();
            let original = match target.pieces.is_empty() {
                true if !exact.is_empty() => Original::Elsewhere,
                true if is_apart && *is_exact.get_or_init(|| !file.find(|name| FACES.contains(&name)).is_empty()) => {
                    Original::Unknown
                }
                false if !exact.is_empty() || group.product.is_none() => Original::Faces,
                _ => Original::Meshes,
            };
            Meshes::add(&items, original, geometry, curves, seen, target)?;
        }
        if let (Err(error), false) = (units, lost.pieces.is_empty()) {
            file.reading.skip(error)?;
        }
    }
    Ok(())
}

/// Deals with the faces that no shape representation leads to. They are the model if there is no
/// other. Otherwise nothing says where they belong, and they are named.
fn stray_faces(structure: &Structure, curves: bool, seen: &mut FxHashSet<Id>, nodes: &mut Vec<Node>) -> Result<()> {
    let file = structure.representations.file;
    let mut node = file.reading.node(Vec::new());
    let mut strays = file.find(|name| FACES.contains(&name) || MESH_LISTS[..2].contains(&name));
    // A face that others are parts of is there only for its surface.
    let parts = strays.iter().filter(|&&id| file.has_type(id, "SUBFACE")).flat_map(|&id| file.record(id));
    let parents: FxHashSet<_> = parts.filter_map(|part| part.fields("SUBFACE", 2).optional(0)).collect();
    let is_shown = |id: Id| is_only_for_show(file, id) || is_mesh(file, id) && file.annotations().contains(&id);
    strays.retain(|id| !seen.contains(id) && !parents.contains(id) && !is_shown(*id));
    if strays.is_empty() {
        return Ok(());
    }
    let is_only_geometry = nodes.iter().all(|node| node.pieces.is_empty() && node.children.is_empty());
    let geometry = Geometry { file, units: structure.representations.contexts.default.clone()? };
    // Construction geometry is by definition no part of the shape.
    let mut unused = Node::default();
    let mut construction = Shapes::new(geometry, false, seen, &mut unused);
    for id in file.find(|name| name == "CONSTRUCTIVE_GEOMETRY_REPRESENTATION") {
        let items = file.record(id).and_then(|record| record.fields("REPRESENTATION", 0).references(1));
        let items = items.unwrap_or_default();
        file.reading.quietly(|| items.iter().try_for_each(|&item| construction.add(item)))?;
    }
    strays.retain(|id| !seen.contains(id));
    let (meshes, faces): (Vec<_>, Vec<_>) = strays.iter().partition(|&&id| is_mesh(file, id));
    if is_only_geometry {
        let mut shapes = Shapes::new(geometry, curves, seen, &mut node);
        faces.into_iter().try_for_each(|id| shapes.add(id))?;
        Meshes::add(&meshes, Original::Faces, geometry, curves, seen, &mut node)?;
    }
    for id in strays.into_iter().filter(|_| !is_only_geometry) {
        let what = if is_mesh(file, id) { "tessellated shape" } else { "face" };
        file.reading
            .skip(Error::invalid(format!("the {what} is in no part that could be read")).at(format!("#{id}")))?;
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
    let mut node = geometry.file.reading.node(Vec::new());
    let mut seen = FxHashSet::default();
    let mut shapes = Shapes::new(geometry, true, &mut seen, &mut node);
    ids.into_iter().try_for_each(|id| shapes.add(id))?;
    Ok(node)
}
