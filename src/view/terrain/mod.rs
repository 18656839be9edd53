//! The ground's textures, and what the hills hide.

mod ground_map;
mod hills;
mod tiles;

use bevy::prelude::*;

pub(super) use self::ground_map::GroundMap;
use super::ViewSystems;
use super::scenery::Scenery;

pub(super) fn plugin(app: &mut App) {
    app.world_mut().spawn(hills::Hills);
    let update =
        (hills::rebuild, ground_map::update, tiles::update.run_if(resource_changed::<Scenery>));
    app.init_resource::<GroundMap>().add_systems(Update, update.in_set(ViewSystems::Derive));
}
