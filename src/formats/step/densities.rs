//! The densities that a file states for its products, as the CAx-IF's practice for materials has them.

use rustc_hash::FxHashMap;

use super::file::File;
use super::record::{Id, Record};
use super::structure::Structure;
use super::ties::{owner, pair};
use super::units::of_density;
use crate::Result;
use crate::model::node::Node;

/// Gives the node of each product its density, and a body that products share the one that they agree on. One that
/// cannot be read gets a note.
pub(super) fn add(structure: &Structure, nodes: &mut [Node]) {
    let (file, mut densities) = (structure.representations.file, FxHashMap::default());
    for id in file.find(|name| name == "PROPERTY_DEFINITION_REPRESENTATION") {
        let [Some(property), Some(representation)] = pair(file, id, "PROPERTY_DEFINITION_REPRESENTATION", 0) else {
            continue;
        };
        let Some((item, (product, _))) = measure(file, representation).zip(owner(file, property)) else { continue };
        match read(file, &item) {
            Ok(density) => densities.extend(density.map(|density| (product, density))),
            Err(error) => file.reading.note(format!("a density is not used: {error}")),
        }
    }
    // Older files have the material as a product of its own, which the part is made from.
    let made_from = |id| {
        let [part, material] = pair(file, id, "PRODUCT_DEFINITION_RELATIONSHIP", 3);
        Some((part?, *densities.get(&material?)?))
    };
    let mut all: Vec<_> =
        file.find(|name| name == "MAKE_FROM_USAGE_OPTION").into_iter().filter_map(made_from).collect();
    all.extend(densities);
    for (product, density) in all {
        structure.products.get(&product).into_iter().for_each(|&group| nodes[group].density = Some(density));
    }
    let mut shared = vec![None; nodes.len()];
    for node in &nodes[..structure.groups.len()] {
        for link in node.children.iter().filter(|link| link.child >= structure.groups.len()) {
            let known = shared[link.child].get_or_insert(node.density);
            *known = known.filter(|_| *known == node.density);
        }
    }
    nodes.iter_mut().zip(shared).skip(structure.groups.len()).for_each(|(node, own)| node.density = own.flatten());
}

/// The item of a representation that gives a density, if it is one of those.
fn measure<'a>(file: &'a File, representation: Id) -> Option<Record<'a>> {
    let record = file.has_type(representation, "REPRESENTATION").then(|| file.record(representation))?.ok()?;
    let fields = record.fields("REPRESENTATION", 0);
    fields.text(0).filter(|name| name.trim().eq_ignore_ascii_case("density"))?;
    let item = fields.references(1).ok()?.into_iter().find(|&id| file.has_type(id, "MEASURE_REPRESENTATION_ITEM"))?;
    file.record(item).ok()
}

/// Exporters write 0 for none.
fn read(file: &File, item: &Record) -> Result<Option<f64>> {
    let fields = item.own("MEASURE_WITH_UNIT");
    let unit = of_density(&file.record(fields.reference(1)?)?, file)?;
    let density = fields.number(0)? * unit * file.reading.options.units.millimetres().powi(3);
    match density >= 0.0 && density.is_finite() {
        true => Ok((density > 0.0).then_some(density)),
        false => Err(item.invalid("it must be positive and finite")),
    }
}
