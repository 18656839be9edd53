//! Collects the faces of a flat-shaded model, and turns them into a mesh with levels of detail.

use std::f32::consts::TAU;
use std::ops::{Range, RangeInclusive};

use bevy::camera::primitives::Aabb;
use bevy::math::Affine3A;
use bevy::mesh::Indices;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::lod::{LodMesh, LodRanges};
use super::sliding_window::{Triangle, sliding_window};
use super::vertex::{Rgb, Shading, Vertices};
use super::vertex_sharing::share_vertices;

/// Corners this near to each other are welded into one point.
const WELD_METRES: f32 = 1.0 / 4096.0;

/// The corners of a horizontal square round the origin, counter-clockwise from above.
pub const FLOOR_CORNERS: [Vec2; 4] = [Vec2::NEG_ONE, vec2(-1.0, 1.0), Vec2::ONE, vec2(1.0, -1.0)];

/// A finished mesh that is not an asset yet, so any thread can make one.
pub struct BuiltMesh {
    pub(super) mesh: Mesh,
    pub(super) ranges: LodRanges,
    pub(super) panels: Vec<(Range<u32>, Aabb)>,
    /// It encloses all that the shader may draw.
    pub(super) bounds: Aabb,
    pub bytes: u64,
}

impl BuiltMesh {
    pub fn upload(self, meshes: &mut Assets<Mesh>) -> LodMesh {
        let Self { mesh, ranges, panels, bounds, .. } = self;
        LodMesh { mesh: meshes.add(mesh), ranges: ranges.into(), panels: panels.into(), bounds }
    }
}

/// What the vertices of a face have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Face {
    /// Both are as in [`Vertices`].
    normal: [i8; 4],
    color: [u8; 4],
}

#[derive(Default)]
pub struct MeshBuilder {
    /// This and the next three fields apply to the faces that are added from now on.
    pub transform: Affine3A,
    pub shading: Shading,
    /// A vertex's anchor is the nearest point within this far, along x and z, of the transform's origin.
    pub footprint: Vec2,
    pub is_emissive: bool,
    points: Vec<Vec3>,
    /// For each point, as in [`Vertices::anchors`].
    anchors: Vec<[i8; 4]>,
    welded: HashMap<(IVec3, [i8; 4]), usize>,
    faces: Vec<Face>,
    face_numbers: HashMap<Face, usize>,
    triangles: Vec<Triangle>,
    panels: Vec<Vec<Triangle>>,
}

impl MeshBuilder {
    fn point(&mut self, corner: Vec3) -> usize {
        let offset = self.transform.transform_vector3(corner);
        let to_anchor = (offset.xz().clamp(-self.footprint, self.footprint) - offset.xz()) * 16.0;
        let [x, z] = to_anchor.round().to_array().map(|metres| metres as i8);
        let anchor = [x, z, (offset.y * 8.0).round() as i8, self.shading.0];
        let position = offset + Vec3::from(self.transform.translation);
        let key = ((position / WELD_METRES).round().as_ivec3(), anchor);
        *self.welded.entry(key).or_insert_with(|| {
            self.points.push(position);
            self.anchors.push(anchor);
            self.points.len() - 1
        })
    }

    /// Adds a convex polygon, which is counter-clockwise from its front.
    pub fn face(&mut self, corners: &[Vec3], [r, g, b]: Rgb) {
        let points: Vec<usize> = corners.iter().map(|corner| self.point(*corner)).collect();
        let fan = (2..points.len()).map(|n| [points[0], points[n - 1], points[n]]);
        let across = |[a, b, c]: [Vec3; 3]| (b - a).cross(c - a) / 2.0;
        let area: Vec3 = fan.clone().map(|fan| across(fan.map(|n| self.points[n]))).sum();
        let normal = (area.normalize_or(Vec3::Y).extend(0.0) * 127.0).round();
        let normal = normal.to_array().map(|part| part as i8);
        let new = Face { normal, color: [r, g, b, 255 * u8::from(self.is_emissive)] };
        let face = *self.face_numbers.entry(new).or_insert_with(|| {
            self.faces.push(new);
            self.faces.len() - 1
        });
        self.triangles.extend(fan.map(|corners| Triangle { corners, face }));
    }

    /// Adds a large face, such as a wall. It is culled by itself, and no level of detail changes it.
    pub fn panel(&mut self, corners: &[Vec3], color: Rgb) {
        let first = self.triangles.len();
        self.face(corners, color);
        self.panels.push(self.triangles.split_off(first));
    }

