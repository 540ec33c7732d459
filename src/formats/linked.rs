//! One model from STEP or IGES files that refer to one another, in a folder or in a ZIP archive.
//!
//! Each file is read once, into one graph. A node that refers to a file gets that file's top nodes as its
//! children, so cycles and the limits on placements are dealt with as in a single file.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::allowance::Allowance;
use super::archive::Member;
use super::contents::{Contents, load};
use super::lookup::{Folder, Listing, Miss};
use super::reading::Reading;
use super::{Format, ReadOptions, iges, step};
use crate::brep::Budget;
use crate::model::node::Node;
use crate::model::tree::Link;
use crate::{Error, Result};

/// Without a `path`, no other file is opened.
pub(super) fn read(contents: Contents, path: Option<&Path>, reading: &Reading) -> Result<(Format, Vec<Node>)> {
    let mut linker = Linker::new(reading, true);
    linker.link(contents, path)?;
    let Linker { mut nodes, files, missing, .. } = linker;
    let has_faces = |nodes: &[Node]| nodes.iter().flat_map(|node| &node.pieces).any(|piece| !piece.bezier().is_curve());
    let wants_curves = reading.options.curves || !has_faces(&nodes);
    let format = files.first().map_or(Format::Step, |file| file.format);
    for file in files {
        let nodes = &mut nodes[file.nodes];
        // A file with no faces gave its curves, which a model with faces leaves out.
        if !wants_curves && !has_faces(nodes) && nodes.iter().any(|node| !node.pieces.is_empty()) {
            nodes.iter_mut().for_each(|node| node.pieces.clear());
        } else {
            file.skipped.into_iter().try_for_each(|error| reading.skip(error))?;
        }
    }
    missing.into_iter().try_for_each(|error| reading.skip(error))?;
    Ok((format, nodes))
}

/// The other files that reading `path` would take nodes from.
pub(super) fn files(path: &Path) -> Result<Vec<PathBuf>> {
    let (name, bytes) = (path.to_string_lossy(), load(path)?);
    let options = ReadOptions::default();
    let allowance = Allowance::new(&options.monitor);
    let (bytes, reading) = (allowance.admit(&bytes)?, Reading::new(&name, &options, &allowance));
    let mut linker = Linker::new(&reading, false);
    linker.link(Contents::of(&name, &bytes, &allowance)?, Some(path))?;
    Ok(linker.others)
}

struct Linker<'a> {
    first: &'a Reading<'a>,
    with_geometry: bool,
    nodes: Vec<Node>,
    files: Vec<ReadFile>,
    /// The files and members of archives other than the first file, whether or not they could be read.
    others: Vec<PathBuf>,
    missing: Vec<Error>,
}

struct ReadFile {
    format: Format,
    nodes: Range<usize>,
    skipped: Vec<Error>,
}

/// A reference that is still to be followed.
struct Reference {
    node: usize,
    names: Vec<String>,
    /// The file and the place that it is stated in.
    file: String,
    place: String,
}

/// What a file adds to the graph.
#[derive(Default)]
struct Added {
    /// The nodes that have something in them and are placed in no other.
    tops: Vec<usize>,
    references: Vec<Reference>,
}

impl<'a> Linker<'a> {
    fn new(first: &'a Reading<'a>, with_geometry: bool) -> Self {
        Self { first, with_geometry, nodes: Vec::new(), files: Vec::new(), others: Vec::new(), missing: Vec::new() }
    }

    fn link(&mut self, contents: Contents, path: Option<&Path>) -> Result<()> {
        let Added { tops, references } = self.add(contents, self.first.name())?;
        let Some((path, folder)) =
            path.filter(|_| !references.is_empty()).and_then(|path| Some((path, Folder::of(path)?)))
        else {
            references.iter().for_each(|reference| self.miss(reference, "no other file is opened for bytes or a pipe"));
            return Ok(());
        };
        let mut known = HashMap::from([(path.canonicalize()?, tops)]);
        let mut pending = VecDeque::from([(PathBuf::from(path.file_name().unwrap_or_default()), references)]);
        while let Some((referrer, references)) = pending.pop_front() {
            for reference in references {
                self.first.spend(64 * reference.names.len())?;
                let found = match folder.find(&reference.names, &referrer) {
                    Ok(found) => found,
                    Err(miss) => {
                        self.miss(&reference, cause(miss));
                        continue;
                    }
                };
                let path = folder.path.join(&found);
                let real = path.canonicalize()?;
                if !known.contains_key(&real) {
                    let added = self.add_other(&path, |linker, name| {
                        let (bytes, allowance) = (load(&path)?, linker.first.allowance);
                        linker.add(Contents::of(name, &allowance.admit(&bytes)?, allowance)?, name)
                    })?;
                    known.insert(real.clone(), added.tops);
                    pending.push_back((found, added.references));
                }
                self.attach(reference.node, &known[&real])?;
            }
        }
        Ok(())
    }

