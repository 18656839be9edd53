//! Draws a frame. It reads [`Shown`] and nothing else of the game, so live play, a rewind and a
//! replay look the same.

mod actors;
mod blazes;
mod camera;
mod clouds;
mod content;
mod demand;
mod emitters;
mod graphics;
mod ground_map;
mod ground_textures;
mod inspect;
mod lights;
pub mod map;
mod meshes;
mod occluders;
mod paint;
pub mod palette;
mod particles;
mod scenery;
mod shown;
mod sky;
#[cfg(any(feature = "sound", not(target_os = "linux")))]
mod sound;
mod wardrobe;

use bevy::prelude::*;

pub use self::camera::GameCamera;
pub use self::content::{Content, Item, Supply};
pub use self::graphics::{Effect, Graphics, Overlay, Quality};
pub use self::inspect::Inspection;
pub use self::shown::{Eye, Shown};
use crate::files::assets::AssetFolder;
use crate::lighting::{ShLightingPlugin, ShLightingSystems, ShSettings};
use crate::occlusion::{OcclusionPlugin, OcclusionSettings};
use crate::position::{FixedPointPlugin, FixedPointSettings, FixedPointSystems};
use crate::sim::Switch;
use crate::streaming::StreamingPlugin;

/// In `Update`. Write [`Shown`] before it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct ViewSystems;

pub struct ViewPlugin {
    pub assets: AssetFolder,
    pub budget_bytes: u64,
}

impl Plugin for ViewPlugin {
    fn build(&self, app: &mut App) {
        let content =
            Content::new(app.world().resource::<Shown>().atlas.clone(), self.assets.clone());
        let streaming = StreamingPlugin::new(content);
        app.add_plugins((
            FixedPointPlugin,
            OcclusionPlugin,
            ShLightingPlugin::with_room_for(512),
            streaming,
            paint::plugin,
        ))
        .insert_resource(Supply { budget_bytes: self.budget_bytes, disk_millis: 0 })
        .init_resource::<Inspection>()
        .init_resource::<scenery::Scenery>()
        .init_resource::<wardrobe::Wardrobe>()
        .init_resource::<blazes::Blazes>()
        .init_resource::<ground_map::GroundMap>()
        .init_resource::<sky::Daylight>()
        .add_systems(
            Startup,
            (
                camera::spawn,
                sky::spawn,
                particles::spawn,
                occluders::spawn,
                actors::spawn_tool,
                inspect::spawn,
            ),
        )
        .add_systems(
            Update,
            (
                (apply_switches, camera::follow, camera::apply_graphics, paint::apply_graphics),
                (content::change_world, content::apply_supply, content::receive).chain(),
                (scenery::choose_detail, scenery::choose_ground_paint, scenery::ruin_houses)
                    .chain(),
                (actors::pose, actors::hold_tool),
                (
                    wardrobe::dress,
                    occluders::rebuild,
                    blazes::survey,
                    ground_map::update,
                    sky::follow_hour,
                    clouds::drift,
                ),
                (lights::place, particles::emit, inspect::show_probe),
                (demand::prod_scenery, demand::prod_models, demand::prod_collision),
            )
                .chain()
                .in_set(ViewSystems),
        )
        .add_systems(
            PostUpdate,
            (lights::lay_probes, paint::write_globals, inspect::draw_lines)
                .after(FixedPointSystems)
                .before(ShLightingSystems),
        )
        .add_systems(PostUpdate, inspect::freeze_culling.after(crate::occlusion::OcclusionSystems));
        #[cfg(any(feature = "sound", not(target_os = "linux")))]
        if app.is_plugin_added::<bevy::audio::AudioPlugin>() {
            app.add_plugins(sound::plugin);
        }
    }
}

fn visible_if(is_shown: bool) -> Visibility {
    if is_shown { Visibility::Inherited } else { Visibility::Hidden }
}

fn apply_switches(
    shown: Res<Shown>,
    mut position: ResMut<FixedPointSettings>,
    mut occlusion: ResMut<OcclusionSettings>,
    lighting: ResMut<ShSettings>,
) {
    position.enabled = shown.switches.is_on(Switch::FixedPoint);
    occlusion.enabled = shown.switches.is_on(Switch::Occlusion);

    // A change here makes every object gather its light again.
    lighting
        .map_unchanged(|settings| &mut settings.enabled)
        .set_if_neq(shown.switches.is_on(Switch::ShLighting));
}
