//! Writes GeoTIFFs in layouts that the `tiff` crate's encoder has not.

use std::collections::BTreeMap;

use bevy::math::{UVec2, uvec2};

use crate::world::map::cells;

pub const SCALE: u16 = 33_550;
pub const TIE_POINT: u16 = 33_922;
pub const MATRIX: u16 = 34_264;
pub const METADATA: u16 = 42_112;
pub const NO_DATA: u16 = 42_113;
/// The values of the tags for a sample's format, and for compression.
pub const UNSIGNED: u32 = 1;
pub const SIGNED: u32 = 2;
pub const FLOAT: u32 = 3;
pub const COMPRESSIONS: [u32; 5] = [1, 5, 8, 32_773, 50_000];

#[derive(Clone, Debug)]
pub enum Values {
    Shorts(Vec<u32>),
    Longs(Vec<u32>),
    Doubles(Vec<f64>),
    Text(String),
}

#[derive(Clone, Debug)]
pub struct TiffFile {
    pub size: UVec2,
    /// A block of nothing but NaN is left out.
    pub bands: Vec<Vec<f32>>,
    pub format: u32,
    pub bits: u32,
    pub compression: u32,
    pub predictor: u32,
    /// Without one, each plane is one strip.
    pub tile: Option<UVec2>,
    pub is_planar: bool,
    pub is_big_endian: bool,
    /// These come after, and stand in for, the tags that the layout gives.
    pub tags: BTreeMap<u16, Values>,
    pub next: Option<Box<Self>>,
}

impl TiffFile {
    /// Of 30 m cells in zone 11 of UTM. Each band's values are in rows.
    pub fn new(columns: u32, bands: &[&[f32]]) -> Self {
        let plain = Self {
            size: uvec2(columns, bands[0].len() as u32 / columns),
            bands: bands.iter().map(|band| band.to_vec()).collect(),
            format: SIGNED,
            bits: 16,
            compression: 8,
            predictor: 1,
            tile: None,
            is_planar: false,
            is_big_endian: false,
            tags: BTreeMap::new(),
            next: None,
        };
        plain.at([500_000.0, 4_200_000.0], 30.0).keys(&[(1024, 1.0), (3072, 26_911.0)])
    }

    pub fn tag(mut self, tag: u16, values: Values) -> Self {
        self.tags.insert(tag, values);
        self
    }

    pub fn without(mut self, tags: &[u16]) -> Self {
        self.tags.retain(|tag, _| !tags.contains(tag));
        self
    }

    pub fn at(self, [east, north]: [f64; 2], cell: f64) -> Self {
        self.tag(SCALE, Values::Doubles(vec![cell, cell, 0.0]))
            .tag(TIE_POINT, Values::Doubles(vec![0.0, 0.0, 0.0, east, north, 0.0]))
    }

    /// In place of the keys that it had.
    pub fn keys(self, keys: &[(u16, f64)]) -> Self {
        let mut directory = vec![1, 1, 0, keys.len() as u32];
        for (index, &(key, value)) in (0..).zip(keys) {
            let is_real = matches!(key, 2057..=2062 | 3077..=3096);
            let (tag, value) = if is_real { (34_736, index) } else { (0, value as u32) };
            directory.extend([key.into(), tag, 1, value]);
        }
        let doubles = Values::Doubles(keys.iter().map(|key| key.1).collect());
        self.tag(34_735, Values::Shorts(directory)).tag(34_736, doubles)
    }

