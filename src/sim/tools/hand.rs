use bevy::prelude::*;

use super::spec::{Equipped, InUse, ToolSpec};
use crate::position::WorldPosition;
use crate::sim::{Body, Buttons, Carriable, Carried, EYE_METRES, Id, Physics, Player};
use crate::sim::{TickInput, TickSystems};
use crate::world::Group;

pub(super) const SPEC: ToolSpec = ToolSpec {
    word: "hand",
    name: "Hand",
    default_key: KeyCode::Digit4,
    hint: "Hold {use} to carry a crate or barrel; {throw} throws it",
    help: "Carries crates, and oil barrels, which burst in a fire",
    reach_metres: 4.0,
    metres_per_second: None,
    plugin,
};

const GRASP_METRES: f32 = 3.5;
const HOLD_METRES: f32 = 1.8;
const THROW_METRES_PER_SECOND: f32 = 11.0;

fn plugin(app: &mut App, in_use: InUse) {
    let work = (pick_up, carry).chain().in_set(in_use);
    app.add_systems(FixedUpdate, (drop_carried.in_set(TickSystems::Tools), work).chain());
}

/// A change of tool also starts the count again.
fn drop_carried(
    mut commands: Commands,
    tool: Single<&Equipped>,
    carried: Query<Entity, With<Carried>>,
) {
    for entity in carried.iter().filter(|_| tool.ticks_in_use <= 1) {
        commands.entity(entity).remove::<Carried>();
    }
}

fn pick_up(
    mut commands: Commands,
    physics: Res<Physics>,
    player: Single<(&WorldPosition, &Player, &Equipped)>,
    things: Query<(Entity, &Id), With<Carriable>>,
) {
    let (feet, player, tool) = *player;
    let eye = *feet + Vec3::Y * EYE_METRES;
    if tool.ticks_in_use == 1
        && let Some((_, hit)) = physics.cast(Group::Hand, eye, player.gaze(), GRASP_METRES)
        && let Some((entity, _)) = things.iter().find(|(_, id)| **id == hit)
    {
        commands.entity(entity).insert(Carried);
    }
}

fn carry(
    mut commands: Commands,
    (input, mut physics): (Res<TickInput>, ResMut<Physics>),
    player: Single<(&WorldPosition, &Player)>,
    carried: Single<(Entity, &WorldPosition, &Body), With<Carried>>,
) {
    let ((feet, player), (entity, position, body)) = (*player, *carried);
    let pull = (*feet + Vec3::Y * EYE_METRES + player.gaze() * HOLD_METRES - *position).as_vec3();
    if !body.is_dynamic() || pull.length() >= GRASP_METRES {
        commands.entity(entity).remove::<Carried>();
    } else if input.buttons.has(Buttons::THROW) {
        let velocity = player.gaze() * THROW_METRES_PER_SECOND + Vec3::Y * 2.0;
        physics.set_velocity(body, velocity, player.heading() * Vec3::NEG_X * 3.0);
        commands.entity(entity).remove::<Carried>();
    } else {
        let velocity = (pull * 14.0).clamp_length_max(THROW_METRES_PER_SECOND);
        physics.set_velocity(body, velocity, Vec3::ZERO);
    }
}
