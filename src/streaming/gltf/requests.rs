//! Requesting each streamed mesh and texture, in every frame, by how large it is on the screen.
//!
//! A mesh's priority is its radius in pixels. It asks for the coarsest level whose error is under a
//! pixel, and its textures ask for a texel to each pixel. Both are measured at the nearest point of
//! its bounds, for the camera that needs the most.

use bevy::asset::VisitAssetDependencies;
use bevy::camera::primitives::Aabb;
use bevy::ecs::entity::EntityHashSet;
use bevy::ecs::query::QueryData;
use bevy::ecs::system::SystemParam;
use bevy::math::Vec3A;
use bevy::mesh::skinning::SkinnedMesh;
use bevy::prelude::*;

use super::bake::BakedMesh;
use super::pieces::Pieces;
use super::source::GltfSource;
use crate::lighting::{ShMaterial, ShStandardMaterial};
use crate::streaming::streamer::Streamer;
use crate::streaming::want::Want;

/// What is out of view is requested at this share of its priority, since the camera may turn.
const UNSEEN_SHARE: f32 = 1.0 / 16.0;
/// The textures of what occlusion hides are asked for at this share of their sharpness. Its mesh keeps
/// its level, since its shadow may be in sight.
const HIDDEN_DETAIL: f32 = 1.0 / 16.0;
/// A mesh has this many times its textures' priority, since a missing wall is worse than a blurred
/// one.
const MESH_WEIGHT: f32 = 64.0;
/// An absent texture asks for no more than 128 pixels, so that it need not wait for room.
const FIRST_LOOK_LEVEL: u8 = 7;
/// In metres. It keeps the size finite when the camera is inside the bounds.
const MIN_DISTANCE: f32 = 1e-3;
/// The greatest priority, in pixels. Filling the screen many times over makes a thing no more
/// important.
const MAX_PIXELS: f32 = 2000.0;

/// Multiplies the sharpness that streamed scenes ask for. At 1, a texel covers at most a pixel, and
/// a mesh strays by about one. Infinity asks for everything in full.
#[derive(Resource, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Resource, Default)]
#[doc(alias("LOD bias", "quality"))]
pub struct SceneDetail(pub f32);

impl Default for SceneDetail {
    fn default() -> Self {
        Self(1.0)
    }
}

/// The meshes that occlusion hides in this frame. That plugin writes it, if the app has it.
#[derive(Resource, Default)]
pub struct OccludedMeshes(pub EntityHashSet);

struct View {
    eye: Vec3A,
    /// At a distance of one metre, or at any distance if it is orthographic.
    pixels_per_metre: f32,
    is_orthographic: bool,
}

impl View {
    fn new(camera: &Camera, transform: &GlobalTransform) -> Option<Self> {
        let height = camera.physical_viewport_size().filter(|_| camera.is_active)?.y as f32;
        let projection = camera.clip_from_view();
        Some(Self {
            eye: transform.translation_vec3a(),
            pixels_per_metre: projection.y_axis.y.abs() * height / 2.0,
            is_orthographic: projection.w_axis.w == 1.0,
        })
    }

    /// The scale at the nearest point of a box in the world.
    fn pixels_per_metre(&self, bounds: &Aabb) -> f32 {
        let distance = self.eye.max(bounds.min()).min(bounds.max()).distance(self.eye);
        self.pixels_per_metre / if self.is_orthographic { 1.0 } else { distance.max(MIN_DISTANCE) }
    }
}

/// How large a mesh is on screen.
struct ScreenSize {
    /// Its radius in pixels, or less if it is out of view.
    priority: f32,
    /// The pixels to one of the mesh's own units, multiplied by [`SceneDetail`].
    pixels_per_unit: f32,
    /// The diagonal of its bounds, in its own units.
    size: f32,
}

#[derive(QueryData)]
pub struct MeshInstance {
    transform: &'static GlobalTransform,
    bounds: Option<&'static Aabb>,
    seen: &'static ViewVisibility,
    is_skinned: Has<SkinnedMesh>,
}

impl MeshInstanceItem<'_, '_> {
    fn screen_size(
        &self,
        views: &[View],
        detail: f32,
        is_hidden: bool,
        baked: Option<&BakedMesh>,
    ) -> Option<ScreenSize> {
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
        let share = if self.seen.get() && !is_hidden { 1.0 } else { UNSEEN_SHARE };
        Some(ScreenSize {
            priority: share * (pixels_per_metre * radius).clamp(f32::EPSILON, MAX_PIXELS),
            pixels_per_unit: pixels_per_metre * scale * detail,
            size: 2.0 * own.half_extents.length(),
        })
    }
}

