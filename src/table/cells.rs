//! Evenly spaced values in memory that several columns, or another language, may share.

use std::any::{TypeId, type_name};
use std::fmt;
use std::sync::Arc;

use bytemuck::{CheckedBitPattern, NoUninit};

use super::layout::{Cell, Layout};
use crate::{Error, Result};

trait Memory: Send + Sync {
    fn bytes(&self) -> &[u8];
}

/// An owner, and the way to the part of it that is wanted.
struct Lent<O, F>(Arc<O>, F);

impl<O: Send + Sync, T: NoUninit, F: Fn(&O) -> &[T] + Send + Sync> Memory for Lent<O, F> {
    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(self.1(&self.0))
    }
}

/// Values of one type, as a binding needs them to make an array with no copy. Clones share the memory, which never
/// moves.
#[derive(Clone)]
pub struct Cells {
    memory: Arc<dyn Memory>,
    offset: usize,
    pub(super) stride: usize,
    pub(super) len: usize,
    pub(crate) layout: Layout,
    kind: (TypeId, &'static str),
}

impl Cells {
    /// A field of each of the `values` in `owner`, which starts `offset` bytes into it.
    pub(crate) fn within<T: Cell, O: Send + Sync + 'static, V: NoUninit>(
        owner: &Arc<O>,
        values: impl Fn(&O) -> &[V] + Send + Sync + 'static,
        offset: usize,
    ) -> Self {
        assert!(T::LAYOUT.size() == size_of::<T>() && offset + size_of::<T>() <= size_of::<V>());
        let (len, kind) = (values(owner).len(), (TypeId::of::<T>(), type_name::<T>()));
        let memory = Arc::new(Lent(owner.clone(), values));
        Self { memory, offset, stride: size_of::<V>(), len, layout: T::LAYOUT, kind }
    }

    /// Values that stay where they are, in `owner`.
    pub(crate) fn lent<T: Cell, O: Send + Sync + 'static>(
        owner: &Arc<O>,
        values: impl Fn(&O) -> &[T] + Send + Sync + 'static,
    ) -> Self {
        Self::within::<T, _, _>(owner, values, 0)
    }

    pub(crate) fn of<T: Cell>(values: Vec<T>) -> Self {
        Self::lent(&Arc::new(values), Vec::as_slice)
    }

    /// Has `words` hold the values. They are words so that every scalar is aligned.
    pub(super) fn move_to(&mut self, words: Vec<u64>) {
        self.memory = Self::of(words).memory;
    }

    /// How many values there are.
    pub fn count(&self) -> usize {
        self.len
    }

    /// The memory, from the first value on.
    pub fn bytes(&self) -> &[u8] {
        self.memory.bytes().get(self.offset..).unwrap_or_default()
    }

    /// The bytes from the start of one value to that of the next. It is 0 if one value stands for all.
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// The lengths of a value's nested lists, such as `[2, 3]` for a box.
    pub fn shape(&self) -> Vec<usize> {
        self.layout.shape()
    }

    /// What is inside those lists, as the Python literal that the header of a `.npy` file would have.
    #[doc(hidden)]
    pub fn numpy_type(&self) -> String {
        self.layout.numpy_type()
    }

    /// Gives the bytes of the value that has a number.
    pub(crate) fn reader<'a>(&'a self) -> impl Fn(usize) -> &'a [u8] + Copy {
        let (bytes, stride, size) = (self.bytes(), self.stride, self.layout.size());
        move |index| &bytes[index * stride..][..size]
    }

    pub(super) fn get<T: CheckedBitPattern>(&self, index: usize) -> T {
        bytemuck::checked::pod_read_unaligned(&self.bytes()[index * self.stride..][..size_of::<T>()])
    }

    pub(super) fn check<T: 'static>(&self) -> Result<()> {
        let refusal = || Error::invalid(format!("its values are {}, not {}", self.kind.1, type_name::<T>()));
        (self.kind.0 == TypeId::of::<T>()).then_some(()).ok_or_else(refusal)
    }
}

impl fmt::Debug for Cells {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}; {}]", self.kind.1, self.len)
    }
}
