//! The hand, which picks up a prop, pulls it along in front of the player, and throws it.

use bevy::prelude::*;

use super::spec::{Equipped, ToolSpec, ToolSystems, ToolUsers};
use crate::frame::EYE_METRES;
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::{Body, Buttons, Carriable, Carried, Physics, Player, Steering, sorted};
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

fn plugin(app: &mut App, turn: ToolSystems) {
    app.add_systems(FixedUpdate, (drop_carried, pick_up, carry).chain().in_set(turn));
}

/// A change of tool also starts the count again. So is a thing dropped whose echo has faded.
fn drop_carried(
    mut commands: Commands,
    tools: Query<(&RewindId, &Equipped)>,
    carried: Populated<(Entity, &Carried)>,
) {
    for (entity, by) in &carried {
        if !tools.iter().any(|(id, tool)| *id == by.0 && tool.ticks_in_use > 1) {
            commands.entity(entity).remove::<Carried>();
        }
    }
}

fn pick_up(
    mut commands: Commands,
    physics: Res<Physics>,
    users: Res<ToolUsers>,
    players: Query<(&RewindId, &WorldPosition, &Player, &Equipped)>,
    things: Query<(Entity, &RewindId), With<Carriable>>,
) {
    for (id, feet, player, tool) in players.iter_many(&users.0) {
        let eye = *feet + Vec3::Y * EYE_METRES;
        if tool.ticks_in_use == 1
            && let Some((_, hit)) = physics.cast(Group::Hand, eye, player.gaze(), GRASP_METRES)
            && let Some((entity, _)) = things.iter().find(|(_, id)| **id == hit)
        {
            commands.entity(entity).insert(Carried(*id));
        }
    }
}

fn carry(
    mut commands: Commands,
    mut physics: ResMut<Physics>,
    players: Query<(&RewindId, &WorldPosition, &Player, &Steering)>,
    carried: Populated<(Entity, &Carried, &WorldPosition, &Body)>,
) {
    for (entity, by, position, body) in sorted(&carried, |row| row.1.0) {
        let Some((_, feet, player, input)) = players.iter().find(|row| *row.0 == by.0) else {
            continue;
        };
        let hands = *feet + Vec3::Y * EYE_METRES + player.gaze() * HOLD_METRES;
        let pull = (hands - *position).as_vec3();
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
}
