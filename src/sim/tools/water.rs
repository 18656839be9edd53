use bevy::prelude::*;
use serde::Serialize;

use super::spec::{Equipped, InUse, ToolSpec};
use crate::fire::{Cell, FireField};
use crate::position::WorldPosition;
use crate::sim::flammable::{Burning, Flammable};
use crate::sim::{Level, RollbackApp, TickSystems};
use crate::world::{ChunkKey, Cover, corner};

pub(super) const SPEC: ToolSpec = ToolSpec {
    word: "water",
    name: "Water",
    default_key: KeyCode::Digit1,
    hint: "Hold {use} to quench flames and soak the ground in the ring",
    help: "Quenches and soaks. Refill by a well, or in a pond",
    reach_metres: 10.0,
    metres_per_second: None,
    plugin,
};

pub const FULL_TANK: u16 = 1500;
const REFILL_PER_TICK: u16 = 12;
/// From the rim of a round thing as wide as the well.
const WELL_REACH_METRES: f32 = 2.5;
/// A dose lands every third tick, on ground that is not yet this wet.
const DOSE: u16 = 7000;
const SOAKED: u16 = 18_000;

/// The ticks of spraying that are left.
#[derive(Component, Clone, Serialize)]
pub struct WaterTank(pub u16);

fn plugin(app: &mut App, in_use: InUse) {
    let fill = |mut commands: Commands, player: Single<Entity, With<Equipped>>| {
        commands.entity(*player).insert(WaterTank(FULL_TANK));
    };
    let work = (spray.in_set(in_use), refill.in_set(TickSystems::Tools)).chain();
    app.rollback_component::<WaterTank>()
        .add_systems(Startup, fill.in_set(TickSystems::Tools))
        .add_systems(FixedUpdate, work);
}

fn spray(
    mut commands: Commands,
    mut field: ResMut<FireField>,
    player: Single<(&mut Equipped, &mut WaterTank)>,
    alight: Query<(Entity, &WorldPosition), (With<Flammable>, With<Burning>)>,
) {
    let (mut tool, mut tank) = player.into_inner();
    match tank.0 {
        0 => tool.ticks_in_use = 0,
        _ => tank.0 -= 1,
    }
    if tool.ticks_in_use % 3 == 1 {
        for cell in Cell::containing(tool.target).disc(2) {
            let room = SOAKED.saturating_sub(field.cell(cell).moisture);
            field.add_water(cell, room.min(DOSE));
        }
        for (entity, _) in alight.iter().filter(|(_, at)| (**at - tool.target).length() < 2.5) {
            commands.entity(entity).remove::<Burning>();
        }
    }
}

fn refill(level: Res<Level>, mut tanks: Query<(&WorldPosition, &mut WaterTank)>) {
    for (feet, mut tank) in tanks.iter_mut().filter(|(_, tank)| tank.0 < FULL_TANK) {
        let (key, cell) = ChunkKey::locate(Cell::containing(*feet));
        let (chunk, within) = (level.store.chunk(key), (*feet - corner(key)).as_vec3().xz());
        let mut wells = chunk.things_and_guests().filter(|thing| thing.traits.gives_water);
        let is_by_well = wells.any(|well| {
            let radius = well.metres().xz().max_element() / 2.0;
            well.centre().distance(within) < radius + WELL_REACH_METRES
                && well.metres_to(within) < WELL_REACH_METRES
        });
        if is_by_well || chunk.cover_of(cell) == Cover::Water {
            tank.0 = (tank.0 + REFILL_PER_TICK).min(FULL_TANK);
        }
    }
}
