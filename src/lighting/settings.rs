//! The lighting plugin's sky, settings, statistics and system set, through which a game controls it
//! and monitors it.

use std::time::Duration;

use bevy::prelude::*;

use super::Sh;

/// The light that reaches everything.
#[derive(Resource, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Resource, Default)]
#[doc(alias("ambient light", "environment light", "IBL"))]
pub struct Sky(pub Sh);

impl Default for Sky {
    fn default() -> Self {
        Self(Sh::ambient(Vec3::splat(0.1)))
    }
}

/// How [`ShLightingPlugin`](super::ShLightingPlugin) behaves.
#[derive(Resource, Reflect, Clone, Debug, PartialEq)]
#[reflect(Resource, Default)]
#[non_exhaustive]
#[doc(alias = "LightingSettings")]
pub struct ShSettings {
    /// When false there is only flat ambient light, and the few lights nearest the camera.
    pub enabled: bool,
    /// How many lights are wholly real on each object, up to [`MOST_REAL_LIGHTS`](super::MOST_REAL_LIGHTS).
    pub real_lights: usize,
    /// When false the harmonics are left out, to show what they add.
    pub show_harmonics: bool,
    /// When false the real lights are left out.
    pub show_real: bool,
    /// Multiplies every light's radius.
    pub radius_scale: f32,
    /// Multiplies every light's bounce.
    pub bounce_scale: f32,
}

impl Default for ShSettings {
    fn default() -> Self {
        Self {
            enabled: true,
            real_lights: 2,
            show_harmonics: true,
            show_real: true,
            radius_scale: 1.0,
            bounce_scale: 1.0,
        }
    }
}

/// What lighting did in the last frame.
#[derive(Resource, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Resource, Default)]
#[doc(alias = "diagnostics")]
#[non_exhaustive]
pub struct LightingStats {
    /// The lights in use.
    pub lights: usize,
    /// The objects that gathered again, because they or a light near them changed.
    pub gathered: usize,
    /// The CPU time it all took.
    pub cost: Duration,
}

/// Gathers and uploads the light, in `PostUpdate` after transforms propagate.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct ShLightingSystems;
