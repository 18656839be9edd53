//! What an app uses to control the plugin and watch it: its settings, its system set, and each
//! camera's figures.

use std::time::Duration;

use bevy::prelude::*;

use super::culler::Culler;

/// Trims each camera's `VisibleEntities`, in `PostUpdate` after Bevy has filled them.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct OcclusionSystems;

/// How [`OcclusionPlugin`](super::OcclusionPlugin) behaves.
#[derive(Resource, Reflect, Clone, Debug, PartialEq)]
#[reflect(Resource, Default)]
#[non_exhaustive]
#[doc(alias("config"))]
pub struct OcclusionSettings {
    /// When false nothing is hidden.
    pub enabled: bool,
    /// Whether a mesh that stands wholly in an occluder's shadow is left out of the shadow maps of
    /// directional lights.
    pub culls_shadow_casters: bool,
    /// The depth buffer's size; see [`Culler::new`].
    pub size: UVec2,
    /// How occluders are picked, beside any that are marked with [`Occluder`](super::Occluder).
    pub automatic: AutomaticOccluders,
}

impl Default for OcclusionSettings {
    fn default() -> Self {
        Self {
            enabled: true,
            culls_shadow_casters: true,
            size: Culler::DEFAULT_SIZE,
            automatic: default(),
        }
    }
}

/// How each camera picks occluders from the opaque meshes that it draws.
#[derive(Reflect, Clone, Debug, PartialEq)]
#[reflect(Default)]
#[non_exhaustive]
#[doc(alias("occluder selection"))]
pub struct AutomaticOccluders {
    /// When false only what has an [`Occluder`](super::Occluder) occludes.
    pub enabled: bool,
    /// For drawing one camera's occluders. Past it the furthest are left out, unless some were
    /// marked by hand, and later frames pick only larger ones.
    pub budget: Duration,
    /// The least width of a mesh that is picked, as a share of the screen's height.
    pub min_size: f32,
    /// What drawing a mesh is taken to cost, apart from its vertices. While what is hidden comes to
    /// less than culling took, the camera rests, and only tries again now and then.
    pub cost_per_mesh: Duration,
    /// What drawing a thousand vertices is taken to cost.
    pub cost_per_thousand_vertices: Duration,
    /// What a frame takes beyond this is put down to its meshes too, so a slow GPU gets more
    /// culling.
    pub smooth_frame: Duration,
}

impl Default for AutomaticOccluders {
    fn default() -> Self {
        Self {
            enabled: true,
            budget: Duration::from_millis(1),
            min_size: 0.04,
            cost_per_mesh: Duration::from_micros(2),
            cost_per_thousand_vertices: Duration::from_micros(2),
            smooth_frame: Duration::from_millis(17),
        }
    }
}

/// What culling did for one camera in the last frame.
#[derive(Reflect, Clone, Copy, Debug, Default)]
#[non_exhaustive]
#[doc(alias("diagnostics", "statistics"))]
pub struct OcclusionStats {
    /// Clusters of occluders' faces drawn.
    pub occluders: usize,
    /// Meshes left for the GPU.
    pub drawn: usize,
    /// Meshes hidden.
    pub occluded: usize,
    /// Shadow casters left out, counted once for each cascade.
    pub shadow_casters_occluded: usize,
    /// The time spent drawing occluders.
    pub draw_time: Duration,
    /// The rest of the time, most of it spent on meshes.
    pub test_time: Duration,
    /// Whether no occluders were picked, since they have lately saved less than they cost.
    pub is_resting: bool,
}
