use bevy::asset::AssetEventSystems;
use bevy::camera::visibility::VisibilitySystems;
use bevy::prelude::*;
use bevy::render::RenderPlugin;

use super::buffer::{Packed, add_gpu_buffer, light_probes};
use super::objects::{Tags, assign_tags, check_tags, light_objects, release_tag, share_tags};
use super::scene::{Scene, index_lights};
use super::{LightingStats, ProbeGrid, ShMaterial, ShSettings, Sky, copies, material, standard};

/// Gathers [`ShLight`](super::ShLight)s for every [`ShLit`](super::ShLit) object and the
/// [`ProbeGrid`]. Add it after `DefaultPlugins`.
#[derive(Debug)]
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
        app.init_resource::<ShSettings>()
            .init_resource::<Sky>()
            .init_resource::<ProbeGrid>()
            .init_resource::<LightingStats>()
            .init_resource::<Scene>()
            .insert_resource(Tags::new(self.max_objects))
            .init_resource::<Packed>()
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
                (assign_tags, share_tags, check_tags, index_lights, light_objects, light_probes)
                    .chain()
                    .in_set(ShLightingSystems),
            );
        #[cfg(feature = "position")]
        app.add_observer(super::probes::follow_origin);
        if app.is_plugin_added::<RenderPlugin>() {
            add_gpu_buffer(app, self.max_objects);
            app.add_plugins((material::plugin, standard::plugin, copies::plugin));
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

/// Gathers and uploads the light, in `PostUpdate` after transforms propagate.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct ShLightingSystems;
