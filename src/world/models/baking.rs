//! Converts a glTF scene into a model with few enough triangles to store in a session.
//!
//! First `meshopt` simplifies the parts until they fit the budget of triangles, and `texturing` keeps those
//! as they look. A second copy has one colour for each triangle. It gives the collider, which must leave
//! out what is transparent, and the editor's picture. For that copy, the triangles whose texture varies
//! most are split in two, again and again, while the budget allows.

use std::collections::BinaryHeap;

use bevy::color::{ColorToComponents, ColorToPacked, LinearRgba, Srgba};
use bevy::math::{FloatOrd, Vec2, Vec3, Vec4, Vec4Swizzles, vec3};
use bevy::platform::collections::HashMap;
use meshopt::{SimplifyOptions, VertexDataAdapter};

use super::baked::{BakedModel, Facet};
use super::scene::{self, Part};
use super::texturing;
use crate::files::LevelFolder;

/// With more parts than this, each would be left too few triangles to keep its shape.
const MAX_PARTS: usize = 2500;
/// Subdivision stops at this many triangles, which is plenty for a small picture.
const MAX_SUBDIVIDED_TRIANGLES: usize = 6000;
/// A triangle is split only if its colours differ by more than this. They are compared as the
/// square root of linear light, which is close to how they are perceived.
const MIN_COLOR_DIFFERENCE: f32 = 0.08;
/// The least area that is split, as a share of the square of the model's longest side.
const MIN_AREA_SHARE: f32 = 2e-5;
/// The points at which a triangle's colour is sampled, as barycentric coordinates in twelfths.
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
struct Vertex {
    position: Vec3,
    uv: Vec2,
    color: Vec4,
}

struct Triangle<'a> {
    corners: [Vertex; 3],
    part: &'a Part,
}

impl Triangle<'_> {
    fn colors(&self) -> [Vec4; SAMPLES.len()] {
        SAMPLES.map(|weights| {
            let weighted = || self.corners.iter().zip(weights.map(|weight| weight / 12.0));
            let tint: Vec4 = weighted().map(|(corner, weight)| corner.color * weight).sum();
            let uv = weighted().map(|(corner, weight)| corner.uv * weight).sum();
            tint * self.part.material.color(uv)
        })
    }

    /// How much splitting the triangle would improve it, or `None` if it should stay whole.
    fn split_priority(&self, min_area: f32) -> Option<FloatOrd> {
        let [a, b, c] = self.corners.map(|corner| corner.position);
        let area = (b - a).cross(c - a).length() / 2.0;
        let is_opaque = |color: Vec4| f32::from(color.w >= self.part.material.alpha_cutoff);
        let seen = self
            .colors()
            .map(|color| color.max(Vec4::ZERO).map(f32::sqrt).with_w(is_opaque(color)));
        let spread =
            seen.iter().map(|color| (*color - seen[0]).abs().max_element()).fold(0.0, f32::max);
        (spread > MIN_COLOR_DIFFERENCE && area > min_area).then_some(FloatOrd(spread * area))
    }

    /// Splits the triangle at the middle of its longest side.
    fn split(&self) -> [Self; 2] {
        let side = |n: &usize| {
            FloatOrd(self.corners[*n].position.distance(self.corners[(n + 1) % 3].position))
        };
        let first = (0..3).max_by_key(side).unwrap_or(0);
        let [a, b, c] = [0, 1, 2].map(|n| self.corners[(first + n) % 3]);
        let (position, uv) = (a.position.midpoint(b.position), a.uv.midpoint(b.uv));
        let middle = Vertex { position, uv, color: a.color.midpoint(b.color) };
        [[a, middle, c], [middle, b, c]].map(|corners| Self { corners, part: self.part })
    }

    /// The mean colour in sRGB, or `None` if the triangle is mostly transparent.
    fn color(&self) -> Option<[u8; 3]> {
        let colors = self.colors();
        let solid = || colors.iter().filter(|color| color.w >= self.part.material.alpha_cutoff);
        let mean = self
            .part
            .material
            .emissive
            .unwrap_or(solid().sum::<Vec4>().xyz() / solid().count() as f32);
        (2 * solid().count() > colors.len())
            .then(|| Srgba::from(LinearRgba::from_vec3(mean)).to_u8_array_no_alpha())
    }
}

/// Reduces a mesh to at most `most` triangles, which use the same vertices.
fn simplify(positions: &[Vec3], indices: &[u32], most: usize) -> Vec<u32> {
    let vertices = VertexDataAdapter::new(bytemuck::cast_slice(positions), size_of::<Vec3>(), 0);
    let Some(vertices) = vertices.ok().filter(|_| indices.len() > 3 * most) else {
        return indices.to_vec();
    };
    let accurate =
        meshopt::simplify(indices, &vertices, 3 * most, 0.05, SimplifyOptions::empty(), None);
    if accurate.len() <= 3 * most {
        return accurate;
    }
    // Seams and loose pieces can stop the accurate simplifier early. The sloppy one always reaches
    // the target, but may leave nothing.
    let mut fewer = meshopt::simplify_sloppy(indices, &vertices, 3 * most, 1.0, None);
    if fewer.is_empty() {
        fewer = accurate;
    }
    fewer.truncate(3 * most);
    fewer
}

