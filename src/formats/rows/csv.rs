//! CSV, with a column for each number and a cell of JSON for each list.

use std::ops::Range;

use super::json::Json;
use crate::table::{Column, Form, Layout, Reader, Scalar};

/// One column of the file: its heading, and its bytes in a cell of the table.
struct Leaf(String, Scalar, Range<usize>);

fn add_leaves(layout: Layout, name: String, leaves: &mut Vec<Leaf>) {
    let start = leaves.last().map_or(0, |Leaf(.., bytes)| bytes.end);
    let mut add = |label: &str, inner: Layout| add_leaves(inner, format!("{name}_{label}"), leaves);
    match layout {
        Layout::List(labels, entry) => labels.iter().for_each(|label| add(label, *entry)),
        Layout::Record(fields) => fields.iter().for_each(|(label, field)| add(label, *field)),
        Layout::Scalar(scalar) => leaves.push(Leaf(name, scalar, start..start + layout.size())),
    }
}

pub(super) struct Csv<'a>(Vec<(Reader<'a>, Vec<Leaf>)>);

impl<'a> Csv<'a> {
    pub fn of(columns: &[&'a Column]) -> Self {
        let with_leaves = |&column: &&'a Column| {
            let is_plain = matches!(column.form, Form::Plain);
            let (layout, mut leaves) =
                (if is_plain { column.cells.layout } else { Layout::Scalar(Scalar::Bool) }, vec![]);
            add_leaves(layout, column.name().replace('.', "_"), &mut leaves);
            (column.reader(), leaves)
        };
        Self(columns.iter().map(with_leaves).collect())
    }

    pub fn header(&self) -> Vec<u8> {
        let names: Vec<_> = self.0.iter().flat_map(|(_, leaves)| leaves).map(|Leaf(name, ..)| name.as_str()).collect();
        (names.join(",") + "\n").into()
    }

    pub fn write_row(&self, row: usize, out: &mut Vec<u8>) {
        for (reader @ Reader { column, .. }, leaves) in &self.0 {
            let bytes = if column.is_present(row) && reader.is_defined(row) { reader.used_bytes(row) } else { &[] };
            for Leaf(_, scalar, place) in leaves {
                match (&column.form, bytes.get(place.clone())) {
                    (_, None) => {}
                    (Form::Plain, Some(bytes)) if is_null(*scalar, bytes) => {}
                    (Form::Plain, Some(bytes)) => Json(out).scalar(*scalar, bytes),
                    (Form::Text(words), _) => write_text(&words[reader.word(row)], out),
                    (Form::Lists { .. }, _) => {
                        out.push(b'"');
                        Json(out).column(reader, row);
                        out.push(b'"');
                    }
                }
                out.push(b',');
            }
        }
        out.pop();
        out.push(b'\n');
    }
}

/// JSON has only null for a number that is not finite.
fn is_null(scalar: Scalar, bytes: &[u8]) -> bool {
    matches!(scalar, Scalar::F64) && !bytemuck::pod_read_unaligned::<f64>(bytes).is_finite()
}

fn write_text(text: &str, out: &mut Vec<u8>) {
    // A spreadsheet would run a cell that starts with one of these as a formula.
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let guard = if is_formula { "'" } else { "" };
    match is_formula || text.contains([',', ';', '"', '\n', '\r', '\t']) {
        true => out.extend(format!("\"{guard}{}\"", text.replace('"', "\"\"")).bytes()),
        false => out.extend(text.bytes()),
    }
}
