//! The mesh of the sky: a sphere of directions around the camera. It is cut into patches, so that only
//! those that can be seen are shaded.

use std::collections::BTreeSet;
use std::f32::consts::{FRAC_PI_2, TAU};

use bevy::math::bounding::BoundingSphere;
use bevy::mesh::Indices;
use bevy::prelude::*;

use crate::frame::facing;
use crate::render::{CameraCulling, Draw, DrawList, gpu_mesh, screen_quad};
use crate::view::scene::materials;

const COLUMNS: usize = 12;
const ROWS_ABOVE: usize = 4;
const ROWS_BELOW: usize = 1;
const ROWS: usize = ROWS_ABOVE + ROWS_BELOW;
/// A patch is one quad.
const PATCH_INDICES: usize = 6;
/// Patches are culled as if this far away.
const METRES: f32 = 100.0;

/// The mesh, and for each patch its bounding sphere and its corners.
#[derive(Resource)]
pub struct Dome(Handle<Mesh>, Vec<(BoundingSphere, Vec<Vec3>)>);

fn cells([columns, rows]: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
    (0..rows).flat_map(move |row| (0..columns).map(move |column| [column, row]))
}

impl FromWorld for Dome {
    fn from_world(world: &mut World) -> Self {
        let direction = |[column, row]: [usize; 2]| {
            let rows = if row < ROWS_BELOW { ROWS_BELOW } else { ROWS_ABOVE };
            let height = (row as f32 - ROWS_BELOW as f32) / rows as f32;
            facing(vec2(column as f32 * TAU / COLUMNS as f32, height * FRAC_PI_2)) * Vec3::NEG_Z
        };
        let directions: Vec<Vec3> = cells([COLUMNS, ROWS + 1]).map(direction).collect();
        let corners = |[x, y]: [usize; 2]| {
            [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]]
                .map(|[u, v]| ((y + v) * COLUMNS + (x + u) % COLUMNS) as u16)
        };
        let indices: Vec<u16> = cells([COLUMNS, ROWS]).flat_map(corners).collect();
        let bound = |patch: &[u16]| {
            let used: BTreeSet<&u16> = patch.iter().collect();
            let points: Vec<Vec3> =
                used.into_iter().map(|n| directions[usize::from(*n)] * METRES).collect();
            (BoundingSphere::from_point_cloud(Isometry3d::IDENTITY, &points), points)
        };
        let patches = indices.chunks(PATCH_INDICES).map(bound).collect();
        let mesh = gpu_mesh(Indices::U16(indices))
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, directions);
        Self(world.add_asset(mesh), patches)
    }
}

pub fn draw(dome: Res<Dome>, culling: Res<CameraCulling>, mut list: ResMut<DrawList>) {
    list.draw_quads(&materials::SKY_PICTURE, [screen_quad(Vec2::ZERO)]);
    for (first, (patch, points)) in (0..).step_by(PATCH_INDICES).zip(&dome.1) {
        if culling.is_in_frustum(culling.eye + Vec3::from(patch.center), patch.radius()) {
            let indices = first..first + PATCH_INDICES as u32;
            let draw = Draw::new(&materials::SKY, &dome.0, indices, default());
            list.eye
                .draws
                .extend(culling.scissor_to_hull(draw, points.iter().map(|way| way.extend(0.0))));
        }
    }
}
