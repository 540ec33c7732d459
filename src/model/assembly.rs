//! From a graph of drafted products to a model's tree, and to its parts with all their placements.

use glam::DAffine3;

use super::hiding::remove_hidden;
use super::node::Node;
use super::part::Part;
use super::tree::{Link, Product, Tree};
use crate::brep::Draft;
use crate::{Error, Result};

/// The deepest nesting of subassemblies. A walk of the tree can then recurse.
const MAX_DEPTH: usize = 64;

/// The most placements of parts and subassemblies in one model. Each level of nesting multiplies them, so a small file
/// could ask for more than any memory holds.
const MAX_PLACEMENTS: u64 = 2_000_000;

/// The numbers below `count`, ordered so that each comes before its `children`. If there is a cycle,
/// the error is a number on it.
pub fn parents_first<I: Iterator<Item = usize>>(
    count: usize,
    children: impl Fn(usize) -> I,
) -> Result<Vec<usize>, usize> {
    let mut waiting = vec![0usize; count];
    (0..count).flat_map(&children).for_each(|child| waiting[child] += 1);
    let mut order: Vec<_> = (0..count).filter(|&index| waiting[index] == 0).collect();
    let mut done = 0;
    while let Some(&parent) = order.get(done) {
        done += 1;
        for child in children(parent) {
            waiting[child] -= 1;
            if waiting[child] == 0 {
                order.push(child);
            }
        }
    }
    let mut stuck = (0..count).filter(|&index| waiting[index] > 0).peekable();
    let Some(&first) = stuck.peek() else { return Ok(order) };
    // Everything that is stuck has a stuck parent, so going up for long enough ends on a cycle.
    let mut parent_of = vec![0; count];
    stuck.for_each(|parent| children(parent).for_each(|child| parent_of[child] = parent));
    Err((0..count).fold(first, |index, _| parent_of[index]))
}

/// The tree, with a product for each node, and a part and its draft for each node that has pieces.
pub(super) fn assemble(mut nodes: Vec<Node>) -> Result<(Tree, Vec<Part>, Vec<Draft>)> {
    let order = parents_first(nodes.len(), |index| nodes[index].children.iter().map(|link| link.child));
    let cycle = Error::invalid("the assembly contains itself: its references form a cycle");
    let order = order.map_err(|index| cycle.at(&nodes[index].place))?;
    check_size(&nodes, &order)?;
    if nodes.iter().any(|node| !node.hidden.is_empty()) {
        remove_hidden(&mut nodes, &order);
        return assemble(nodes);
    }

    // Files have many products that hold only notes, datums or nothing, and the tree is better without them.
    let mut has_geometry = vec![false; nodes.len()];
    for &index in order.iter().rev() {
        let node = &mut nodes[index];
        node.children.retain(|link| has_geometry[link.child]);
        has_geometry[index] = !node.pieces.is_empty() || !node.children.is_empty();
    }

    let (mut tree, mut placements) = (Tree::default(), vec![Vec::new(); nodes.len()]);
    for index in order.into_iter().filter(|&index| has_geometry[index]) {
        let mut own = std::mem::take(&mut placements[index]);
        if own.is_empty() {
            tree.roots.push(Link::in_place(index));
            own.push(DAffine3::IDENTITY);
        }
        for link in &mut nodes[index].children {
            link.first_instance = placements[link.child].len() as u32;
            placements[link.child].extend(own.iter().map(|outer| *outer * link.map));
        }
        if !nodes[index].pieces.is_empty() {
            placements[index] = own;
        }
    }

    let (mut parts, mut drafts) = (Vec::new(), Vec::new());
    for (Node { name, pieces, trimmed_faces, density, draft, children, paints, .. }, placements) in
        nodes.into_iter().zip(placements)
    {
        let part = (!pieces.is_empty()).then_some(parts.len());
        if part.is_some() {
            parts.push(Part { name: name.clone(), pieces, placements, trimmed_faces, density, body: None });
            drafts.push(draft);
        }
        tree.products.push(Product { name, part, children, paints });
    }
    Ok((tree, parts, drafts))
}

/// Counts the placements before any is made, so that too many are refused at once. `order` has parents first.
fn check_size(nodes: &[Node], order: &[usize]) -> Result<()> {
    let (mut counts, mut depths, mut total) = (vec![0u64; nodes.len()], vec![0; nodes.len()], 0u64);
    for &index in order {
        counts[index] = counts[index].max(1);
        // A stand-in and the top of the file that it stands for are one component, and count once.
        let refers = |index: usize| !nodes[index].references.is_empty();
        let children = &nodes[index].children;
        let is_stand_in = refers(index) && !children.is_empty() && children.iter().all(|link| !refers(link.child));
        total = total.saturating_add(if is_stand_in { 0 } else { counts[index] });
        if total > MAX_PLACEMENTS {
            return Err(Error::limit(format!("the assembly has more placements than the limit of {MAX_PLACEMENTS}")));
        }
        if depths[index] > MAX_DEPTH {
            let cause = format!("subassemblies are nested deeper than the limit of {MAX_DEPTH}");
            return Err(Error::limit(cause).at(&nodes[index].place));
        }
        for &Link { child, .. } in children {
            counts[child] = counts[child].saturating_add(counts[index]);
            depths[child] = depths[child].max(depths[index] + usize::from(!is_stand_in));
        }
    }
    Ok(())
}