/// The indices that are kept of each part.
fn simplify_all(parts: &[Part]) -> Vec<Vec<u32>> {
    // Every part gets the same cap, the highest that fits the budget. So only the parts with the
    // most triangles lose any, and a plain wall keeps its few.
    let count = |part: &Part, most: usize| most.min(part.indices.len() / 3) * part.material.sides();
    let total = |most: usize| parts.iter().map(|part| count(part, most)).sum::<usize>();
    let caps: Vec<usize> = (1..=BakedModel::MAX_FACETS).collect();
    let most = caps.partition_point(|most| total(*most) <= BakedModel::MAX_FACETS);
    parts.iter().map(|part| simplify(&part.positions, &part.indices, most)).collect()
}

fn triangles<'a>(parts: impl Iterator<Item = (&'a Part, &'a [u32])>) -> Vec<Triangle<'a>> {
    let mut all = Vec::new();
    for (part, indices) in parts {
        let corner = |index: u32| Vertex {
            position: part.positions[index as usize],
            uv: part.uvs.get(index as usize).copied().unwrap_or_default(),
            color: part.colors.get(index as usize).copied().unwrap_or(Vec4::ONE),
        };
        for three in indices.as_chunks::<3>().0 {
            all.push(Triangle { corners: three.map(corner), part });
        }
    }
    all
}

fn subdivide(all: &mut Vec<Triangle>, min_area: f32) {
    let sides = |triangle: &Triangle| triangle.part.material.sides();
    let mut count: usize = all.iter().map(sides).sum();
    let ranked = |all: &[Triangle], n: usize| Some((all[n].split_priority(min_area)?, n));
    let mut queue: BinaryHeap<_> = (0..all.len()).filter_map(|n| ranked(all, n)).collect();
    while let Some((_, index)) = queue.pop().filter(|_| count < MAX_SUBDIVIDED_TRIANGLES) {
        let [first, second] = all[index].split();
        count += sides(&second);
        all[index] = first;
        all.push(second);
        queue.extend([index, all.len() - 1].into_iter().filter_map(|n| ranked(all, n)));
    }
}

/// Reads and bakes the model of this name in a level's folder.
pub fn bake(folder: &LevelFolder, name: &str) -> Result<BakedModel, String> {
    const EMPTY: &str = "its scene has no triangles to be seen";
    let parts = scene::parts(folder, name)?;
    if parts.len() > MAX_PARTS {
        return Err(format!("it is over the limit of {MAX_PARTS} meshes; join some of them"));
    }
    let indices = simplify_all(&parts);
    let kept = || parts.iter().zip(indices.iter().map(Vec::as_slice));
    let mut all = triangles(kept());
    let positions = all.iter().flat_map(|triangle| triangle.corners.map(|corner| corner.position));
    let (min, max) =
        positions.fold((Vec3::MAX, Vec3::MIN), |(min, max), at| (min.min(at), max.max(at)));
    let longest = Some((max - min).max_element()).filter(|side| *side > 1e-9).ok_or(EMPTY)?;
    let metres = (max - min).max(Vec3::splat(longest / 512.0));
    subdivide(&mut all, MIN_AREA_SHARE * longest * longest);

    let quantize = |position: Vec3| {
        // In glTF the front is toward +z.
        let share = (position - min) / metres * vec3(-1.0, 1.0, -1.0) + vec3(1.0, 0.0, 1.0);
        (share * f32::from(u16::MAX)).round().to_array().map(|steps| steps as u16)
    };
    let (surfaces, pictures) = texturing::surfaces(kept(), quantize)?;
    let (mut points, mut numbers) = (Vec::new(), HashMap::new());
    let mut number = |corner: Vertex| {
        let point = quantize(corner.position);
        *numbers.entry(point).or_insert_with(|| {
            points.push(point);
            points.len() as u16 - 1
        })
    };
    let (mut facets, mut fronts) = (Vec::new(), Vec::new());
    for (triangle, color) in all.iter().filter_map(|triangle| Some((triangle, triangle.color()?))) {
        let ([a, b, c], material) = (triangle.corners.map(&mut number), &triangle.part.material);
        if a != b && b != c && c != a {
            let sides = [[a, b, c], [a, c, b]].into_iter().take(material.sides());
            let shines = material.emissive.is_some();
            facets.extend(sides.map(|corners| Facet { corners, color, shines }));
            fronts.extend([a, b, c].map(u32::from));
        }
    }
    let mut model = BakedModel { metres, points, facets, surfaces, pictures, collider: Vec::new() };
    let collider = simplify(&model.points_at(metres), &fronts, BakedModel::MAX_COLLIDER_TRIANGLES);
    model.collider =
        collider.as_chunks::<3>().0.iter().map(|three| three.map(|n| n as u16)).collect();
    if model.facets.is_empty() { Err(EMPTY.into()) } else { Ok(model) }
}
