//! People, props, and the tool in hand.

mod bodies;
mod echoes;
mod gait;
mod held_tool;
mod jets;
mod parts;

use bevy::prelude::*;

use super::ViewSystems;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Startup, held_tool::spawn)
        .add_systems(Update, (bodies::pose, held_tool::pose).in_set(ViewSystems::Place))
        .add_systems(
            Update,
            (held_tool::emit_spray, jets::emit_others, echoes::emit)
                .chain()
                .in_set(ViewSystems::Effects),
        );
}