    /// Adds a panel of four corners, in `columns` that run from its first side to its third. Light and
    /// char are worked out at vertices, so they can then vary along it.
    pub fn wide_panel(&mut self, [a, b, c, d]: [Vec3; 4], columns: u8, color: Rgb) {
        let first = self.triangles.len();
        for column in 0..columns {
            let [from, to] = [column, column + 1].map(|n| f32::from(n) / f32::from(columns));
            self.face(&[a.lerp(d, from), b.lerp(c, from), b.lerp(c, to), a.lerp(d, to)], color);
        }
        self.panels.push(self.triangles.split_off(first));
    }

    /// Adds the sides that join two polygons with the same number of corners. Both are counter-clockwise
    /// as seen from beyond `top`.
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
        let level = |y: f32| FLOOR_CORNERS.map(|at| centre + vec3(at.x, y, at.y) * size / 2.0);
        self.prism(&level(-1.0), &level(1.0), color);
    }

    /// Adds a solid of revolution about an upright axis through `foot`. `profile` has its radius at each height.
    pub fn lathe(&mut self, foot: Vec3, profile: &[(f32, f32)], sides: u8, color: Rgb) {
        let ring = |(radius, height): (f32, f32)| -> Vec<Vec3> {
            let spoke = |n: u8| Vec2::from_angle(-TAU * f32::from(n) / f32::from(sides)) * radius;
            (0..sides).map(|n| foot + spoke(n).extend(height).xzy()).collect()
        };
        for pair in profile.windows(2) {
            self.loft(&ring(pair[0]), &ring(pair[1]), color);
        }
    }

    /// All the triangles that have been added, each with its colour.
    pub fn triangles(&self) -> impl Iterator<Item = ([Vec3; 3], Rgb)> {
        self.triangles.iter().chain(self.panels.iter().flatten()).map(|triangle| {
            let [r, g, b, _] = self.faces[triangle.face].color;
            (triangle.corners.map(|n| self.points[n]), [r, g, b])
        })
    }

    /// Makes levels of detail for the errors in `errors`, which are in metres. It is `None` if nothing was added.
    pub fn finish(self, errors: RangeInclusive<f32>) -> Option<BuiltMesh> {
        let Self { points, anchors, faces, triangles, panels, .. } = self;
        let bounds = Aabb::enclosing(&points)?;
        let (mut triangles, ranges) = sliding_window(&points, triangles, errors);
        let append = |panel: Vec<Triangle>| {
            let bounds = Aabb::enclosing(panel.iter().flat_map(|t| t.corners.map(|n| points[n])));
            let first = 3 * triangles.len() as u32;
            triangles.extend(panel);
            Some((first..3 * triangles.len() as u32, bounds?))
        };
        let panels = panels.into_iter().filter_map(append).collect();
        let (vertices, indices) = share_vertices(points.len(), &triangles);
        let (index_bytes, indices) = match vertices.len() > u16::MAX.into() {
            true => (4 * indices.len(), Indices::U32(indices)),
            false => {
                (2 * indices.len(), Indices::U16(indices.into_iter().map(|n| n as u16).collect()))
            }
        };
        let bytes = (vertices.len() * 24 + index_bytes + ranges.bytes()) as u64;
        let (positions, anchors) =
            vertices.iter().map(|(point, _)| (points[*point], anchors[*point])).unzip();
        let (normals, colors) =
            vertices.iter().map(|(_, face)| (faces[*face].normal, faces[*face].color)).unzip();
        let mesh = Vertices { positions, normals, colors, anchors }.into_mesh(indices);
        Some(BuiltMesh { mesh, ranges, panels, bounds, bytes })
    }
}

#[cfg(test)]
impl MeshBuilder {
    pub fn has_shading(&self, shading: Shading) -> bool {
        self.anchors.iter().any(|[.., own]| *own == shading.0)
    }
}

#[cfg(test)]
impl BuiltMesh {
    /// The corners of what is drawn at `tolerance`, and how many vertices those use.
    pub fn drawn(&self, tolerance: f32) -> (Vec<Vec3>, usize) {
        let points = self.mesh.attribute(Mesh::ATTRIBUTE_POSITION).unwrap().as_float3().unwrap();
        let ranges =
            || self.panels.iter().map(|panel| panel.0.clone()).chain([self.ranges.at(tolerance).1]);
        let indices: Vec<usize> = self.mesh.indices().unwrap().iter().collect();
        let shown = || ranges().flatten().map(|n| indices[n as usize]);
        let used: std::collections::BTreeSet<usize> = shown().collect();
        (shown().map(|n| points[n].into()).collect(), used.len())
    }
}
