//! Reads the vertex data in a glTF file's buffers, in any component type, whether interleaved or
//! sparse. Every offset is checked against its buffer.

use std::cell::Cell;

use gltf::json::accessor::{ComponentType, Type};
use gltf::json::buffer::View;
use gltf::json::{Accessor, Index, Root};

use super::json::{get, valid};

/// Limits the work for one file, since a small file can refer to the same data any number of times.
const MAX_NUMBERS_READ: usize = 200_000_000;

/// How an accessor's integers are converted to floats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Integers {
    /// They are divided by their type's largest value only if the accessor is marked `normalized`.
    AsMarked,
    /// They are always divided. The format requires that here, and some exporters omit the mark.
    Normalized,
}

pub(super) struct Accessors<'a> {
    pub root: &'a Root,
    buffers: Vec<Vec<u8>>,
    numbers_read: Cell<usize>,
}

/// Decodes one number.
fn component(kind: ComponentType, is_normalized: bool, bytes: &[u8]) -> f64 {
    let (value, largest): (f64, f64) = match (kind, bytes) {
        (ComponentType::I8, &[a]) => ((a as i8).into(), i8::MAX.into()),
        (ComponentType::U8, &[a]) => (a.into(), u8::MAX.into()),
        (ComponentType::I16, &[a, b]) => (i16::from_le_bytes([a, b]).into(), i16::MAX.into()),
        (ComponentType::U16, &[a, b]) => (u16::from_le_bytes([a, b]).into(), u16::MAX.into()),
        (ComponentType::U32, &[a, b, c, d]) => {
            (u32::from_le_bytes([a, b, c, d]).into(), u32::MAX.into())
        }
        (_, &[a, b, c, d]) => return f32::from_le_bytes([a, b, c, d]).into(),
        _ => unreachable!("a component has its type's size"),
    };
    if is_normalized { (value / largest).max(-1.0) } else { value }
}

/// Converts a length from the file. One that does not fit becomes too long for any buffer.
fn length(bytes: u64) -> usize {
    bytes.try_into().unwrap_or(usize::MAX)
}

/// The first `N` components of an element. Those that it lacks, such as a colour's alpha, are 1.
pub(super) fn floats<const N: usize>(numbers: &[f64]) -> [f32; N] {
    std::array::from_fn(|n| numbers.get(n).map_or(1.0, |number| *number as f32))
}

impl<'a> Accessors<'a> {
    pub fn new(root: &'a Root, buffers: Vec<Vec<u8>>) -> Self {
        Self { root, buffers, numbers_read: Cell::new(0) }
    }

    pub fn count(&self, index: Index<Accessor>) -> Result<usize, String> {
        Ok(length(get(self.root, index)?.count.0))
    }

    /// Counts work against the file's limit, before it is done.
    pub fn spend(&self, numbers: usize) -> Result<(), String> {
        self.numbers_read.set(self.numbers_read.get().saturating_add(numbers));
        match self.numbers_read.get() > MAX_NUMBERS_READ {
            true => Err(format!("its meshes are over the limit of {MAX_NUMBERS_READ} numbers")),
            false => Ok(()),
        }
    }

    pub fn view(&self, index: Index<View>) -> Result<&[u8], String> {
        let view = get(self.root, index)?;
        let offset = length(view.byte_offset.unwrap_or_default().0);
        let rest = self.buffers.get(view.buffer.value()).and_then(|buffer| buffer.get(offset..));
        rest.and_then(|rest| rest.get(..length(view.byte_length.0)))
            .ok_or_else(|| format!("buffer view {index} runs past the end of its buffer"))
    }

    /// The bytes of `count` elements of `size` bytes each.
    fn elements(
        &self,
        index: Index<View>,
        offset: u64,
        count: usize,
        size: usize,
    ) -> Result<impl Iterator<Item = &[u8]>, String> {
        // Some exporters write a stride of zero for none.
        let stride = get(self.root, index)?.byte_stride.map_or(0, |stride| stride.0);
        let stride = if stride == 0 { size } else { stride };
        let needed = count.saturating_sub(1).saturating_mul(stride).saturating_add(size);
        let bytes = self.view(index)?.get(length(offset)..).and_then(|rest| rest.get(..needed));
        let bytes = bytes.filter(|_| stride >= size);
        let bytes = bytes.ok_or_else(|| format!("an accessor runs past buffer view {index}"))?;
        Ok(bytes.chunks(stride).take(count).map(move |element| &element[..size]))
    }

    /// Reads the first `count` elements of an accessor, whose type must be one of `shapes`. `make`
    /// converts the components of each.
    pub fn read<T: Clone>(
        &self,
        index: Index<Accessor>,
        count: usize,
        shapes: &[Type],
        integers: Integers,
        make: impl Fn(&[f64]) -> T,
    ) -> Result<Vec<T>, String> {
        let accessor = get(self.root, index)?;
        let shape = valid(&accessor.type_, "an accessor's type")?;
        let kind = valid(&accessor.component_type, "an accessor's component type")?.0;
        if !shapes.contains(&shape) || length(accessor.count.0) < count {
            return Err(format!("accessor {index} is of the wrong type, or too short"));
        }
        let (width, size) = (shape.multiplicity(), shape.multiplicity() * kind.size());
        self.spend(count.saturating_mul(width))?;
        let is_normalized = accessor.normalized || integers == Integers::Normalized;
        let element = |bytes: &[u8]| {
            let mut numbers = [0.0; 16];
            for (number, bytes) in numbers.iter_mut().zip(bytes.chunks(kind.size())) {
                *number = component(kind, is_normalized, bytes);
            }
            make(&numbers[..width])
        };
        let offset = accessor.byte_offset.unwrap_or_default().0;
        let mut all: Vec<T> = match accessor.buffer_view {
            Some(view) => self.elements(view, offset, count, size)?.map(element).collect(),
            None => vec![element(&[]); count],
        };
        if let Some(sparse) = &accessor.sparse {
            let (changes, indices, values) =
                (length(sparse.count.0), &sparse.indices, &sparse.values);
            let kind = valid(&indices.component_type, "an index's component type")?.0;
            self.spend(changes.saturating_mul(width))?;
            let places =
                self.elements(indices.buffer_view, indices.byte_offset.0, changes, kind.size())?;
            let values = self.elements(values.buffer_view, values.byte_offset.0, changes, size)?;
            for (place, value) in places.zip(values) {
                if let Some(old) = all.get_mut(component(kind, false, place) as usize) {
                    *old = element(value);
                }
            }
        }
        Ok(all)
    }
}
