//! What the bytes of one cell mean.

use bytemuck::NoUninit;
use glam::{DVec3, Vec3};

use crate::geometry::{Aabb, Cone};
use crate::render::CullRecord;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Scalar {
    F64,
    F32,
    U64,
    U32,
    I8,
    Bool,
}

impl Scalar {
    #[inline]
    fn size(self) -> usize {
        match self {
            Self::F64 | Self::U64 => 8,
            Self::F32 | Self::U32 => 4,
            Self::I8 | Self::Bool => 1,
        }
    }
}

/// Scalars with no gaps between them.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Layout {
    Scalar(Scalar),
    /// One entry for each label. Only a format with no lists needs the labels.
    List(&'static [&'static str], &'static Layout),
    Record(&'static [(&'static str, Layout)]),
}

impl Layout {
    #[inline]
    pub fn size(self) -> usize {
        match self {
            Self::Scalar(scalar) => scalar.size(),
            Self::List(labels, Self::Scalar(scalar)) => labels.len() * scalar.size(),
            _ => self.nested_size(),
        }
    }

    fn nested_size(self) -> usize {
        match self {
            Self::Scalar(scalar) => scalar.size(),
            Self::List(labels, entry) => labels.len() * entry.size(),
            Self::Record(fields) => fields.iter().map(|(_, field)| field.size()).sum(),
        }
    }

    /// The lengths of its lists, from the outermost in.
    pub fn shape(self) -> Vec<usize> {
        if let Self::List(labels, entry) = self { [vec![labels.len()], entry.shape()].concat() } else { vec![] }
    }

    /// What is inside those lists, as NumPy describes it.
    pub fn numpy_type(self) -> String {
        let order = if cfg!(target_endian = "little") { '<' } else { '>' };
        match self {
            Self::Scalar(Scalar::Bool) => "'|b1'".into(),
            Self::Scalar(Scalar::I8) => "'|i1'".into(),
            Self::Scalar(Scalar::F64 | Scalar::F32) => format!("'{order}f{}'", self.size()),
            Self::Scalar(Scalar::U64 | Scalar::U32) => format!("'{order}u{}'", self.size()),
            Self::List(_, entry) => entry.numpy_type(),
            Self::Record(fields) => {
                Self::numpy_record(fields.iter().map(|(name, field)| (*name, field.numpy_type(), field.shape())))
            }
        }
    }

    /// The same for fields that each have a name, a type and a shape.
    pub fn numpy_record<'a>(fields: impl Iterator<Item = (&'a str, String, Vec<usize>)>) -> String {
        let describe = |(name, kind, shape): (&str, String, Vec<usize>)| {
            let shape: String = shape.iter().map(|len| format!("{len},")).collect();
            if shape.is_empty() { format!("('{name}', {kind})") } else { format!("('{name}', {kind}, ({shape}))") }
        };
        format!("[{}]", fields.map(describe).collect::<Vec<_>>().join(", "))
    }
}

/// A type that a column can hold.
pub(crate) trait Cell: NoUninit + Send + Sync {
    const LAYOUT: Layout;
}

macro_rules! cells {
    ($($kind:ty => $layout:expr,)+) => {$(
        impl Cell for $kind {
            const LAYOUT: Layout = $layout;
        }
    )+};
}

const XYZ: &[&str] = &["x", "y", "z"];

cells! {
    f64 => Layout::Scalar(Scalar::F64),
    f32 => Layout::Scalar(Scalar::F32),
    u64 => Layout::Scalar(Scalar::U64),
    u32 => Layout::Scalar(Scalar::U32),
    i8 => Layout::Scalar(Scalar::I8),
    bool => Layout::Scalar(Scalar::Bool),
    DVec3 => Layout::List(XYZ, &f64::LAYOUT),
    Vec3 => Layout::List(XYZ, &f32::LAYOUT),
    Aabb => Layout::List(&["min", "max"], &DVec3::LAYOUT),
    Cone => Layout::Record(&[("axis", DVec3::LAYOUT), ("half_angle", f64::LAYOUT)]),
    CullRecord => Layout::Record(&[
        ("center", Vec3::LAYOUT),
        ("radius", f32::LAYOUT),
        ("apex", Vec3::LAYOUT),
        ("cutoff", f32::LAYOUT),
        ("axis", Vec3::LAYOUT),
        ("cone_s8", <[i8; 4]>::LAYOUT),
        ("flatness", Vec3::LAYOUT),
        ("reserved", u32::LAYOUT),
    ]),
}

impl<T: Cell, const N: usize> Cell for [T; N]
where
    Self: NoUninit,
{
    const LAYOUT: Layout = Layout::List((&["0", "1", "2", "3"] as &[&str]).split_at(N).0, &T::LAYOUT);
}
