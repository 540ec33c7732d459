//! Taking the occurrences that a file hides out of the graph of its products.

use rustc_hash::FxHashSet;

use super::node::Node;
use super::tree::Link;

/// `order` has parents first. A product that was only used where it is hidden is left empty, and so does not become a root.
pub(super) fn remove_hidden(nodes: &mut Vec<Node>, order: &[usize]) {
    let mut is_used = vec![true; nodes.len()];
    nodes.iter().flat_map(|node| &node.children).for_each(|link| is_used[link.child] = false);
    for &top in order.iter().rev() {
        let mut copies = FxHashSet::default();
        for path in std::mem::take(&mut nodes[top].hidden) {
            remove(nodes, top, &path, &mut copies);
        }
    }
    let mut pending: Vec<_> = (0..is_used.len()).filter(|&index| is_used[index]).collect();
    is_used.resize(nodes.len(), false);
    while let Some(index) = pending.pop() {
        let children = nodes[index].children.iter().map(|link| link.child);
        pending.extend(children.filter(|&child| !std::mem::replace(&mut is_used[child], true)));
    }
    nodes.iter_mut().zip(is_used).filter(|(_, is_used)| !is_used).for_each(|(node, _)| *node = Node::default());
}

/// A subassembly on the way is copied first, unless it is one of the `copies`, since its other uses keep what is removed.
fn remove(nodes: &mut Vec<Node>, mut at: usize, path: &[u64], copies: &mut FxHashSet<usize>) {
    let Some((last, way)) = path.split_last() else { return nodes[at] = Node::default() };
    for tag in way {
        let Some(link) = nodes[at].children.iter().position(|link| link.tag == *tag) else { return };
        let child = nodes[at].children[link].child;
        if !copies.contains(&child) {
            let copy = copied(nodes, child);
            copies.insert(copy);
            nodes[at].children[link].child = copy;
        }
        at = nodes[at].children[link].child;
    }
    nodes[at].children.retain(|link| link.tag != *last);
}

/// Any geometry of its own moves to a child, which both then have.
fn copied(nodes: &mut Vec<Node>, index: usize) -> usize {
    let count = nodes.len();
    let node = &mut nodes[index];
    let (mut children, paints) = (std::mem::take(&mut node.children), std::mem::take(&mut node.paints));
    children.push(Link::in_place(count));
    let (name, place) = (node.name.clone(), node.place.clone());
    let hollow = || Node { children: children.clone(), paints: paints.clone(), ..Node::new(&name, place.clone()) };
    let geometry = std::mem::replace(node, hollow());
    nodes.extend([geometry, hollow()]);
    count + 1
}
