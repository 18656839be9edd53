//! What the ground shows of the fire, and what the hills hide.

mod ground_map;
mod hills;

use bevy::prelude::*;

pub(super) use self::ground_map::GroundMap;
use super::materials::{Ground, MaterialOf, Unburnt, material};
use super::scenery::Scenery;
use super::{Effect, Graphics, ViewState, ViewSystems};

pub(super) fn plugin(app: &mut App) {
    app.world_mut().spawn(hills::Hills);
    let update = (choose_material, hills::rebuild, ground_map::update);
    app.init_resource::<GroundMap>().add_systems(Update, update.in_set(ViewSystems::Derive));
}

/// Gives the ground the costlier material only where it has something to show.
fn choose_material(
    mut commands: Commands,
    (view, graphics, scenery): (Res<ViewState>, Res<Graphics>, Res<Scenery>),
    costly: Query<(), With<MaterialOf<Ground>>>,
) {
    let is_everywhere = graphics.overlay.is_some() || graphics.has(Effect::GroundTextures);
    for (key, loaded) in scenery.in_sight() {
        let mut ground = commands.entity(loaded.ground);
        let is_needed = is_everywhere || view.frame.burn.patch(key).is_some();
        match (costly.contains(ground.id()), is_needed) {
            (false, true) => ground.remove::<MaterialOf<Unburnt>>().insert(material::<Ground>()),
            (true, false) => ground.remove::<MaterialOf<Ground>>().insert(material::<Unburnt>()),
            _ => continue,
        };
    }
}
