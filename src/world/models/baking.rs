//! From a glTF scene to flat-coloured triangles, within the limits of a session.
//!
//! The game lights and chars its meshes vertex by vertex, with no textures. So a triangle is cut in
//! two for as long as its picture varies across it and there are triangles to spare.

use std::collections::BinaryHeap;

use bevy::color::{ColorToComponents, ColorToPacked, LinearRgba, Srgba};
use bevy::math::{FloatOrd, Vec2, Vec3, Vec4, Vec4Swizzles, vec3};
use bevy::platform::collections::HashMap;
use meshopt::{SimplifyOptions, VertexDataAdapter};

use super::baked::{BakedModel, Facet};
use super::reading::{self, Part};
use crate::files::LevelFolder;

/// With more, each would be left with too few triangles to be anything.
const MAX_PARTS: usize = 2500;
/// Cutting stops at this many, since every placement draws them all from near by.
const CUT_FACETS: usize = 6000;
/// A triangle is left whole if its colours differ by less than this, in the root of linear light.
const EVEN: f32 = 0.08;
/// Or if it is smaller than this share of the square on the model's longest side.
const MIN_AREA: f32 = 2e-5;
/// The points of a triangle at which its colour is taken, as weights of its corners.
const SAMPLES: [[f32; 3]; 7] = [
    [4.0, 4.0, 4.0],
    [9.0, 1.5, 1.5],
    [1.5, 9.0, 1.5],
    [1.5, 1.5, 9.0],
    [1.0, 6.0, 5.0],
    [5.0, 1.0, 6.0],
    [6.0, 5.0, 1.0],
];

#[derive(Clone, Copy)]
struct Corner {
    position: Vec3,
    uv: Vec2,
    color: Vec4,
}

struct Triangle<'a> {
    corners: [Corner; 3],
    part: &'a Part,
}

impl Triangle<'_> {
    fn colors(&self) -> [Vec4; SAMPLES.len()] {
        SAMPLES.map(|weights| {
            let weighted = || self.corners.iter().zip(weights.map(|weight| weight / 12.0));
            let tint: Vec4 = weighted().map(|(corner, weight)| corner.color * weight).sum();
            tint * self
                .part
                .surface
                .color(weighted().map(|(corner, weight)| corner.uv * weight).sum())
        })
    }

    /// How much cutting it would improve the picture, if at all.
    fn unevenness(&self, min_area: f32) -> Option<FloatOrd> {
        let [a, b, c] = self.corners.map(|corner| corner.position);
        let area = (b - a).cross(c - a).length() / 2.0;
        let is_there = |color: Vec4| f32::from(color.w >= self.part.surface.cutoff);
        let seen =
            self.colors().map(|color| color.max(Vec4::ZERO).map(f32::sqrt).with_w(is_there(color)));
        let spread =
            seen.iter().map(|color| (*color - seen[0]).abs().max_element()).fold(0.0, f32::max);
        (spread > EVEN && area > min_area).then_some(FloatOrd(spread * area))
    }

    /// Across its longest side.
    fn halves(&self) -> [Self; 2] {
        let side = |n: &usize| {
            FloatOrd(self.corners[*n].position.distance(self.corners[(n + 1) % 3].position))
        };
        let first = (0..3).max_by_key(side).unwrap_or(0);
        let [a, b, c] = [0, 1, 2].map(|n| self.corners[(first + n) % 3]);
        let (position, uv) = (a.position.midpoint(b.position), a.uv.midpoint(b.uv));
        let middle = Corner { position, uv, color: a.color.midpoint(b.color) };
        [[a, middle, c], [middle, b, c]].map(|corners| Self { corners, part: self.part })
    }

    /// In sRGB, unless it is mostly cut out.
    fn color(&self) -> Option<[u8; 3]> {
        let colors = self.colors();
        let solid = || colors.iter().filter(|color| color.w >= self.part.surface.cutoff);
        let mean =
            self.part.surface.glow.unwrap_or(solid().sum::<Vec4>().xyz() / solid().count() as f32);
        (2 * solid().count() > colors.len())
            .then(|| Srgba::from(LinearRgba::from_vec3(mean)).to_u8_array_no_alpha())
    }
}

/// At most `most` triangles of the same vertices, as near to these as can be had.
fn simplify(positions: &[Vec3], indices: &[u32], most: usize) -> Vec<u32> {
    let vertices = VertexDataAdapter::new(bytemuck::cast_slice(positions), size_of::<Vec3>(), 0);
    let Some(vertices) = vertices.ok().filter(|_| indices.len() > 3 * most) else {
        return indices.to_vec();
    };
    let careful =
        meshopt::simplify(indices, &vertices, 3 * most, 0.05, SimplifyOptions::empty(), None);
    if careful.len() <= 3 * most {
        return careful;
    }
    // Seams and loose pieces can hold that one back, and the other can leave nothing.
    let mut fewer = meshopt::simplify_sloppy(indices, &vertices, 3 * most, 1.0, None);
    if fewer.is_empty() {
        fewer = careful;
    }
    fewer.truncate(3 * most);
    fewer
}

