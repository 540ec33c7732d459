//! The other files that a STEP file says its products' shapes are in.
//!
//! AP203 lists documents in the product's definition. AP214 and AP242 apply a reference to it, or make a
//! file the external definition of its representation. The reference is to a `DOCUMENT_FILE`, or to a
//! managed document whose version lists the files.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::file::File;
use super::record::{Id, Record};
use super::ties::{pair, version_and_product};
use crate::Result;
use crate::brep::Budget;
use crate::formats::Format;

const LISTING: &str = "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS";
const REFERENCES: [&str; 2] = ["APPLIED_DOCUMENT_REFERENCE", "CC_DESIGN_SPECIFICATION_REFERENCE"];
const LOCATION: &str = "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT";
const EQUIVALENCE: &str = "DOCUMENT_PRODUCT_EQUIVALENCE";

/// The extensions of files that describe a part and hold no shape.
const PAPERS: [&str; 18] = [
    "bmp",
    "catdrawing",
    "csv",
    "doc",
    "docx",
    "drw",
    "htm",
    "html",
    "jpeg",
    "jpg",
    "pdf",
    "png",
    "slddrw",
    "tif",
    "tiff",
    "txt",
    "xls",
    "xlsx",
];

/// The extensions of CAD systems' own files, which hold shapes that cannot be read.
const NATIVE: [&str; 12] =
    ["asm", "catpart", "catproduct", "cgr", "iam", "ipt", "jt", "model", "prt", "sldasm", "sldprt", "x_t"];

pub(super) struct Documents<'a> {
    file: &'a File<'a>,
    /// The documents of a product, a definition, a representation or a managed document.
    attached: FxHashMap<Id, Vec<Id>>,
    /// The names that are assigned to each document.
    locations: FxHashMap<Id, Vec<String>>,
    /// Whether there is a file with a shape in it that nothing is tied to.
    pub has_loose_files: bool,
}

impl<'a> Documents<'a> {
    pub fn read(file: &'a File<'a>) -> Result<Self> {
        let (attached, locations) = Default::default();
        let mut documents = Self { file, attached, locations, has_loose_files: false };
        let ids = file.find(|name| name.contains("DOCUMENT") || name == LOCATION || REFERENCES.contains(&name));
        if ids.is_empty() {
            return Ok(documents);
        }
        for record in ids.iter().filter_map(|&id| file.record(id).ok()) {
            // A statement that cannot be read leaves its file loose.
            documents.note(&record).unwrap_or_default();
        }
        for id in file.find(|name| name == "PROPERTY_DEFINITION_REPRESENTATION") {
            if let [Some(property), Some(shape)] = pair(file, id, "PROPERTY_DEFINITION_REPRESENTATION", 0)
                && let [Some(document), _] = pair(file, property, "PROPERTY_DEFINITION", 2)
                && file.has_type(document, "DOCUMENT_FILE")
                && file.type_names(shape).any(|name| name.ends_with("SHAPE_REPRESENTATION"))
            {
                documents.attach(shape, document);
            }
        }
        let tied: FxHashSet<_> = documents.attached.values().flatten().copied().collect();
        let is_loose = |&id: &Id| {
            !tied.contains(&id) && file.has_type(id, "DOCUMENT_FILE") && documents.names(id).is_ok_and(|n| n.is_some())
        };
        documents.has_loose_files = ids.iter().any(is_loose);
        file.reading.spend(0)?;
        Ok(documents)
    }

    fn attach(&mut self, owner: Id, document: Id) {
        self.attached.entry(owner).or_default().push(document);
    }

