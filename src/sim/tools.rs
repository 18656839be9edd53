//! Water, shovel and torch.

use bevy::prelude::*;

use super::groups::Group;
use super::physics::Physics;
use super::player::{EYE_METRES, Player};
use super::props::Prop;
use super::wildfire::Wildfire;
use super::{Buttons, Command, Setting, TickInput, Tool};
use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::world::{ChunkKey, Cover, DUG, ThingKind, corner, is_house_material};

/// In ticks of spraying.
pub const FULL_TANK: u16 = 1500;
const REFILL_PER_TICK: u16 = 12;
const WELL_REACH_METRES: f32 = 3.5;
/// A dose lands every third tick, on ground that is not yet this wet.
const DOSE: u16 = 7000;
const SOAKED: u16 = 18_000;
const SPRAY_CELLS: i64 = 2;
/// The torch's first splash lights a lone cell. After that it keeps each cell this hot, which
/// lights a line and lets the player walk along it.
const DRIP_HEAT: u16 = 15_000;
const TICKS_PER_SPADEFUL: u32 = 20;

fn reach_metres(tool: Tool) -> f32 {
    if tool == Tool::Water { 10.0 } else { 4.0 }
}

/// The tool acts where the player looks, or on the ground at its full reach if that is too far.
pub(super) fn aim(
    input: Res<TickInput>,
    setting: Res<Setting>,
    physics: Res<Physics>,
    player: Single<(&WorldPosition, &mut Player)>,
) {
    let (feet, mut player) = player.into_inner();
    for command in &input.commands {
        if let Command::Tool(tool) = *command {
            (player.tool, player.using) = (tool, 0);
        }
    }
    let is_able = player.health > 0 && (player.tool != Tool::Water || player.water > 0);
    player.using = if input.buttons.has(Buttons::USE) && is_able { player.using + 1 } else { 0 };

    let (reach, eye) = (reach_metres(player.tool), Vec3::Y * EYE_METRES);
    // A little past the surface, so that it is the wall's cell and not the lane's.
    let hit = |direction: Vec3, metres: f32| {
        Some(eye + direction * (physics.cast(Group::Tool, *feet + eye, direction, metres)?.0 + 0.3))
    };
    let ahead = player.heading() * Vec3::NEG_Z;
    player.aim = hit(player.gaze(), ops::hypot(reach, EYE_METRES))
        .or_else(|| hit(ahead, reach))
        .unwrap_or_else(|| (setting.atlas.ground(*feet + ahead * reach) - *feet).as_vec3());
}

pub(super) fn work(
    mut fire: ResMut<Wildfire>,
    player: Single<(&WorldPosition, &mut Player)>,
    mut props: Query<(&WorldPosition, &mut Prop)>,
) {
    let (feet, mut player) = player.into_inner();
    if player.using == 0 {
        return;
    }
    let (target, field) = (*feet + player.aim, &mut fire.field);
    let cell = Cell::containing(target);
    let mut touch_props = |metres: f64, act: fn(&mut Prop)| {
        props
            .iter_mut()
            .filter(|(at, _)| (**at - target).length() < metres)
            .for_each(|(_, mut prop)| act(&mut prop));
    };
    match player.tool {
        Tool::Water => {
            player.water -= 1;
            if player.using % 3 == 1 {
                for cell in cell.disc(SPRAY_CELLS) {
                    let room = SOAKED.saturating_sub(field.cell(cell).moisture);
                    field.add_water(cell, room.min(DOSE));
                }
                touch_props(2.5, Prop::douse);
            }
        }
        Tool::Shovel if player.using % TICKS_PER_SPADEFUL == TICKS_PER_SPADEFUL / 2 => {
            for cell in cell.disc(1) {
                let state = field.cell(cell);
                if state.fuel > 0 && !is_house_material(state.material) {
                    field.replace(cell, DUG);
                }
            }
        }
        Tool::Torch => {
            let state = field.cell(cell);
            if state.fuel > 0 {
                let wanted = if player.using == 1 { u16::MAX } else { DRIP_HEAT };
                field.add_heat(cell, wanted.saturating_sub(state.heat));
            }
            touch_props(1.2, Prop::kindle);
        }
        Tool::Shovel | Tool::Hand => {}
    }
}

pub(super) fn refill(setting: Res<Setting>, player: Single<(&WorldPosition, &mut Player)>) {
    let (feet, mut player) = player.into_inner();
    if player.water == FULL_TANK {
        return;
    }
    let (key, cell) = ChunkKey::locate(Cell::containing(*feet));
    let (chunk, within) = (setting.atlas.chunk(key), (*feet - corner(key)).as_vec3().xz());
    let mut wells = chunk.things.iter().filter(|thing| thing.kind == ThingKind::Well);
    if chunk.cover_of(cell) == Cover::Water
        || wells.any(|well| well.centre().distance(within) < WELL_REACH_METRES)
    {
        player.water = (player.water + REFILL_PER_TICK).min(FULL_TANK);
    }
}
