//! The drip torch, which lights the ground and any prop that it is aimed at.

use bevy::prelude::*;

use super::spec::{Equipped, ToolSpec, ToolUsers};
use crate::fire::{Cell, FireField};
use crate::position::WorldPosition;
use crate::sim::flammable::{Burning, Flammable};

pub(super) const SPEC: ToolSpec = ToolSpec {
    word: "torch",
    name: "Torch",
    default_key: KeyCode::Digit3,
    hint: "Hold {use} to light the ground. Burnt land cannot burn again",
    help: "Burns fuel before the fire can, and houses too",
    reach_metres: 4.0,
    metres_per_second: None,
    plugin: |app, turn| _ = app.add_systems(FixedUpdate, drip_fire.in_set(turn)),
};

/// The torch's first splash lights a lone cell. After that it keeps each cell this hot, which
/// lights a line and lets the player walk along it.
const DRIP_HEAT: u16 = 15_000;

fn drip_fire(
    mut commands: Commands,
    mut field: ResMut<FireField>,
    users: Res<ToolUsers>,
    tools: Query<&Equipped>,
    things: Query<(Entity, &WorldPosition), With<Flammable>>,
) {
    for tool in tools.iter_many(&users.0) {
        let cell = Cell::containing(tool.target);
        let state = field.cell(cell);
        if state.fuel > 0 {
            let wanted = if tool.ticks_in_use == 1 { u16::MAX } else { DRIP_HEAT };
            field.add_heat(cell, wanted.saturating_sub(state.heat));
        }
        for (entity, _) in things.iter().filter(|(_, at)| (**at - tool.target).length() < 1.2) {
            commands.entity(entity).insert_if_new(Burning(1));
        }
    }
}
