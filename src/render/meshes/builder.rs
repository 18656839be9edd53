//! Flat-shaded meshes in the vertex layout of `solid.wgsl`: 24 bytes a vertex.

use std::f32::consts::TAU;
use std::ops::{Range, RangeInclusive};

use bevy::asset::RenderAssetUsages;
use bevy::camera::primitives::Aabb;
use bevy::math::Affine3A;
use bevy::mesh::{Indices, PrimitiveTopology, VertexAttributeValues};
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::sharing::share;
use super::window::{Triangle, slide};
use crate::view::draws::{SlidingMesh, SlidingWindow};
use crate::view::materials::SOLID_VERTEX;
use crate::view::palette::Rgb;
use crate::world::Thing;

/// Light and char change visibly across a face of this many square metres.
const GRADED_AREA: f32 = 0.5;
/// Corners this near are one point.
const WELD_METRES: f32 = 1.0 / 4096.0;

/// What a face is, to fire and to light. The numbers are `solid.wgsl`'s.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum BurnEffect {
    #[default]
    Inert,
    /// It chars from the bottom up.
    Burns,
    /// It also withers to its trunk.
    Canopy,
    /// It chars, and reflects until then.
    Glass,
    /// It lets light through.
    Cloth,
    /// It reflects, and never chars.
    Water = -1,
}

impl BurnEffect {
    pub(super) fn of(thing: &Thing) -> Self {
        if thing.burns() { Self::Burns } else { Self::Inert }
    }
}

pub struct BuiltMesh {
    mesh: Mesh,
    window: SlidingWindow,
    panels: Vec<(Range<u32>, Aabb)>,
    /// Round all that the shader may draw.
    bounds: Aabb,
    pub bytes: u64,
}

impl BuiltMesh {
    pub fn upload(self, meshes: &mut Assets<Mesh>) -> SlidingMesh {
        let Self { mesh, window, panels, bounds, .. } = self;
        SlidingMesh { mesh: meshes.add(mesh), window: window.into(), panels: panels.into(), bounds }
    }
}

/// What the vertices of a face have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Face {
    /// The last part is 127 if the face is graded, and so lit at each of its corners.
    normal: [i8; 4],
    color: [u8; 4],
}

#[derive(Default)]
pub(super) struct MeshBuilder {
    /// Applies to what is added from now on, as do the three below.
    pub transform: Affine3A,
    pub role: BurnEffect,
    /// A face burns with the nearest cell within this far of the transform's origin.
    pub footprint: Vec2,
    pub shines: bool,
    points: Vec<Vec3>,
    /// For each point, the way to its cell in 16ths of a metre, its height in 8ths, and its role.
    burns: Vec<[i8; 4]>,
    welded: HashMap<(IVec3, [i8; 4]), usize>,
    faces: Vec<Face>,
    face_numbers: HashMap<Face, usize>,
    triangles: Vec<Triangle>,
    panels: Vec<Vec<Triangle>>,
}

impl MeshBuilder {
    fn point(&mut self, corner: Vec3) -> usize {
        let offset = self.transform.transform_vector3(corner);
        let to_cell = (offset.xz().clamp(-self.footprint, self.footprint) - offset.xz()) * 16.0;
        let [x, z] = to_cell.round().to_array().map(|metres| metres as i8);
        let burn = [x, z, (offset.y * 8.0).round() as i8, self.role as i8];
        let position = offset + Vec3::from(self.transform.translation);
        let key = ((position / WELD_METRES).round().as_ivec3(), burn);
        *self.welded.entry(key).or_insert_with(|| {
            self.points.push(position);
            self.burns.push(burn);
            self.points.len() - 1
        })
    }

    /// A convex polygon, counter-clockwise from its front.
    pub fn face(&mut self, corners: &[Vec3], [r, g, b]: Rgb) {
        let points: Vec<usize> = corners.iter().map(|corner| self.point(*corner)).collect();
        let fan = (2..points.len()).map(|n| [points[0], points[n - 1], points[n]]);
        let across = |[a, b, c]: [Vec3; 3]| (b - a).cross(c - a) / 2.0;
        let area: Vec3 = fan.clone().map(|fan| across(fan.map(|n| self.points[n]))).sum();
        let normal = area.normalize_or(Vec3::Y).extend((area.length() > GRADED_AREA).into());
        let normal = (normal * 127.0).round().to_array().map(|part| part as i8);
        let new = Face { normal, color: [r, g, b, 255 * u8::from(self.shines)] };
        let face = *self.face_numbers.entry(new).or_insert_with(|| {
            self.faces.push(new);
            self.faces.len() - 1
        });
        self.triangles.extend(fan.map(|corners| Triangle { corners, face }));
    }

    /// A face that is culled by itself, and is the same at every level of detail.
    pub fn panel(&mut self, corners: &[Vec3], color: Rgb) {
        let first = self.triangles.len();
        self.face(corners, color);
        self.panels.push(self.triangles.split_off(first));
    }

    /// The solid between two polygons of as many corners, each counter-clockwise from above the second.
    pub fn loft(&mut self, bottom: &[Vec3], top: &[Vec3], color: Rgb) {
        for n in 0..bottom.len() {
            let next = (n + 1) % bottom.len();
            let side = [bottom[n], bottom[next], top[next], top[n]];
            match (bottom[n] == bottom[next], top[n] == top[next]) {
                (true, _) => self.face(&side[1..], color),
                (_, true) => self.face(&side[..3], color),
                _ => self.face(&side, color),
            }
        }
    }

