//! The assembly's tree. It is stored as a graph that has each product once, and unfolds as it is walked.

use std::fmt;
use std::sync::Arc;

use glam::DAffine3;

use super::paint::Paint;

/// One use of a product in another, or at the top of the model.
#[derive(Clone, Debug)]
pub struct Link {
    pub child: usize,
    /// From the child's coordinates to its parent's.
    pub map: DAffine3,
    pub name: Option<String>,
    /// The entity by which its file's styles know it, or 0.
    pub tag: u64,
    /// The child's instance number within its parent's instance 0. Those within the parent's others follow it.
    pub(super) first_instance: u32,
}

impl Link {
    pub fn new(child: usize, map: DAffine3, name: Option<String>) -> Self {
        Self { child, map, name, tag: 0, first_instance: 0 }
    }

    #[cfg(feature = "cad")]
    pub fn tagged(self, tag: u64) -> Self {
        Self { tag, ..self }
    }

    /// A nameless use, in its parent's own coordinates.
    pub fn in_place(child: usize) -> Self {
        Self::new(child, DAffine3::IDENTITY, None)
    }
}

/// A part, a subassembly, or both.
#[derive(Clone, Debug)]
pub(super) struct Product {
    pub name: String,
    pub part: Option<usize>,
    pub children: Vec<Link>,
    pub paints: Vec<Arc<Paint>>,
}

/// Every link leads to a part in the end.
#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    pub products: Vec<Product>,
    pub roots: Vec<Link>,
}

impl Tree {
    /// The occurrences that `links` make within their parent's instance number `outer`.
    pub fn unfold<'a>(&'a self, links: &'a [Link], outer: u32) -> impl ExactSizeIterator<Item = Occurrence<'a>> {
        links.iter().map(move |link| Occurrence { tree: self, link, instance: link.first_instance + outer })
    }
}

/// One node of a model's [tree](super::Model::roots): one use of a *product*, which is a part, a subassembly or both.
///
/// A subassembly that is used twice is two occurrences, and so is everything in it. So each placement of each part is
/// exactly one occurrence. They are made as they are asked for, and take no memory in the model.
#[derive(Clone, Copy)]
pub struct Occurrence<'a> {
    tree: &'a Tree,
    link: &'a Link,
    instance: u32,
}

impl<'a> Occurrence<'a> {
    /// The name of this use, such as `bolt:2`, if it has one.
    pub fn name(self) -> Option<&'a str> {
        self.link.name.as_deref()
    }

    /// The name of what is used, such as `bolt`.
    pub fn product_name(self) -> &'a str {
        &self.tree.products[self.link.child].name
    }

    /// A number that the occurrences of one product share, and no others. Names need not differ.
    pub fn product(self) -> usize {
        self.link.child
    }

    /// The map from its coordinates to its parent's. A root's is the identity.
    pub fn transform(self) -> DAffine3 {
        self.link.map
    }

    /// The place of its own geometry among the model's [parts](super::Model::parts), unless it has only children.
    pub fn part(self) -> Option<usize> {
        self.tree.products[self.link.child].part
    }

    /// Which occurrence of its product it is. This is its place among its part's [placements](super::Part::placements),
    /// and the [instance](crate::Source::instance) of its pieces.
    pub fn instance(self) -> u32 {
        self.instance
    }

    /// What is placed in it, less what holds no geometry. The roots of another file that it stands for are among them.
    pub fn children(self) -> impl ExactSizeIterator<Item = Self> {
        self.tree.unfold(&self.tree.products[self.link.child].children, self.instance)
    }

    /// For people: both its names, less what the other has or what only counts, as `NAUO7` does.
    #[cfg(feature = "formats")]
    pub(crate) fn label(self) -> String {
        let (product, is_serial) =
            (self.product_name(), |name: &str| name.trim_start_matches("NAUO").parse::<u64>().is_ok());
        match self.name().filter(|name| !is_serial(name)) {
            Some(name) if name.contains(product) => name.into(),
            Some(name) => format!("{name} ({product})"),
            None => product.into(),
        }
    }

    pub(super) fn tag(self) -> u64 {
        self.link.tag
    }

    pub(super) fn paints(self) -> &'a [Arc<Paint>] {
        &self.tree.products[self.link.child].paints
    }
}

impl fmt::Debug for Occurrence<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Occurrence");
        fields.field("name", &self.name()).field("product_name", &self.product_name());
        fields.field("instance", &self.instance).finish_non_exhaustive()
    }
}
