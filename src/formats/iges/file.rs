//! The sections of an IGES file, and its directory of entities.

use std::cell::OnceCell;

use glam::{DAffine3, DMat3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::{self, Entry};
use super::fields::Fields;
use super::global::Global;
use super::numbering::Numbering;
use crate::formats::reading::Reading;
use crate::formats::text::Lines;
use crate::{Error, Result};

/// The planes that are holes in each plane, by its place in the directory, and the places of all of them.
pub(super) type Holes = (FxHashMap<usize, Vec<Entry>>, FxHashSet<usize>);

pub(super) struct File<'a> {
    pub reading: &'a Reading<'a>,
    pub global: Global,
    pub entries: Vec<Entry>,
    /// The holes in planes, once they are asked for.
    pub holes: OnceCell<Holes>,
    /// The diagonal of all the boundaries, or 0 if there is only one face, once it is asked for.
    pub span: OnceCell<f64>,
    has_names: OnceCell<bool>,
    /// The directory's lines, each with its number in the file.
    directory: Vec<(usize, &'a str)>,
    /// The data columns of the parameter section's lines.
    parameters: Vec<&'a str>,
}

impl<'a> File<'a> {
    pub fn index(text: &'a str, reading: &'a Reading<'a>) -> Result<Self> {
        let (mut global, mut directory, mut parameters, mut ended) = (String::new(), Vec::new(), Vec::new(), false);
        let mut numbering = Numbering::default();
        for (number, line) in records(text).filter(|(_, line)| !line.trim_start().is_empty()) {
            let blame = |cause: &str| Error::invalid(cause).at(format!("line {number}"));
            let section = section(line);
            section.map_or(Ok(()), |(letter, data)| numbering.add(number, line, letter, data))?;
            match section {
                Some((b'S', _)) => {}
                Some((b'G', data)) => global.push_str(data),
                Some((b'D', data)) => directory.push((number, data)),
                Some((b'P', data)) => parameters.push(without_back_pointer(data)),
                Some((b'T', _)) => {
                    ended = true;
                    break;
                }
                Some((b'B' | b'C', _)) if number == 1 => {
                    return Err(blame("binary and compressed IGES are not supported"));
                }
                // The start section is free text, which tools and people do not always number.
                _ if global.is_empty() => {}
                _ => {
                    return Err(blame(
                        "the line does not end in a section letter and a number: is the file cut short?",
                    ));
                }
            }
        }
        if global.is_empty() {
            return Err(Error::invalid("this is not an IGES file, or it is cut short: it has no global section"));
        }
        numbering.check_sections()?;
        let global = Global::parse(&global, reading.options.units).map_err(|error| error.at("global section"))?;
        let entries =
            directory.chunks_exact(2).enumerate().map(|(index, lines)| entry::parse(index, lines[0], lines[1]));
        let entries = entries.collect::<Result<Vec<_>>>()?;
        let is_whole = || {
            parameters.last().is_some_and(|line| line.as_bytes().contains(&global.delimiters[1]))
                && entries.iter().all(|entry| entry.first_line <= parameters.len() as i64)
        };
        if !ended && !is_whole() {
            return Err(Error::invalid("the file is cut short: it has no terminate section"));
        }
        if directory.len() % 2 == 1 {
            return Err(Error::invalid("the directory has an odd number of lines, but each entry takes two"));
        }
        numbering.check_entries(&entries)?;
        let (holes, span, has_names) = Default::default();
        Ok(Self { reading, global, entries, holes, span, has_names, directory, parameters })
    }

    pub fn fields(&self, entry: Entry) -> Result<Fields<'_>> {
        if let Some(line) = entry.damaged_line {
            return Err(entry.invalid(format!("a field of its directory entry, on line {line}, is not a whole number")));
        }
        let lines = usize::try_from(entry.first_line - 1).ok().and_then(|first| self.parameters.get(first..));
        Fields::parse(entry, lines.unwrap_or_default(), self.global.delimiters, &self.entries, self.reading)
    }

    /// An entity's name property, or else its label, followed by its subscript in brackets unless that is 0.
    pub fn name(&self, entry: Entry) -> Option<String> {
        let line = self.directory[2 * entry.index + 1].1;
        // A line that is not ASCII may have been laid out by bytes or by characters.
        let columns = |from: usize| match line.get(from..from + 8) {
            Some(own) if !self.reading.is_legacy => own.trim().to_owned(),
            _ => line.chars().skip(from).take(8).collect::<String>().trim().to_owned(),
        };
        let [label, subscript] = [56, 64].map(columns);
        let label = match subscript.trim_start_matches('0') {
            _ if label.is_empty() => None,
            "" => Some(label),
            number => Some(format!("{label}({number})")),
        };
        self.name_property(entry).or(label).map(|name| self.reading.recoded(&name, true))
    }

    /// That of a type 406 of form 15 among the pointers that end its parameters.
    fn name_property(&self, entry: Entry) -> Option<String> {
        let is_name = |own: &Entry| (own.kind, own.form) == (406, 15);
        self.has_names.get_or_init(|| self.entries.iter().any(is_name)).then_some(())?;
        let property = self.fields(entry).ok()?.properties().into_iter().find(is_name)?;
        self.fields(property).ok()?.name.filter(|name| !name.is_empty())
    }

    /// The fields of an entity that is reached through `depth` others.
    pub fn nested(&self, entry: Entry, depth: usize) -> Result<Fields<'_>> {
        self.reading.check_depth(depth).map_err(|error| error.at(entry))?;
        self.fields(entry)
    }

    /// The map from an entity's own coordinates to those of whatever uses it. A matrix may itself
    /// have a matrix, which is applied after it.
    pub fn transform(&self, mut entry: Entry) -> Result<DAffine3> {
        let (mut map, mut depth) = (DAffine3::IDENTITY, 0);
        while entry.transform != 0 {
            entry = Entry::at(entry.transform.abs(), &self.entries).map_err(|error| error.at(entry))?;
            let values = self.nested(entry, depth)?.expect(124)?.array::<12>(1)?;
            let column = |k: usize| DVec3::new(values[k], values[k + 4], values[k + 8]);
            let matrix = DMat3::from_cols(column(0), column(1), column(2));
            if matrix.determinant() == 0.0 {
                return Err(entry.invalid("the matrix flattens what it places"));
            }
            map = DAffine3::from_mat3_translation(matrix, column(3)) * map;
            depth += 1;
        }
        Ok(map)
    }
}

