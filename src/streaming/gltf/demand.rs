//! How much each piece is wanted, and in what detail, from where the cameras are.

use bevy::asset::VisitAssetDependencies;
use bevy::camera::primitives::Aabb;
use bevy::ecs::query::QueryData;
use bevy::ecs::system::SystemParam;
use bevy::math::Vec3A;
use bevy::mesh::skinning::SkinnedMesh;
use bevy::prelude::*;

use super::bake::BakedMesh;
use super::pieces::Pieces;
use super::source::GltfSource;
use crate::lighting::{ShMaterial, ShStandardMaterial};
use crate::streaming::{Streamer, Want};

/// What is out of view is asked for all the same, since the camera may turn.
const UNSEEN_SHARE: f32 = 1.0 / 16.0;
/// A missing wall is worse than a blurred one.
const MESH_WEIGHT: f32 = 64.0;
/// An absent texture asks for no more than 128 pixels, so that it need not wait for room.
const FIRST_LOOK_LEVEL: u8 = 7;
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

/// How large a mesh is on screen.
struct Sight {
    priority: f32,
    /// In the mesh's own units, and with [`SceneDetail`] applied.
    pixels_per_unit: f32,
    /// Across its bounds, in its own units.
    size: f32,
}

#[derive(QueryData)]
pub struct Placed {
    transform: &'static GlobalTransform,
    bounds: Option<&'static Aabb>,
    seen: &'static ViewVisibility,
    is_skinned: Has<SkinnedMesh>,
}

impl PlacedItem<'_, '_> {
    fn sight(&self, views: &[View], detail: f32, baked: Option<&BakedMesh>) -> Option<Sight> {
        let guess = Aabb {
            center: Vec3A::ZERO,
            half_extents: Vec3A::splat(baked.map_or(1.0, |mesh| mesh.radius)),
        };
        let (own, affine) = (self.bounds.copied().unwrap_or(guess), self.transform.affine());
        let bounds = Aabb {
            center: affine.transform_point3a(own.center),
            half_extents: affine.matrix3.abs() * own.half_extents,
        };
        let pixels_per_metre =
            views.iter().map(|view| view.pixels_per_metre(&bounds)).reduce(f32::max)?;
        let radius = bounds.half_extents.length();
        let scale = match baked {
            // A skin is scaled by its joints, which only its bounds tell of.
            Some(at_rest) if self.is_skinned => radius / at_rest.radius,
            _ => self.transform.scale().abs().max_element(),
        };
        let share = if self.seen.get() { 1.0 } else { UNSEEN_SHARE };
        Some(Sight {
            priority: share * (pixels_per_metre * radius).clamp(f32::EPSILON, MAX_PIXELS),
            pixels_per_unit: pixels_per_metre * scale * detail,
            size: 2.0 * own.half_extents.length(),
        })
    }
}

#[derive(SystemParam)]
pub struct Worn<'w, 's, M: Material> {
    handles: Query<'w, 's, &'static MeshMaterial3d<M>>,
    assets: Option<Res<'w, Assets<M>>>,
}

impl<M: Material> Worn<'_, '_, M> {
    fn by(&self, entity: Entity) -> Option<&M> {
        self.assets.as_ref()?.get(self.handles.get(entity).ok()?)
    }
}

pub fn request_pieces(
    (detail, pieces): (Res<SceneDetail>, Res<Pieces>),
    mut streamer: ResMut<Streamer<GltfSource>>,
    cameras: Query<(&Camera, &GlobalTransform), With<Camera3d>>,
    meshes: Query<(Entity, &Mesh3d, &InheritedVisibility, Placed)>,
    (standard, full, lean): (Worn<StandardMaterial>, Worn<ShStandardMaterial>, Worn<ShMaterial>),
) {
    if pieces.meshes.is_empty() && pieces.textures.is_empty() {
        return;
    }
    let views: Vec<View> = cameras.iter().filter_map(View::new).collect();
    let mut images: Vec<AssetId<Image>> = Vec::new();
    for (entity, mesh, _, placed) in meshes.iter().filter(|(_, _, shown, _)| shown.get()) {
        let streamed = pieces.meshes.get(&mesh.id());
        let repeats = streamed.map_or(&[][..], |streamed| &streamed.textures);
        images.clear();
        match (standard.by(entity).or_else(|| Some(&full.by(entity)?.base)), lean.by(entity)) {
            (Some(material), _) => {
                material.visit_dependencies(&mut |id| images.extend(id.try_typed()))
            }
            (_, Some(material)) => {
                images.extend(material.base_color_texture.as_ref().map(Handle::id))
            }
            // One of the game's own, which is taken to read what the file's did.
            _ => images.extend(repeats.iter().map(|(image, _)| *image)),
        }
        images.retain(|image| pieces.textures.contains_key(image));
        if streamed.is_none() && images.is_empty() {
            continue;
        }
        let baked = streamed.and_then(|streamed| streamed.piece.mesh());
        let Some(sight) = placed.sight(&views, detail.0, baked) else { return };

        if let Some((piece, baked)) = streamed.map(|streamed| &streamed.piece).zip(baked) {
            let level =
                baked.levels.iter().position(|level| level.error * sight.pixels_per_unit <= 1.0);
            let level = level.map_or(u8::MAX, |level| level as u8);
            streamer.prod(piece, Want::new(sight.priority * MESH_WEIGHT, level));
            // Textures wait for their mesh, or they could take the room that it needs.
            if streamer.level(piece).is_none() {
                continue;
            }
        }
        for image in &images {
            let (piece, known) =
                (&pieces.textures[image], repeats.iter().filter(|(own, _)| own == image));
            let repeat = known.map(|(_, units)| *units).reduce(f32::max);
            let repeat = repeat.or(baked.map(|mesh| mesh.units_per_uv[0])).unwrap_or(sight.size);
            // A level is named by its long side, and the short one must have a texel for each pixel.
            let side = sight.pixels_per_unit
                * repeat
                * piece.texture().map_or(1.0, |texture| texture.aspect);
            let finest = if streamer.level(piece).is_some() { u8::MAX } else { FIRST_LOOK_LEVEL };
            let level = ((side.log2().floor() + 1.0) as u8).min(finest);
            streamer.prod(piece, Want::new(sight.priority, level));
        }
    }
}
