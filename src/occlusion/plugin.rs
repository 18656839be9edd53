use bevy::asset::AssetEventSystems;
use bevy::camera::visibility::VisibilitySystems;
use bevy::prelude::*;

use super::Culler;
use super::camera::{equip_cameras, hide_occluded};
use super::occluder::{Prepared, prepare_meshes};

/// Hides, for each 3D camera, the meshes that stand behind [`Occluder`](super::Occluder)s. They
/// still cast shadows.
#[derive(Debug, Default)]
pub struct OcclusionPlugin;

impl Plugin for OcclusionPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<OcclusionSettings>()
            .init_resource::<Prepared>()
            .add_message::<AssetEvent<Mesh>>()
            .configure_sets(
                PostUpdate,
                OcclusionSystems.after(VisibilitySystems::CheckVisibility).after(AssetEventSystems),
            )
            .add_systems(
                PostUpdate,
                (equip_cameras, prepare_meshes, hide_occluded).chain().in_set(OcclusionSystems),
            );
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
}

impl Default for OcclusionSettings {
    fn default() -> Self {
        Self { enabled: true, size: Culler::DEFAULT_SIZE }
    }
}
