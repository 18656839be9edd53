//! Writes polygons as a TrueType font, which is the only form in which egui takes one. It has just the
//! tables that a rasteriser reads, as the OpenType specification lays them out.

use bevy::math::{IVec2, Vec2};

use crate::view::lettering::Glyph;

const UNITS_PER_EM: i32 = 1000;
/// These match egui's own font, so the two sit on one line.
const ASCENT: i32 = 932;
const DESCENT: i32 = -189;

/// Big-endian, in 16 bits each.
fn words(values: impl IntoIterator<Item = i32>) -> Vec<u8> {
    values.into_iter().flat_map(|value| (value as u16).to_be_bytes()).collect()
}

/// The same in 32 bits.
fn longs(values: impl IntoIterator<Item = usize>) -> Vec<u8> {
    values.into_iter().flat_map(|value| (value as u32).to_be_bytes()).collect()
}

/// A glyph's entry in `glyf`, and its left edge.
fn outline(glyph: &Glyph) -> (Vec<u8>, i32) {
    const ON_CURVE: u8 = 1;
    let points =
        Vec::from_iter(glyph.polygons.iter().flatten().map(|at| Vec2::round(*at).as_ivec2()));
    let corners = [IVec2::min, IVec2::max].map(|pick| points.iter().copied().reduce(pick));
    let [Some(min), Some(max)] = corners else { return (Vec::new(), 0) };
    let ends = glyph.polygons.iter().scan(-1, |end, polygon| {
        *end += polygon.len() as i32;
        Some(*end)
    });
    let mut bytes = words(
        [glyph.polygons.len() as i32, min.x, min.y, max.x, max.y]
            .into_iter()
            .chain(ends)
            .chain([0]),
    );
    bytes.extend(points.iter().map(|_| ON_CURVE));
    for axis in 0..2 {
        let before = [&IVec2::ZERO].into_iter().chain(&points);
        bytes.extend(words(points.iter().zip(before).map(|(to, from)| to[axis] - from[axis])));
    }
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    (bytes, min.x)
}

pub(super) fn font_file(mut glyphs: Vec<(char, Glyph)>) -> Vec<u8> {
    glyphs.sort_by_key(|(character, _)| *character);
    // Glyph 0 stands for a missing character, and is empty.
    let (mut shapes, mut starts, mut metrics) = (Vec::new(), vec![0, 0], vec![0, 0]);
    for (_, glyph) in &glyphs {
        let (bytes, left) = outline(glyph);
        shapes.extend(bytes);
        starts.push(shapes.len());
        metrics.extend([glyph.advance as i32, left]);
    }
    let count = glyphs.len() as i32 + 1;
    // One subtable of format 12, for Windows and all of Unicode, with a group for each character.
    let groups = (1..).zip(&glyphs).flat_map(|(n, (it, _))| [*it as usize, *it as usize, n]);
    let sizes = longs([16 + 12 * glyphs.len(), 0, glyphs.len()]);
    let characters = [words([0, 1, 3, 10, 0, 12, 12, 0]), sizes, longs(groups)].concat();
    let magic = [1, 0, 1, 0, 0, 0, 0x5f0f, 0x3cf5, 0, UNITS_PER_EM];
    let bounds_and_formats = [0, DESCENT, 2 * UNITS_PER_EM, ASCENT, 0, 8, 2, 1, 0];
    let line = [1, 0, ASCENT, DESCENT, 0, 2 * UNITS_PER_EM, 0, 0, 2 * UNITS_PER_EM, 1];
    let tables = [
        (b"cmap", characters),
        (b"glyf", shapes),
        (b"head", words(magic.into_iter().chain([0; 8]).chain(bounds_and_formats))),
        (b"hhea", words(line.into_iter().chain([0; 7]).chain([count]))),
        (b"hmtx", words(metrics)),
        (b"loca", longs(starts)),
        (b"maxp", words([1, 0, count, 1024, 128, 0, 0, 1].into_iter().chain([0; 8]))),
    ];
    let (mut directory, mut bodies) = (words([1, 0, tables.len() as i32, 64, 2, 48]), Vec::new());
    for (tag, body) in &tables {
        directory.extend(tag.iter().copied().chain(longs([
            0,
            12 + 16 * tables.len() + bodies.len(),
            body.len(),
        ])));
        bodies.extend(body);
        bodies.resize(bodies.len().next_multiple_of(4), 0);
    }
    [directory, bodies].concat()
}