    /// Each item of GDAL's metadata is a band, a role and a value.
    pub fn described(self, items: &[(usize, &str, &str)]) -> Self {
        let item = |(band, role, value): &(usize, &str, &str)| {
            format!(r#"<Item name="X" sample="{band}" role="{role}">{value}</Item>"#)
        };
        let items: String = items.iter().map(item).collect();
        self.tag(METADATA, Values::Text(format!("<GDALMetadata>{items}</GDALMetadata>\n")))
    }

    fn ordered(&self, number: u64, bytes: u32) -> Vec<u8> {
        let mut own = number.to_le_bytes()[..bytes as usize].to_vec();
        self.is_big_endian.then(|| own.reverse());
        own
    }

    fn row(&self, values: &[f32], per_cell: usize) -> Vec<u8> {
        let stored = |index: usize| match (self.format, self.bits) {
            (FLOAT, 32) => values[index].to_bits().into(),
            (FLOAT, _) => f64::from(values[index]).to_bits(),
            _ => values[index] as i64 as u64,
        };
        let (all, bytes) = (0..values.len(), self.bits / 8);
        if !self.bits.is_multiple_of(8) {
            let bits: Vec<u8> = all
                .flat_map(|n| (0..self.bits).rev().map(move |bit| (stored(n) >> bit & 1) as u8))
                .collect();
            let byte = |bits: &[u8]| bits.iter().zip((0..8).rev()).map(|(bit, at)| bit << at).sum();
            return bits.chunks(8).map(byte).collect();
        } else if self.predictor == 3 {
            let planes: Vec<u8> = (0..bytes)
                .rev()
                .flat_map(|byte| all.clone().map(move |n| (stored(n) >> (8 * byte)) as u8))
                .collect();
            let left = |n: usize| n.checked_sub(per_cell).map_or(0, |left| planes[left]);
            return (0..planes.len()).map(|n| planes[n].wrapping_sub(left(n))).collect();
        }
        let left =
            |n: usize| n.checked_sub(per_cell).filter(|_| self.predictor == 2).map_or(0, stored);
        all.flat_map(|n| self.ordered(stored(n).wrapping_sub(left(n)), bytes)).collect()
    }

    fn block(&self, bands: &[Vec<f32>], first: UVec2, size: UVec2) -> Vec<u8> {
        let index = |cell: UVec2| (cell.y * self.size.x + cell.x) as usize;
        let indices = cells(size).map(|cell| index((first + cell).min(self.size - 1)));
        let values: Vec<f32> =
            indices.flat_map(|at| bands.iter().map(move |band| band[at])).collect();
        let rows = values.chunks(size.x as usize * bands.len());
        let bytes: Vec<u8> = rows.flat_map(|row| self.row(row, bands.len())).collect();
        match self.compression {
            _ if values.iter().all(|value| value.is_nan()) => Vec::new(),
            5 => weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8)
                .encode(&bytes)
                .unwrap(),
            8 => miniz_oxide::deflate::compress_to_vec_zlib(&bytes, 1),
            32_773 => {
                let run = |pair: &[u8]| match pair {
                    [first, second] if first == second => vec![-1i8 as u8, *first],
                    _ => [&[pair.len() as u8 - 1], pair].concat(),
                };
                bytes.chunks(2).flat_map(run).collect()
            }
            50_000 => ruzstd::encoding::compress_to_vec(
                &*bytes,
                ruzstd::encoding::CompressionLevel::Fastest,
            ),
            _ => bytes,
        }
    }

    /// Appends the blocks and the directory, whose place it writes at `link`.
    fn append(&self, file: &mut Vec<u8>, link: usize) {
        let (size, count) = (self.tile.unwrap_or(self.size), self.bands.len());
        let (mut starts, mut lengths) = (Vec::new(), Vec::new());
        for bands in self.bands.chunks(if self.is_planar { 1 } else { count }) {
            for block in cells((self.size + size - 1) / size) {
                let packed = self.block(bands, block * size, size);
                starts.push(if packed.is_empty() { 0 } else { file.len() as u32 });
                lengths.push(packed.len() as u32);
                file.extend(packed);
            }
        }
        let mut shorts = vec![(256, self.size.x), (257, self.size.y), (258, self.bits)];
        shorts.extend([(259, self.compression), (262, 1), (277, count as u32)]);
        shorts.extend([
            (284, 1 + u32::from(self.is_planar)),
            (317, self.predictor),
            (339, self.format),
        ]);
        shorts.extend(self.tile.iter().flat_map(|tile| [(322, tile.x), (323, tile.y)]));
        let mut tags: BTreeMap<u16, Values> =
            shorts.into_iter().map(|(tag, value)| (tag, Values::Shorts(vec![value]))).collect();
        let places = if self.tile.is_some() { [324, 325] } else { [273, 279] };
        tags.extend(places.into_iter().zip([starts, lengths].map(Values::Longs)));
        tags.extend(self.tags.clone());

        let mut directory = self.ordered(tags.len() as u64, 2);
        for (tag, values) in tags {
            let (kind, width, numbers): (u64, u32, Vec<u64>) = match values {
                Values::Text(text) => (2, 1, text.bytes().chain([0]).map(u64::from).collect()),
                Values::Shorts(all) => (3, 2, all.into_iter().map(u64::from).collect()),
                Values::Longs(all) => (4, 4, all.into_iter().map(u64::from).collect()),
                Values::Doubles(all) => (12, 8, all.into_iter().map(f64::to_bits).collect()),
            };
            let mut field: Vec<u8> = numbers.iter().flat_map(|n| self.ordered(*n, width)).collect();
            if field.len() > 4 {
                let place = self.ordered(file.len() as u64, 4);
                file.extend(std::mem::replace(&mut field, place));
            }
            field.resize(4, 0);
            let head = [(tag.into(), 2), (kind, 2), (numbers.len() as u64, 4)];
            directory
                .extend(head.into_iter().flat_map(|(number, bytes)| self.ordered(number, bytes)));
            directory.extend(field);
        }
        let place = self.ordered(file.len() as u64, 4);
        file[link..link + 4].copy_from_slice(&place);
        file.extend(directory.into_iter().chain([0; 4]));
        if let Some(next) = &self.next {
            next.append(file, file.len() - 4);
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut file =
            if self.is_big_endian { b"MM\0*\0\0\0\0" } else { b"II*\0\0\0\0\0" }.to_vec();
        self.append(&mut file, 4);
        file
    }
}