fn triangles(parts: &[Part]) -> Vec<Triangle<'_>> {
    // The cut is taken from the parts with the most triangles. A plain wall has none to spare.
    let total = |most: usize| {
        parts
            .iter()
            .map(|part| most.min(part.indices.len() / 3) * part.surface.sides())
            .sum::<usize>()
    };
    let caps: Vec<usize> = (1..=BakedModel::MAX_FACETS).collect();
    let most = caps.partition_point(|most| total(*most) <= BakedModel::MAX_FACETS);
    let mut all = Vec::new();
    for part in parts {
        let corner = |index: u32| Corner {
            position: part.positions[index as usize],
            uv: part.uvs.get(index as usize).copied().unwrap_or_default(),
            color: part.colors.get(index as usize).copied().unwrap_or(Vec4::ONE),
        };
        let indices = simplify(&part.positions, &part.indices, most);
        all.extend(
            indices
                .as_chunks::<3>()
                .0
                .iter()
                .map(|three| Triangle { corners: three.map(corner), part }),
        );
    }
    all
}

fn cut_where_uneven(all: &mut Vec<Triangle>, min_area: f32) {
    let sides = |triangle: &Triangle| triangle.part.surface.sides();
    let mut count: usize = all.iter().map(sides).sum();
    let ranked = |all: &[Triangle], n: usize| Some((all[n].unevenness(min_area)?, n));
    let mut uneven: BinaryHeap<_> = (0..all.len()).filter_map(|n| ranked(all, n)).collect();
    while let Some((_, index)) = uneven.pop().filter(|_| count < CUT_FACETS) {
        let [first, second] = all[index].halves();
        count += sides(&second);
        all[index] = first;
        all.push(second);
        uneven.extend([index, all.len() - 1].into_iter().filter_map(|n| ranked(all, n)));
    }
}

/// Reads the model of this name, and whatever it names, from the level's folder.
pub fn bake(folder: &LevelFolder, name: &str) -> Result<BakedModel, String> {
    const EMPTY: &str = "its scene has no triangles to be seen";
    let parts = reading::parts(folder, name)?;
    if parts.len() > MAX_PARTS {
        return Err(format!("it is over the limit of {MAX_PARTS} meshes; join some of them"));
    }
    let mut all = triangles(&parts);
    let positions = all.iter().flat_map(|triangle| triangle.corners.map(|corner| corner.position));
    let (min, max) =
        positions.fold((Vec3::MAX, Vec3::MIN), |(min, max), at| (min.min(at), max.max(at)));
    let longest = Some((max - min).max_element()).filter(|side| *side > 1e-9).ok_or(EMPTY)?;
    let metres = (max - min).max(Vec3::splat(longest / 512.0));
    cut_where_uneven(&mut all, MIN_AREA * longest * longest);

    let (mut points, mut numbers) = (Vec::new(), HashMap::new());
    let mut number = |corner: Corner| {
        // In glTF the front is toward +z.
        let share = (corner.position - min) / metres * vec3(-1.0, 1.0, -1.0) + vec3(1.0, 0.0, 1.0);
        let point = (share * f32::from(u16::MAX)).round().to_array().map(|steps| steps as u16);
        *numbers.entry(point).or_insert_with(|| {
            points.push(point);
            points.len() as u16 - 1
        })
    };
    let (mut facets, mut fronts) = (Vec::new(), Vec::new());
    for (triangle, color) in all.iter().filter_map(|triangle| Some((triangle, triangle.color()?))) {
        let ([a, b, c], surface) = (triangle.corners.map(&mut number), &triangle.part.surface);
        if a != b && b != c && c != a {
            let sides = [[a, b, c], [a, c, b]].into_iter().take(surface.sides());
            facets.extend(sides.map(|corners| Facet {
                corners,
                color,
                shines: surface.glow.is_some(),
            }));
            fronts.extend([a, b, c].map(u32::from));
        }
    }
    let mut model = BakedModel { metres, points, facets, collider: Vec::new() };
    let collider = simplify(&model.points_at(metres), &fronts, BakedModel::MAX_COLLIDER_TRIANGLES);
    model.collider =
        collider.as_chunks::<3>().0.iter().map(|three| three.map(|n| n as u16)).collect();
    if model.facets.is_empty() { Err(EMPTY.into()) } else { Ok(model) }
}
