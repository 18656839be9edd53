//! Flat-shaded meshes in the vertex layout of `shape.wgsl`: 24 bytes a vertex.

use std::f32::consts::TAU;

use bevy::asset::RenderAssetUsages;
use bevy::math::Affine3A;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::mesh::{MeshVertexAttribute, VertexAttributeValues, VertexFormat};
use bevy::prelude::*;

use crate::view::palette::Rgb;

pub(in crate::view) const LAYOUT: [MeshVertexAttribute; 4] = [
    Mesh::ATTRIBUTE_POSITION,
    MeshVertexAttribute::new("packed_normal", 0x6b62_0001, VertexFormat::Snorm8x4),
    MeshVertexAttribute::new("packed_color", 0x6b62_0002, VertexFormat::Unorm8x4),
    MeshVertexAttribute::new("extra", 0x6b62_0003, VertexFormat::Sint8x4),
];

/// What fire does to a face. The numbers are `shape.wgsl`'s.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum BurnEffect {
    #[default]
    Inert,
    /// It chars from the bottom up.
    Burns,
    /// It also withers to its trunk.
    Canopy,
    /// A canopy drawn flat in x and y, which turns to face the camera.
    Impostor,
}

pub struct BuiltMesh {
    pub mesh: Mesh,
    /// The least and greatest corners of all that the shader may draw.
    pub bounds: [Vec3; 2],
    pub bytes: u64,
}

#[derive(Default)]
pub(super) struct MeshBuilder {
    /// Applies to what is added from now on, as do the three below.
    pub transform: Affine3A,
    pub role: BurnEffect,
    /// A face burns with the nearest cell within this far of the transform's origin.
    pub footprint: Vec2,
    pub shines: bool,
    positions: Vec<[f32; 3]>,
    normals: Vec<[i8; 4]>,
    colors: Vec<[u8; 4]>,
    extras: Vec<[i8; 4]>,
    indices: Vec<u32>,
}

impl MeshBuilder {
    pub fn vertex(&mut self, position: Vec3, normal: Vec3, [r, g, b]: Rgb, extra: [i8; 4]) {
        self.positions.push(position.to_array());
        self.normals.push((normal * 127.0).round().extend(0.0).to_array().map(|part| part as i8));
        self.colors.push([r, g, b, 255 * u8::from(self.shines)]);
        self.extras.push(extra);
    }

    /// Makes a convex polygon of the last `count` vertices.
    pub fn close(&mut self, count: usize) {
        let first = (self.positions.len() - count) as u32;
        self.indices.extend((2..count as u32).flat_map(|n| [first, first + n - 1, first + n]));
    }

    /// A convex polygon, counter-clockwise from its front.
    pub fn face(&mut self, corners: &[Vec3], color: Rgb) {
        let across = (corners[1] - corners[0]).cross(corners[2] - corners[1]);
        let normal = self.transform.transform_vector3(across).normalize_or(Vec3::Y);
        for corner in corners {
            let offset = self.transform.transform_vector3(*corner);
            let to_cell = (offset.xz().clamp(-self.footprint, self.footprint) - offset.xz()) * 16.0;
            let [x, z] = to_cell.round().to_array().map(|metres| metres as i8);
            let extra = [x, z, (offset.y * 8.0) as i8, self.role as i8];
            // An impostor's normals fan out, so that it is lit like the round thing it stands for.
            let normal = if self.role == BurnEffect::Impostor {
                vec3(offset.x * 0.5, 0.7, (offset.x.abs() + offset.y) * 0.12).normalize()
            } else {
                normal
            };
            self.vertex(offset + Vec3::from(self.transform.translation), normal, color, extra);
        }
        self.close(corners.len());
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

    /// `None` if nothing was added.
    pub fn finish(self) -> Option<BuiltMesh> {
        let reach = |(position, extra): (&[f32; 3], &[i8; 4])| {
            let is_impostor = extra[3] == BurnEffect::Impostor as i8;
            let swing = if is_impostor { f32::from(extra[0]).abs() / 8.0 } else { 0.0 };
            [-1.0, 1.0].map(|sign| Vec3::from(*position) + vec3(swing, 0.0, swing) * sign)
        };
        let reaches = self.positions.iter().zip(&self.extras).map(reach);
        let bounds = reaches.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
        let indices = meshopt::optimize_vertex_cache(&self.indices, self.positions.len());
        let bytes = (self.positions.len() * 24 + indices.len() * 4) as u64;
        let [position, normal, color, extra] = LAYOUT;
        let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
            .with_inserted_attribute(position, self.positions)
            .with_inserted_attribute(normal, VertexAttributeValues::Snorm8x4(self.normals))
            .with_inserted_attribute(color, VertexAttributeValues::Unorm8x4(self.colors))
            .with_inserted_attribute(extra, VertexAttributeValues::Sint8x4(self.extras))
            .with_inserted_indices(Indices::U32(indices));
        Some(BuiltMesh { mesh, bounds, bytes })
    }
}