    /// A loft with both its ends closed.
    pub fn prism(&mut self, bottom: &[Vec3], top: &[Vec3], color: Rgb) {
        self.loft(bottom, top, color);
        self.face(top, color);
        self.face(&bottom.iter().rev().copied().collect::<Vec<_>>(), color);
    }

    pub fn cuboid(&mut self, centre: Vec3, size: Vec3, color: Rgb) {
        let level = |y: f32| {
            [(-1.0, -1.0), (-1.0, 1.0), (1.0, 1.0), (1.0, -1.0)]
                .map(|(x, z)| centre + vec3(x, y, z) * size / 2.0)
        };
        self.prism(&level(-1.0), &level(1.0), color);
    }

    /// A solid turned about an upright axis through `foot`, from its radius at each height.
    pub fn lathe(&mut self, foot: Vec3, profile: &[(f32, f32)], sides: u8, color: Rgb) {
        let ring = |(radius, height): (f32, f32)| -> Vec<Vec3> {
            let spoke = |n: u8| Vec2::from_angle(-TAU * f32::from(n) / f32::from(sides)) * radius;
            (0..sides).map(|n| foot + spoke(n).extend(height).xzy()).collect()
        };
        for pair in profile.windows(2) {
            self.loft(&ring(pair[0]), &ring(pair[1]), color);
        }
    }

    /// All that has been added, each with its colour.
    pub fn triangles(&self) -> impl Iterator<Item = ([Vec3; 3], Rgb)> {
        self.triangles.iter().chain(self.panels.iter().flatten()).map(|triangle| {
            let [r, g, b, _] = self.faces[triangle.face].color;
            (triangle.corners.map(|n| self.points[n]), [r, g, b])
        })
    }

    /// With a window for every error in `errors`. `None` if nothing was added.
    pub fn finish(self, errors: RangeInclusive<f32>) -> Option<BuiltMesh> {
        let Self { points, burns, faces, triangles, panels, .. } = self;
        let bounds = Aabb::enclosing(&points)?;
        let (mut triangles, window) = slide(&points, triangles, errors);
        let append = |panel: Vec<Triangle>| {
            let bounds = Aabb::enclosing(panel.iter().flat_map(|t| t.corners.map(|n| points[n])));
            let first = 3 * triangles.len() as u32;
            triangles.extend(panel);
            Some((first..3 * triangles.len() as u32, bounds?))
        };
        let panels = panels.into_iter().filter_map(append).collect();
        let (vertices, indices) = share(points.len(), &triangles, |n| faces[n].normal[3] != 0);
        let (index_bytes, indices) = match vertices.len() > u16::MAX.into() {
            true => (4 * indices.len(), Indices::U32(indices)),
            false => {
                (2 * indices.len(), Indices::U16(indices.into_iter().map(|n| n as u16).collect()))
            }
        };
        let bytes = (vertices.len() * 24 + index_bytes + window.bytes()) as u64;
        let (points, burns): (Vec<Vec3>, _) =
            vertices.iter().map(|(point, _)| (points[*point], burns[*point])).unzip();
        let (normals, colors) =
            vertices.iter().map(|(_, face)| (faces[*face].normal, faces[*face].color)).unzip();
        let [position, normal, color, burn] = SOLID_VERTEX;
        let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
            .with_inserted_attribute(position, points)
            .with_inserted_attribute(normal, VertexAttributeValues::Snorm8x4(normals))
            .with_inserted_attribute(color, VertexAttributeValues::Unorm8x4(colors))
            .with_inserted_attribute(burn, VertexAttributeValues::Sint8x4(burns))
            .with_inserted_indices(indices);
        Some(BuiltMesh { mesh, window, panels, bounds, bytes })
    }

    /// For vertices that the shader moves: grows the bounds by this much on each side.
    pub fn finish_padded(self, metres: Vec3) -> Option<BuiltMesh> {
        let mut built = self.finish(0.0..=0.0)?;
        built.bounds.half_extents += Vec3A::from(metres);
        Some(built)
    }
}

#[cfg(test)]
impl MeshBuilder {
    pub(super) fn has_role(&self, role: BurnEffect) -> bool {
        self.burns.iter().any(|[.., own]| *own == role as i8)
    }
}

#[cfg(test)]
impl BuiltMesh {
    /// The corners of what is drawn at `tolerance`, and how many vertices those use.
    pub(super) fn drawn(&self, tolerance: f32) -> (Vec<Vec3>, usize) {
        let points = self.mesh.attribute(Mesh::ATTRIBUTE_POSITION).unwrap().as_float3().unwrap();
        let ranges =
            || self.panels.iter().map(|panel| panel.0.clone()).chain([self.window.at(tolerance).1]);
        let indices: Vec<usize> = self.mesh.indices().unwrap().iter().collect();
        let shown = || ranges().flatten().map(|n| indices[n as usize]);
        let used: std::collections::BTreeSet<usize> = shown().collect();
        (shown().map(|n| points[n].into()).collect(), used.len())
    }
}