/// Looks up an entity's material, if it is an `M`.
#[derive(SystemParam)]
struct MaterialLookup<'w, 's, M: Material> {
    handles: Query<'w, 's, &'static MeshMaterial3d<M>>,
    assets: Option<Res<'w, Assets<M>>>,
}

impl<M: Material> MaterialLookup<'_, '_, M> {
    fn get(&self, entity: Entity) -> Option<&M> {
        self.assets.as_ref()?.get(self.handles.get(entity).ok()?)
    }
}

/// The kinds of material whose textures can be listed.
#[derive(SystemParam)]
pub struct KnownMaterials<'w, 's> {
    standard: MaterialLookup<'w, 's, StandardMaterial>,
    sh_standard: MaterialLookup<'w, 's, ShStandardMaterial>,
    sh: MaterialLookup<'w, 's, ShMaterial>,
}

impl KnownMaterials<'_, '_> {
    /// Appends the images of the entity's material. Returns false if it has none of these kinds.
    fn list_images(&self, entity: Entity, images: &mut Vec<AssetId<Image>>) -> bool {
        let standard =
            self.standard.get(entity).or_else(|| Some(&self.sh_standard.get(entity)?.base));
        match (standard, self.sh.get(entity)) {
            (Some(material), _) => {
                material.visit_dependencies(&mut |id| images.extend(id.try_typed()))
            }
            (_, Some(material)) => {
                images.extend(material.base_color_texture.as_ref().map(Handle::id))
            }
            _ => return false,
        }
        true
    }
}

pub fn request_pieces(
    detail: Res<SceneDetail>,
    pieces: Res<Pieces>,
    mut streamer: ResMut<Streamer<GltfSource>>,
    cameras: Query<(&Camera, &GlobalTransform), With<Camera3d>>,
    meshes: Query<(Entity, &Mesh3d, &InheritedVisibility, MeshInstance)>,
    materials: KnownMaterials,
    occluded: Res<OccludedMeshes>,
) {
    if pieces.meshes.is_empty() && pieces.textures.is_empty() {
        return;
    }
    let views: Vec<View> =
        cameras.iter().filter_map(|(camera, pose)| View::new(camera, pose)).collect();
    let mut images: Vec<AssetId<Image>> = Vec::new();
    for (entity, mesh, _, instance) in meshes.iter().filter(|(_, _, shown, _)| shown.get()) {
        let streamed = pieces.meshes.get(&mesh.id());
        let repeats = streamed.map_or(&[][..], |streamed| &streamed.textures);
        images.clear();
        if !materials.list_images(entity, &mut images) {
            // Any other material is taken to read the textures that the file gave the mesh.
            images.extend(repeats.iter().map(|(image, _)| *image));
        }
        images.retain(|image| pieces.textures.contains_key(image));
        if streamed.is_none() && images.is_empty() {
            continue;
        }
        let baked = streamed.and_then(|streamed| streamed.piece.mesh());
        let is_hidden = occluded.0.contains(&entity);
        let Some(screen) = instance.screen_size(&views, detail.0, is_hidden, baked) else { return };

        if let Some((piece, baked)) = streamed.map(|streamed| &streamed.piece).zip(baked) {
            let level =
                baked.levels.iter().position(|level| level.error * screen.pixels_per_unit <= 1.0);
            let level = level.map_or(u8::MAX, |level| level as u8);
            streamer.prod(piece, Want::new(screen.priority * MESH_WEIGHT, level));
            // Textures wait for their mesh, or they could take the room that it needs.
            if streamer.level(piece).is_none() {
                continue;
            }
        }
        for image in &images {
            let (piece, known) =
                (&pieces.textures[image], repeats.iter().filter(|(own, _)| own == image));
            let repeat = known.map(|(_, units)| *units).reduce(f32::max);
            let repeat = repeat.or(baked.map(|mesh| mesh.units_per_uv[0])).unwrap_or(screen.size);
            // A level is named by its long side, and the short one must have a texel for each
            // pixel.
            let side = screen.pixels_per_unit
                * if is_hidden { HIDDEN_DETAIL } else { 1.0 }
                * repeat
                * piece.texture().map_or(1.0, |texture| texture.aspect);
            let finest = if streamer.level(piece).is_some() { u8::MAX } else { FIRST_LOOK_LEVEL };
            let level = ((side.log2().floor() + 1.0) as u8).min(finest);
            streamer.prod(piece, Want::new(screen.priority, level));
        }
    }
}
