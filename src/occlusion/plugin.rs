//! The plugin, which lists the steps of a frame in order.

use bevy::asset::AssetEventSystems;
use bevy::camera::visibility::VisibilitySystems;
use bevy::mesh::mark_3d_meshes_as_changed_if_their_assets_changed;
use bevy::prelude::*;
use bevy_light::SimulationLightSystems;

use super::camera::{CameraOcclusion, add_camera_occlusion, hide_occluded};
use super::occludees::{DepthBiased, MorphBounds, NeverOccluded, forget_biased, measure_morphs};
use super::occluders::{
    Candidates, MeshCache, NeverOccludes, Occluder, add_known_materials, connect_renderer,
    find_undrawn, forget_stale_answers, gather_occluders, pick_occluders, prepare_meshes,
};
use super::settings::{OcclusionSettings, OcclusionSystems};
use super::shadows::hide_shadowed;

/// Hides, for each 3D camera, the meshes that stand behind others. They still cast shadows, unless
/// they are behind others from the light too.
#[derive(Debug, Default)]
#[doc(alias("occlusion culling", "visibility", "software occlusion"))]
pub struct OcclusionPlugin;

impl Plugin for OcclusionPlugin {
    fn build(&self, app: &mut App) {
        let cull = (
            add_camera_occlusion,
            forget_biased,
            gather_occluders,
            pick_occluders,
            prepare_meshes,
            forget_stale_answers,
            find_undrawn,
            measure_morphs,
            hide_occluded,
            hide_shadowed,
        );
        app.register_type::<OcclusionSettings>()
            .register_type::<CameraOcclusion>()
            .register_type::<Occluder>()
            .register_type::<NeverOccludes>()
            .register_type::<NeverOccluded>()
            .init_resource::<OcclusionSettings>()
            .init_resource::<Candidates>()
            .init_resource::<MorphBounds>()
            .init_resource::<DepthBiased>()
            .add_plugins(add_known_materials)
            .init_resource::<MeshCache>()
            .add_message::<AssetEvent<Mesh>>()
            .configure_sets(
                PostUpdate,
                OcclusionSystems
                    .after(VisibilitySystems::CheckVisibility)
                    .after(SimulationLightSystems::CheckLightVisibility)
                    .after(AssetEventSystems)
                    .after(mark_3d_meshes_as_changed_if_their_assets_changed),
            )
            .add_systems(PostUpdate, cull.chain().in_set(OcclusionSystems));
        #[cfg(feature = "gltf")]
        app.add_systems(PostUpdate, super::hidden::tell_streaming.after(OcclusionSystems));
    }

    fn finish(&self, app: &mut App) {
        connect_renderer(app);
    }
}