/// The file's lines, or its records of 80 bytes if it has no line breaks.
fn records(text: &str) -> Box<dyn Iterator<Item = (usize, &str)> + '_> {
    if Lines::new(text.trim_end()).nth(1).is_some() {
        return Box::new(Lines::new(text));
    }
    let record = |start: usize| text.get(start..(start + 80).min(text.len())).unwrap_or("?");
    Box::new((1..).zip((0..text.len()).step_by(80).map(record)))
}

/// A line's section letter and what comes before it. The letter belongs in column 73, but is found
/// from the end because lines can be short, and names in UTF-8 make them long.
fn section(line: &str) -> Option<(u8, &str)> {
    let letter = line.bytes().rposition(|byte| !byte.is_ascii_digit() && byte > b' ')?;
    Some((line.as_bytes()[letter], line.get(..letter)?)).filter(|_| line.len() > letter + 1)
}

/// Drops the directory pointer, which is up to seven digits at the end.
fn without_back_pointer(data: &str) -> &str {
    let digits = data.bytes().rev().take(7).take_while(u8::is_ascii_digit).count();
    let data = &data[..data.len() - digits];
    // Strings run on from column 64, so the spaces after it are not data.
    match data.split_at_checked(64) {
        Some((within, beyond)) if beyond.bytes().all(|byte| byte == b' ' || byte == b'0') => within,
        _ => data,
    }
}