    fn note(&mut self, record: &Record) -> Result<()> {
        let file = self.file;
        if record.is(LISTING) {
            let version = record.fields("PRODUCT_DEFINITION", 0).optional(2);
            let documents = record.fields(LISTING, 4).references(0)?;
            // The definition of a managed document has no shape, and is reached through its version.
            for owner in [Some(record.id), version].into_iter().flatten() {
                documents.iter().for_each(|&document| self.attach(owner, document));
            }
        } else if record.is_any(&REFERENCES) {
            let document = record.fields("DOCUMENT_REFERENCE", 0).reference(0)?;
            for item in record.fields(record.first_of(&REFERENCES), 2).references(0)? {
                let is_shape = file.has_type(item, "PRODUCT_DEFINITION_SHAPE");
                let product = is_shape.then(|| pair(file, item, "PROPERTY_DEFINITION", 2)[0]).flatten();
                self.attach(product.unwrap_or(item), document);
            }
        } else if record.is(EQUIVALENCE) {
            let fields = record.fields("DOCUMENT_PRODUCT_ASSOCIATION", 0);
            self.attach(fields.reference(2)?, fields.reference(3)?);
        } else if record.is(LOCATION) {
            let assigned = record.fields("IDENTIFICATION_ASSIGNMENT", 0).text(0);
            let source = record.fields("EXTERNAL_IDENTIFICATION_ASSIGNMENT", 2).optional(0);
            let source = source.and_then(|id| file.record(id).ok()?.fields("EXTERNAL_SOURCE", 0).text(0));
            // The source is a folder for some exporters, and the file itself for others.
            let folder = source.as_ref().filter(|source| Format::of(source).is_none());
            let path = folder.zip(assigned.as_ref()).map(|(folder, name)| format!("{folder}/{name}"));
            let names: Vec<_> = [path, assigned, source].into_iter().flatten().collect();
            for document in record.fields(LOCATION, 3).references(0)? {
                file.reading.spend(names.iter().map(String::len).sum())?;
                self.locations.entry(document).or_default().extend_from_slice(&names);
            }
        }
        Ok(())
    }

    /// The names that a document may be found by, if it holds a shape.
    fn names(&self, id: Id) -> Result<Option<Vec<String>>> {
        let record = self.file.record(id)?;
        if !record.is_any(&["DOCUMENT", "DOCUMENT_FILE", "DOCUMENT_WITH_CLASS"]) {
            return Ok(None);
        }
        let fields = record.fields("DOCUMENT", 0);
        let located = self.locations.get(&id).into_iter().flatten().cloned();
        let mut names: Vec<_> =
            located.chain(fields.text(0)).chain(fields.text(1)).map(|name| name.trim().to_owned()).collect();
        self.file.reading.spend(names.iter().map(String::len).sum())?;
        let kind = fields.optional(3).and_then(|id| self.file.record(id).ok()?.fields("DOCUMENT_TYPE", 0).text(0));
        if names.iter().any(|name| is_readable(name) || has_extension(name, &NATIVE)) {
            let readable = names.iter().any(|name| is_readable(name));
            names.retain(|name| if readable { is_readable(name) } else { has_extension(name, &NATIVE) });
            return Ok(Some(names));
        }
        let is_file = record.is("DOCUMENT_FILE") || kind.is_some_and(|kind| kind.eq_ignore_ascii_case("cad_filename"));
        Ok((is_file && !names.is_empty() && !names.iter().any(|name| has_extension(name, &PAPERS))).then_some(names))
    }

    /// The files that hold the shape of a product with these `representations`, each with its names.
    pub fn files_of(&self, definition: Id, representations: impl Iterator<Item = Id>) -> Result<Vec<Vec<String>>> {
        if self.attached.is_empty() {
            return Ok(Vec::new());
        }
        let owners = version_and_product(self.file, definition).into_iter().flatten();
        let mut pending: Vec<_> = representations.chain(owners).chain([definition]).collect();
        let (mut files, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(owner) = pending.pop() {
            for &document in self.attached.get(&owner).into_iter().flatten() {
                self.file.reading.spend(1)?;
                if !seen.insert(document) {
                    continue;
                } else if self.attached.contains_key(&document) && !self.file.has_type(document, "DOCUMENT_FILE") {
                    pending.push(document);
                } else {
                    // A document that cannot be read may have been the shape, so it is reported as missing.
                    files.extend(self.names(document).unwrap_or_else(|_| Some(vec![format!("#{document}")])));
                }
            }
        }
        // The same shape may be offered in a CAD system's own format as well.
        if files.iter().any(|names| is_readable(&names[0])) {
            files.retain(|names| is_readable(&names[0]));
        }
        Ok(files)
    }
}

fn is_readable(name: &str) -> bool {
    matches!(Format::of(name), Some(Format::Step | Format::Iges))
}

fn has_extension(name: &str, extensions: &[&str]) -> bool {
    Path::new(name).extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
}
