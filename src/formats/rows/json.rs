//! JSON Lines.

use bytemuck::pod_read_unaligned as read;

use super::nesting::Field;
use crate::table::{Form, Layout, Reader, Scalar};

pub(super) struct Json<'a>(pub &'a mut Vec<u8>);

impl Json<'_> {
    fn value(&mut self, value: impl serde::Serialize) {
        serde_json::to_writer(&mut *self.0, &value).expect("a Vec takes any bytes");
    }

    fn sequence<T>(&mut self, ends: &[u8; 2], items: impl Iterator<Item = T>, mut write: impl FnMut(&mut Self, T)) {
        self.0.push(ends[0]);
        for (place, item) in items.enumerate() {
            if place > 0 {
                self.0.push(b',');
            }
            write(self, item);
        }
        self.0.push(ends[1]);
    }

    /// The names of fields need no escaping.
    fn key(&mut self, name: &str) -> &mut Self {
        self.0.push(b'"');
        self.0.extend_from_slice(name.as_bytes());
        self.0.extend_from_slice(b"\":");
        self
    }

    #[inline]
    pub fn scalar(&mut self, scalar: Scalar, bytes: &[u8]) {
        match scalar {
            Scalar::F64 => self.value(read::<f64>(bytes)),
            Scalar::F32 => self.value(read::<f32>(bytes)),
            Scalar::U64 => self.value(read::<u64>(bytes)),
            Scalar::U32 => self.value(read::<u32>(bytes)),
            Scalar::I8 => self.value(read::<i8>(bytes)),
            Scalar::Bool => self.value(bytes[0] != 0),
        }
    }

    /// A list ends where `bytes` do.
    fn cell(&mut self, layout: Layout, mut bytes: &[u8]) {
        match layout {
            Layout::Scalar(scalar) => self.scalar(scalar, bytes),
            // Most numbers are in such lists, which need no recursion.
            Layout::List(_, Layout::Scalar(Scalar::F64)) => {
                self.sequence(b"[]", bytes.as_chunks().0.iter(), |to, bytes| to.value(f64::from_ne_bytes(*bytes)));
            }
            Layout::List(_, entry) => {
                self.sequence(b"[]", bytes.chunks_exact(entry.size()), |to, bytes| to.cell(*entry, bytes));
            }
            Layout::Record(fields) => self.sequence(b"{}", fields.iter(), |to, (name, field)| {
                to.key(name).cell(*field, bytes.split_off(..field.size()).unwrap_or_default());
            }),
        }
    }

    pub fn column(&mut self, reader: &Reader<'_>, row: usize) {
        let column = reader.column;
        match &column.form {
            _ if !reader.is_defined(row) => self.value(()),
            Form::Plain => self.cell(column.cells.layout, reader.used_bytes(row)),
            Form::Text(words) if column.is_json => self.0.extend_from_slice(words[reader.word(row)].as_bytes()),
            Form::Text(words) => self.value(&words[reader.word(row)]),
            Form::Lists { entries, .. } => {
                let ((all, [_, columns]), entry) = (column.list(row), entries.reader());
                let list = |to: &mut Self, own| to.sequence(b"[]", own, |to, k| to.cell(entries.layout, entry(k)));
                match columns {
                    0 => list(self, all),
                    _ => self.sequence(b"[]", all.step_by(columns), |to, first| list(to, first..first + columns)),
                }
            }
        }
    }

    pub fn field(&mut self, field: &Field<'_>, row: usize) {
        match field {
            Field::Column(reader) => self.column(reader, row),
            Field::Group(members) if !members.is_empty() && !field.is_defined(row) => self.value(()),
            Field::Group(members) => {
                let present = members.iter().filter(|(_, member)| member.is_present(row));
                // What there is for each parameter is a list, as it is in a cell.
                match members[..] {
                    [("s", _), ("t", _)] => self.sequence(b"[]", present, |to, (_, member)| to.field(member, row)),
                    _ => self.sequence(b"{}", present, |to, (name, member)| to.key(name).field(member, row)),
                }
            }
        }
    }
}
