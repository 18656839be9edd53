//! The shovel, which digs the fuel out of the cells that it is aimed at.

use bevy::prelude::*;

use super::spec::{Equipped, ToolSpec, ToolUsers};
use crate::fire::{Cell, FireField};
use crate::position::WorldPosition;
use crate::world::{DUG, is_house_material};

pub(super) const SPEC: ToolSpec = ToolSpec {
    word: "shovel",
    name: "Shovel",
    default_key: KeyCode::Digit2,
    hint: "Hold {use} to dig. Cut the red trail, which is the fire's way in",
    help: "Clears a strip that only embers can cross",
    reach_metres: 4.0,
    metres_per_second: Some(1.6),
    plugin: |app, turn| _ = app.add_systems(FixedUpdate, use_shovel.in_set(turn)),
};

const TICKS_PER_SPADEFUL: u32 = 20;

fn use_shovel(mut field: ResMut<FireField>, users: Res<ToolUsers>, tools: Query<&Equipped>) {
    tools.iter_many(&users.0).for_each(|tool| dig(&mut field, tool.target, tool.ticks_in_use));
}

/// One tick of digging, whoever does it.
pub(in crate::sim) fn dig(field: &mut FireField, at: WorldPosition, ticks_in_use: u32) {
    let is_due = ticks_in_use % TICKS_PER_SPADEFUL == TICKS_PER_SPADEFUL / 2;
    for cell in Cell::containing(at).disc(1).take_while(|_| is_due) {
        let state = field.cell(cell);
        if state.fuel > 0 && !is_house_material(state.material) {
            field.replace(cell, DUG);
        }
    }
}
