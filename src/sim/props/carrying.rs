//! The hand: picking up, holding and throwing.

use bevy::prelude::*;

use super::Prop;
use crate::position::WorldPosition;
use crate::sim::groups::Group;
use crate::sim::physics::Physics;
use crate::sim::player::{EYE_METRES, Player};
use crate::sim::{Buttons, Id, TickInput, Tool};

/// In metres a second.
const THROW_SPEED: f32 = 11.0;

pub(in crate::sim) fn carry(
    input: Res<TickInput>,
    mut physics: ResMut<Physics>,
    player: Single<(&WorldPosition, &mut Player)>,
    props: Query<(&Id, &WorldPosition, &Prop)>,
) {
    const REACH_METRES: f32 = 3.5;
    const HOLD_METRES: f32 = 1.8;
    let (feet, mut player) = player.into_inner();
    let (eye, gaze) = (*feet + Vec3::Y * EYE_METRES, player.gaze());
    player.carried = match player.using {
        _ if player.tool != Tool::Hand => None,
        0 => None,
        1 => physics.cast(Group::Hand, eye, gaze, REACH_METRES).and_then(|(_, id)| id),
        _ => player.carried,
    };
    let held = props.iter().find(|(id, _, prop)| Some(**id) == player.carried && prop.is_loose());
    let pull = held.and_then(|(_, position, prop)| {
        Some((prop.body?, ((eye + gaze * HOLD_METRES) - *position).as_vec3()))
    });
    match pull.filter(|(_, pull)| pull.length() < REACH_METRES) {
        Some((body, _)) if input.buttons.has(Buttons::THROW) => {
            physics.set_velocity(
                body,
                gaze * THROW_SPEED + Vec3::Y * 2.0,
                player.heading() * Vec3::NEG_X * 3.0,
            );
            player.carried = None;
        }
        Some((body, pull)) => {
            physics.set_velocity(body, (pull * 14.0).clamp_length_max(THROW_SPEED), Vec3::ZERO)
        }
        None => player.carried = None,
    }
}
