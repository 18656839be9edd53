use bevy::prelude::*;

use super::spec::{Equipped, ToolSpec};
use crate::fire::{Cell, FireField};
use crate::world::{DUG, is_house_material};

pub(super) const SPEC: ToolSpec = ToolSpec {
    word: "shovel",
    name: "Shovel",
    default_key: KeyCode::Digit2,
    hint: "Hold {use} to dig a strip that fire will not cross",
    help: "Slow and sure: fire does not cross the strip, though embers may",
    reach_metres: 4.0,
    metres_per_second: Some(1.6),
    plugin: |app, in_use| _ = app.add_systems(FixedUpdate, dig.in_set(in_use)),
};

const TICKS_PER_SPADEFUL: u32 = 20;

fn dig(mut field: ResMut<FireField>, tool: Single<&Equipped>) {
    let is_due = tool.ticks_in_use % TICKS_PER_SPADEFUL == TICKS_PER_SPADEFUL / 2;
    for cell in Cell::containing(tool.target).disc(1).take_while(|_| is_due) {
        let state = field.cell(cell);
        if state.fuel > 0 && !is_house_material(state.material) {
            field.replace(cell, DUG);
        }
    }
}
