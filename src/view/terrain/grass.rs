//! Grass and wheat, which cover the ground near the eye and show at a glance what can still burn.
//!
//! One mesh holds the tufts of a square of 4 m, and is drawn for each such square in view. `grass.wgsl`
//! stands each tuft on the ground, and shapes it by the cover, the wind and the fire there. The tufts are in
//! an order that leaves any first part of them evenly spread. So a distant square draws only its first few,
//! which the shader widens, and the number of tufts grows only with the logarithm of the distance.

use bevy::camera::primitives::Aabb;
use bevy::math::Affine3A;
use bevy::mesh::{Indices, MeshVertexAttribute, VertexAttributeValues, VertexFormat};
use bevy::prelude::*;

use super::chunks::{LoadedChunk, atlas_tag, metres_to};
use super::colors::GroundColors;
use super::drawing::TerrainDraws;
use crate::render::{CameraCulling, Draw, DrawList, Instance, gpu_mesh};
use crate::rng::{HashRng, Stream};
use crate::view::scene::{Globals, Graphics, ShadowId, materials};
use crate::world::map::cells;
use crate::world::{ChunkKey, Cover, QUAD_METRES, QUADS};

/// The side of a square, in the ground's quads. In metres it is `SQUARE_METRES` in `grass.wgsl`.
const SQUARE_QUADS: usize = 2;
const SQUARE_METRES: f32 = SQUARE_QUADS as f32 * QUAD_METRES;
const TUFTS: u32 = 400;
/// A tuft is three blades on one base.
const TUFT_INDICES: [u16; 9] = [0, 1, 2, 0, 1, 3, 0, 1, 4];
/// Nothing stands higher than this, or leans further out of its square.
const REACH_METRES: f32 = 1.1;

/// Where a vertex is across its tuft and up it, and two random numbers for the tuft.
const SHAPE: MeshVertexAttribute =
    MeshVertexAttribute::new("shape", 0x6b62_0005, VertexFormat::Snorm8x4);

#[derive(Resource)]
pub struct GrassMesh(Handle<Mesh>);

struct Density {
    /// The share of the mesh's tufts that is drawn at the player's feet.
    share: f32,
    /// From this distance they thin out, and at the next none is left.
    dense_metres: f32,
    metres: f32,
}

impl Density {
    fn of(graphics: &Graphics) -> Self {
        let (share, dense_metres, metres) = graphics.either((0.45, 4.0, 26.0), (0.9, 4.4, 40.0));
        Self { share, dense_metres, metres }
    }

    /// The number of tufts in a square this far off. It is rounded up to one of a few, so that squares
    /// can share a draw call.
    fn tufts(&self, metres: f32) -> u32 {
        let share = self.share * (self.dense_metres / metres).min(1.0).powi(2);
        let rounded = ops::exp2((2.0 * ops::log2(share / self.share)).ceil() / 2.0) * self.share;
        (TUFTS as f32 * rounded).ceil() as u32
    }
}

impl FromWorld for GrassMesh {
    fn from_world(world: &mut World) -> Self {
        /// Steps of this go round a square as evenly as any can. They are Martin Roberts's R2 sequence.
        const STEP: Vec2 = vec2(0.754_877_7, 0.569_840_3);
        let mut rng = HashRng::new(0, Stream::named("tufts"));
        let (mut places, mut shapes, mut indices) = (Vec::new(), Vec::new(), Vec::new());
        for n in 0..TUFTS {
            let jitter = vec2(rng.unit_f32(), rng.unit_f32()) * 0.6 / (n as f32 + 4.0).sqrt();
            let place = (STEP * n as f32 + jitter).fract().extend((n as f32 + 0.5) / TUFTS as f32);
            let (size, tint) = (rng.between(-1.0, 1.0), rng.between(-1.0, 1.0));
            let tips = [-0.7, 0.0, 0.7].map(|aside: f32| {
                (aside + rng.between(-0.3, 0.3), rng.between(0.7, 1.0) - 0.2 * aside.abs())
            });
            indices.extend(TUFT_INDICES.map(|index| places.len() as u16 + index));
            for (aside, up) in [(-0.22, 0.0), (0.22, 0.0)].into_iter().chain(tips) {
                places.push(place);
                shapes.push([aside, up, size, tint].map(|part| (part * 127.0) as i8));
            }
        }
        let mesh = gpu_mesh(Indices::U16(indices))
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, places)
            .with_inserted_attribute(SHAPE, VertexAttributeValues::Snorm8x4(shapes));
        Self(world.add_asset(mesh))
    }
}

