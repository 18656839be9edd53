//! How much each piece is wanted, and in what detail, from where the cameras are.

use bevy::camera::primitives::Aabb;
use bevy::math::Vec3A;
use bevy::mesh::skinning::SkinnedMesh;
use bevy::prelude::*;

use super::pieces::Pieces;
use super::source::{Content, GltfSource};
use crate::streaming::{Streamer, Want};

/// What is out of view is asked for all the same, since the camera may turn.
const UNSEEN_SHARE: f32 = 1.0 / 16.0;
/// A missing wall is worse than a blurred one.
const MESH_WEIGHT: f32 = 64.0;
const MIN_DISTANCE: f32 = 1e-3;
/// Filling the screen many times over makes a thing no more important.
const MAX_PIXELS: f32 = 2000.0;

/// Multiplies the sharpness that streamed scenes ask for. At 1, a texel covers at most a pixel, and
/// a mesh strays by about one. Infinity asks for everything in full.
#[derive(Resource, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Resource, Default)]
pub struct SceneDetail(pub f32);

impl Default for SceneDetail {
    fn default() -> Self {
        Self(1.0)
    }
}

struct View {
    eye: Vec3A,
    /// At a distance of one, or at any if it is orthographic.
    pixels_per_metre: f32,
    is_orthographic: bool,
}

impl View {
    fn new((camera, transform): (&Camera, &GlobalTransform)) -> Option<Self> {
        let height = camera.physical_viewport_size().filter(|_| camera.is_active)?.y as f32;
        let projection = camera.clip_from_view();
        Some(Self {
            eye: transform.translation_vec3a(),
            pixels_per_metre: projection.y_axis.y.abs() * height / 2.0,
            is_orthographic: projection.w_axis.w == 1.0,
        })
    }

    /// At the nearest point of a box in the world.
    fn pixels_per_metre(&self, bounds: &Aabb) -> f32 {
        let distance = self.eye.max(bounds.min()).min(bounds.max()).distance(self.eye);
        self.pixels_per_metre / if self.is_orthographic { 1.0 } else { distance.max(MIN_DISTANCE) }
    }
}

type Placed = (&'static GlobalTransform, Option<&'static Aabb>, Has<SkinnedMesh>);

pub fn request_pieces(
    detail: Res<SceneDetail>,
    pieces: Res<Pieces>,
    mut streamer: ResMut<Streamer<GltfSource>>,
    cameras: Query<(&Camera, &GlobalTransform), With<Camera3d>>,
    meshes: Query<(&Mesh3d, &InheritedVisibility, &ViewVisibility, Placed)>,
) {
    if pieces.meshes.is_empty() {
        return;
    }
    let views: Vec<View> = cameras.iter().filter_map(View::new).collect();
    for (mesh, shown, seen, (transform, bounds, is_skinned)) in &meshes {
        let Some(streamed) = pieces.meshes.get(&mesh.id()).filter(|_| shown.get()) else {
            continue;
        };
        let Content::Mesh(_, baked) = streamed.piece.content() else { continue };
        let (affine, around_origin) = (transform.affine(), Vec3A::splat(baked.radius));
        let bounds =
            bounds.copied().unwrap_or(Aabb { center: Vec3A::ZERO, half_extents: around_origin });
        let bounds = Aabb {
            center: affine.transform_point3a(bounds.center),
            half_extents: affine.matrix3.abs() * bounds.half_extents,
        };
        let in_each_view = views.iter().map(|view| view.pixels_per_metre(&bounds));
        let Some(pixels_per_metre) = in_each_view.reduce(f32::max) else { return };
        let radius = bounds.half_extents.length();
        // A skin is scaled by its joints, which only its bounds tell of.
        let scale =
            if is_skinned { radius / baked.radius } else { transform.scale().abs().max_element() };
        let pixels_per_unit = pixels_per_metre * scale * detail.0;
        let share = if seen.get() { 1.0 } else { UNSEEN_SHARE };
        let priority = share * (pixels_per_metre * radius).clamp(f32::EPSILON, MAX_PIXELS);

        let level = baked.levels.iter().position(|level| level.error * pixels_per_unit <= 1.0);
        let level = level.map_or(u8::MAX, |level| level as u8);
        streamer.prod(&streamed.piece, Want::new(priority * MESH_WEIGHT, level));
        // Textures wait for their mesh, or they could take the room that it needs.
        if streamer.level(&streamed.piece).is_none() {
            continue;
        }
        for (image, units_per_repeat) in &streamed.textures {
            let Some(piece) = pieces.textures.get(image) else { continue };
            let Content::Texture(_, texture, _) = piece.content() else { continue };
            // A level is named by its long side, and the short one must have a texel for each pixel.
            let side = pixels_per_unit * units_per_repeat * texture.aspect;
            streamer.prod(piece, Want::new(priority, (side.log2().floor() + 1.0) as u8));
        }
    }
}
