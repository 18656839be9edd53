use bevy::asset::AssetEventSystems;
use bevy::camera::visibility::VisibilitySystems;
use bevy::mesh::mark_3d_meshes_as_changed_if_their_assets_changed;
use bevy::prelude::*;

use super::automatic::{AutomaticOccluders, pick_occluders};
use super::camera::{equip_cameras, hide_occluded};
use super::drawn::{connect_renderer, find_missing_bodies};
use super::occludee::{Biased, MorphReach, forget_biased, measure_morphs};
use super::occluder::{Candidates, gather_occluders};
use super::prepared::{Prepared, prepare_meshes};
use super::{Culler, material};

/// Hides, for each 3D camera, the meshes that stand behind others. They still cast shadows.
#[derive(Debug, Default)]
pub struct OcclusionPlugin;

impl Plugin for OcclusionPlugin {
    fn build(&self, app: &mut App) {
        let cull = (
            equip_cameras,
            forget_biased,
            gather_occluders,
            pick_occluders,
            prepare_meshes,
            find_missing_bodies,
            measure_morphs,
            hide_occluded,
        );
        app.init_resource::<OcclusionSettings>()
            .init_resource::<Candidates>()
            .init_resource::<MorphReach>()
            .init_resource::<Biased>()
            .add_plugins(material::plugin)
            .init_resource::<Prepared>()
            .add_message::<AssetEvent<Mesh>>()
            .configure_sets(
                PostUpdate,
                OcclusionSystems
                    .after(VisibilitySystems::CheckVisibility)
                    .after(AssetEventSystems)
                    .after(mark_3d_meshes_as_changed_if_their_assets_changed),
            )
            .add_systems(PostUpdate, cull.chain().in_set(OcclusionSystems));
    }

    fn finish(&self, app: &mut App) {
        connect_renderer(app);
    }
}

/// Trims each camera's `VisibleEntities`, in `PostUpdate` after Bevy has filled them.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct OcclusionSystems;

/// How [`OcclusionPlugin`] behaves.
#[derive(Resource, Reflect, Clone, Debug, PartialEq)]
#[reflect(Resource, Default)]
#[non_exhaustive]
pub struct OcclusionSettings {
    /// When false nothing is hidden.
    pub enabled: bool,
    /// The depth buffer's size; see [`Culler::new`].
    pub size: UVec2,
    /// How occluders are picked, beside any that are marked with [`Occluder`](super::Occluder).
    pub automatic: AutomaticOccluders,
}

impl Default for OcclusionSettings {
    fn default() -> Self {
        Self { enabled: true, size: Culler::DEFAULT_SIZE, automatic: default() }
    }
}
