//! The Bevy plugin, which has the order of the lighting's systems.

use bevy::asset::AssetEventSystems;
use bevy::camera::visibility::VisibilitySystems;
use bevy::prelude::*;
use bevy::render::RenderPlugin;

use super::buffer::{CpuBuffer, add_gpu_buffer, light_probes};
use super::collect::{ActiveLights, collect_lights};
use super::objects::light_objects;
use super::tags::{Tags, assign_tags, check_tags, release_tag, share_tags};
use super::{AddShLighting, LightingStats, ProbeGrid, ShLight, ShLightingSystems, ShLit};
use super::{ShBlocker, ShMaterial, ShSettings, Sky, UseShMaterial, materials};

/// Gathers [`ShLight`]s for every [`ShLit`] object and the
/// [`ProbeGrid`]. Add it after `DefaultPlugins`.
#[derive(Debug)]
#[doc(alias("spherical harmonics", "many lights"))]
pub struct ShLightingPlugin {
    max_objects: u32,
}

impl ShLightingPlugin {
    /// The plugin with room for this many lit objects, in place of 65,536. Each takes 240 bytes
    /// of the GPU's memory. Having more is an error, which is logged; they are lit by the probes
    /// until there is room.
    pub fn with_room_for(max_objects: u32) -> Self {
        Self { max_objects }
    }
}

impl Default for ShLightingPlugin {
    fn default() -> Self {
        Self { max_objects: 65_536 }
    }
}

impl Plugin for ShLightingPlugin {
    fn build(&self, app: &mut App) {
        app.register_type::<ShLight>()
            .register_type::<ShBlocker>()
            .register_type::<ShLit>()
            .register_type::<AddShLighting>()
            .register_type::<UseShMaterial>()
            .register_type::<Sky>()
            .register_type::<ProbeGrid>()
            .register_type::<ShSettings>()
            .register_type::<LightingStats>();
        app.init_resource::<ShSettings>()
            .init_resource::<Sky>()
            .init_resource::<ProbeGrid>()
            .init_resource::<LightingStats>()
            .init_resource::<ActiveLights>()
            .insert_resource(Tags::new(self.max_objects))
            .init_resource::<CpuBuffer>()
            .add_observer(release_tag)
            .configure_sets(
                PostUpdate,
                ShLightingSystems
                    .after(TransformSystems::Propagate)
                    .after(VisibilitySystems::VisibilityPropagate)
                    .before(AssetEventSystems),
            )
            .add_systems(
                PostUpdate,
                (assign_tags, share_tags, check_tags, collect_lights, light_objects, light_probes)
                    .chain()
                    .in_set(ShLightingSystems),
            );
        #[cfg(feature = "position")]
        app.add_observer(super::probes::follow_origin);
        if app.is_plugin_added::<RenderPlugin>() {
            add_gpu_buffer(app, self.max_objects);
            app.add_plugins(materials::plugin);
        }
    }

    fn finish(&self, app: &mut App) {
        assert!(
            app.is_plugin_added::<RenderPlugin>()
                == app.is_plugin_added::<MaterialPlugin<ShMaterial>>(),
            "add `ShLightingPlugin` after `DefaultPlugins`, or nothing is drawn with its lights"
        );
    }
}
