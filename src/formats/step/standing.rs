//! Which groups of a STEP file are in the model, and which components must be left out of it.

use super::items::{has_faces, may_have_curves};
use super::structure::{Group, Structure};
use crate::model::node::Node;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    /// A product, or placed in one. In a file with no products, every group is.
    Placed,
    /// It is reached only through a placement that cannot be used.
    Unplaced,
    /// No product has it. Such groups mostly point out faces of the products, for tolerances and checks.
    Loose,
}

pub(super) fn standings(groups: &[Group]) -> Vec<Standing> {
    let (count, children) = (groups.len(), |index: usize| groups[index].children.iter().map(|link| link.child));
    let unplaced = |index: usize| groups[index].unplaced.iter().filter_map(|(child, _)| *child);
    let components = |index| children(index).chain(unplaced(index));
    let has_products = groups.iter().any(|group| group.product.is_some());
    let in_model = reached(count, (0..count).filter(|&k| !has_products || groups[k].product.is_some()), components);
    let models = || (0..count).filter(|&index| in_model[index]);
    let is_component = reached(count, models().flat_map(components), |_| std::iter::empty());
    let is_placed = reached(count, models().filter(|&index| !is_component[index]), children);
    // What is neither placed nor cut off is on a cycle, which is reported when the parts are placed.
    let is_cut_off = reached(count, models().flat_map(unplaced), components);
    let standing = |index: usize| match in_model[index] {
        true if is_cut_off[index] && !is_placed[index] => Standing::Unplaced,
        true => Standing::Placed,
        false => Standing::Loose,
    };
    (0..count).map(standing).collect()
}

/// Names each component that cannot be placed, unless there is no geometry in it.
pub(super) fn name_unplaced(structure: &Structure, standings: &[Standing], nodes: &[Node], curves: bool) -> Result<()> {
    let (groups, file) = (&structure.groups, structure.representations.file);
    if groups.iter().all(|group| group.unplaced.is_empty()) {
        return Ok(());
    }
    let mut parents: Vec<_> = groups.iter().map(|group| group.aspect_of.clone()).collect();
    for (index, group) in groups.iter().enumerate() {
        let unplaced = group.unplaced.iter().filter_map(|(child, _)| *child);
        group.children.iter().map(|link| link.child).chain(unplaced).for_each(|child| parents[child].push(index));
    }
    let has_geometry = |&index: &usize| {
        let members = || groups[index].members.iter().map(|&member| &structure.representations.list[member]);
        let is_wanted = |&item| has_faces(file, item) || curves && may_have_curves(file, item);
        !nodes[index].references.is_empty()
            || groups[index].unplaced.iter().any(|(child, _)| child.is_none())
            || members().any(|member| member.fault.is_some() || member.items.iter().any(is_wanted))
    };
    let is_loss = reached(groups.len(), (0..groups.len()).filter(has_geometry), |index| parents[index].iter().copied());
    for index in (0..groups.len()).filter(|&index| standings[index] != Standing::Loose) {
        for (child, error) in groups[index].unplaced.iter().filter(|(child, _)| child.is_none_or(|k| is_loss[k])) {
            let what = child.map_or("a mapped item".to_owned(), |child| format!("'{}'", nodes[child].name));
            let cause = format!("{what} cannot be placed in '{}': {}", nodes[index].name, error.message());
            file.reading.skip(Error::new(error.kind(), cause).at(error.place().unwrap_or(&nodes[index].place)))?;
        }
    }
    Ok(())
}

/// Which of the numbers below `count` are among `starts`, or follow from them by `next`.
fn reached<I: Iterator<Item = usize>>(
    count: usize,
    starts: impl Iterator<Item = usize>,
    next: impl Fn(usize) -> I,
) -> Vec<bool> {
    let (mut pending, mut reached): (Vec<_>, _) = (starts.collect(), vec![false; count]);
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut reached[index], true) {
            pending.extend(next(index));
        }
    }
    reached
}