pub fn write_globals(graphics: Res<Graphics>, mut globals: ResMut<Globals>) {
    let Density { dense_metres, metres, .. } = Density::of(&graphics);
    (globals.dense_grass_metres, globals.grass_metres) = (dense_metres, metres);
}

/// The squares of a chunk in which anything grows, each as its box from the chunk's corner.
fn squares(loaded: &LoadedChunk) -> impl Iterator<Item = Aabb> {
    cells(UVec2::splat((QUADS / SQUARE_QUADS) as u32)).filter_map(|square| {
        let [x, z] = (square.as_usizevec2() * SQUARE_QUADS).to_array();
        let covers = loaded.chunk.cover[z..z + SQUARE_QUADS].iter();
        let mut covers = covers.flat_map(|row| &row[x..x + SQUARE_QUADS]);
        covers.find(|cover| GroundColors::is_wild(**cover) || **cover == Cover::Wheat)?;
        Aabb::enclosing(cells(UVec2::splat(SQUARE_QUADS as u32 + 1)).map(|vertex| {
            let [x, z] = [x + vertex.x as usize, z + vertex.y as usize];
            vec3(x as f32 * QUAD_METRES, loaded.chunk.vertex_height(x, z), z as f32 * QUAD_METRES)
        }))
    })
}

pub fn draw(
    land: TerrainDraws,
    mesh: Res<GrassMesh>,
    culling: Res<CameraCulling>,
    mut list: ResMut<DrawList>,
) {
    let density = Density::of(&land.graphics);
    let is_near = |(key, loaded): &(ChunkKey, &LoadedChunk)| {
        metres_to(*key, land.view.eye.position) < density.metres
            && culling.visible.contains(&loaded.ground)
    };
    for (key, loaded) in land.terrain.in_range().filter(is_near) {
        let corner = land.corner(key);
        for bounds in squares(loaded) {
            let eye = Vec3A::from(culling.eye - corner);
            let metres = eye.clamp(bounds.min(), bounds.max()).distance(eye);
            let (centre, half_extents) = (bounds.center, bounds.half_extents + REACH_METRES / 2.0);
            let centre = corner + Vec3::from(centre) + Vec3::Y * REACH_METRES / 2.0;
            if metres > density.metres || !culling.is_box_in_frustum(centre, half_extents.into()) {
                continue;
            }
            let square = bounds.center.xz() - SQUARE_METRES / 2.0;
            let place = corner + square.extend(loaded.tile.base).xzy();
            let mut instance = Instance::new(Affine3A::from_translation(place), ShadowId::GROUND.0);
            // The shader needs the square's place in its chunk, and takes it as the error.
            let number = (square / SQUARE_METRES).dot(vec2(1.0, (QUADS / SQUARE_QUADS) as f32));
            (instance.tint, instance.error, instance.tag) = (density.share, number, atlas_tag(key));
            let tufts = density.tufts(metres);
            let indices = 0..tufts * TUFT_INDICES.len() as u32;
            let draw = Draw::new(&materials::GRASS, &mesh.0, indices, instance);
            let reached = Aabb { center: (centre - place).into(), half_extents };
            if culling.scissor_to_box(draw.clone(), reached).is_some() {
                list.eye
                    .draws
                    .push(Draw { batch: u8::MAX - (tufts * tufts).ilog2() as u8, ..draw });
            }
        }
    }
}