    /// Adds a file other than the first with `add`, or names it as lost.
    fn add_other(&mut self, path: &Path, add: impl FnOnce(&mut Self, &str) -> Result<Added>) -> Result<Added> {
        let name = path.to_string_lossy();
        self.others.push(path.to_owned());
        add(self, &name).or_else(|error| {
            if self.first.allowance.is_abandoned() {
                return Err(error.in_file(&name));
            }
            self.missing.push(error.in_file(&name));
            Ok(Added::default())
        })
    }

    fn add(&mut self, contents: Contents, name: &str) -> Result<Added> {
        let mut reading = Reading::new(name, self.first.options, self.first.allowance);
        reading.is_legacy = matches!(&contents, Contents::Text(_, text) if text.is_legacy);
        let (format, nodes) = match contents {
            Contents::Text(Format::Step, text) if self.with_geometry => (Format::Step, step::read(&text, &reading)?),
            Contents::Text(Format::Iges, text) if self.with_geometry => (Format::Iges, iges::read(&text, &reading)?),
            Contents::Text(Format::Step, text) => (Format::Step, step::outline(&text, &reading)?),
            Contents::Text(Format::Iges, _) => (Format::Iges, Vec::new()),
            Contents::Archive(members) => return self.add_archive(&members, name),
            _ => return Err(Error::invalid("only STEP and IGES files can be parts of a model: analyse it by itself")),
        };
        let (start, mut references) = (self.nodes.len(), Vec::new());
        for (mut node, index) in nodes.into_iter().zip(start..) {
            node.children.iter_mut().for_each(|link| link.child += start);
            let reference = |names: &Vec<_>| Reference {
                node: index,
                names: names.clone(),
                file: name.to_owned(),
                place: node.place.clone(),
            };
            references.extend(node.references.iter().map(reference));
            if name != self.first.name() {
                node.place = format!("{} of {name}", node.place);
            }
            self.nodes.push(node);
        }
        self.files.push(ReadFile { format, nodes: start..self.nodes.len(), skipped: reading.end_within(self.first) });
        Ok(Added { tops: self.tops(start), references })
    }

    /// The members refer to one another as the files of a folder do.
    fn add_archive(&mut self, members: &[Member], name: &str) -> Result<Added> {
        if let [only] = members {
            return self.add(Contents::of_plain(&only.name, &only.bytes)?, name);
        }
        let (start, mut listing, mut tops) = (self.nodes.len(), Listing::default(), HashMap::new());
        let mut stated = Vec::new();
        for member in members {
            let added = self.add_other(Path::new(&format!("{name}/{}", member.name)), |linker, name| {
                linker.add(Contents::of_plain(name, &member.bytes)?, name)
            })?;
            let path = Path::new(&member.name);
            listing.insert(path.to_owned());
            tops.insert(path, added.tops);
            stated.extend(added.references.into_iter().map(|reference| (path, reference)));
        }
        let mut references = Vec::new();
        for (referrer, reference) in stated {
            match listing.find(&reference.names, referrer, |_| true) {
                Ok(found) => self.attach(reference.node, &tops[found.as_path()])?,
                Err(Miss::Absent) => references.push(reference),
                Err(miss) => self.miss(&reference, cause(miss)),
            }
        }
        Ok(Added { tops: self.tops(start), references })
    }

    /// The tops among the nodes from `start` on.
    fn tops(&self, start: usize) -> Vec<usize> {
        let nodes = &self.nodes[start..];
        let is_empty = |node: &Node| node.pieces.is_empty() && node.children.is_empty() && node.references.is_empty();
        let mut is_top: Vec<_> = nodes.iter().map(|node| !is_empty(node)).collect();
        nodes.iter().flat_map(|node| &node.children).for_each(|link| is_top[link.child - start] = false);
        (start..self.nodes.len()).filter(|index| is_top[index - start]).collect()
    }

    /// Two documents of one product may name the same file, which then counts once.
    fn attach(&mut self, node: usize, tops: &[usize]) -> Result<()> {
        let children = &mut self.nodes[node].children;
        self.first.spend(children.len() + 16 * tops.len())?;
        if !children.iter().any(|link| tops.first() == Some(&link.child)) {
            children.extend(tops.iter().copied().map(Link::in_place));
        }
        Ok(())
    }

    fn miss(&mut self, reference: &Reference, why: &str) {
        let (part, name) = (&self.nodes[reference.node].name, &reference.names[0]);
        let cause = format!("the geometry of '{part}' is in another file, '{name:.300}': {why}");
        self.missing.push(Error::invalid(cause).at(&reference.place).in_file(&reference.file));
    }
}

fn cause(miss: Miss) -> &'static str {
    match miss {
        Miss::Absent => "there is no such file under the assembly's folder",
        Miss::Ambiguous => "several files fit that name equally well",
    }
}
