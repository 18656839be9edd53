//! People's parts of a frame: the bodies of villagers, the player and echoes, with their footsteps.

use bevy::prelude::*;

use super::footsteps::Footsteps;
use super::job::Crew;
use super::walker::Walker;
use crate::frame::{Actor, ActorKind, CrewStatus, Mood, Villager};
use crate::sim::echoes::EchoPlayback;
use crate::sim::tools::Equipped;
use crate::sim::{NextFrame, Player, Pose, Rotation};

/// Someone faces the way that their feet do, or before their first step, along `heading`.
fn person(actor: Actor, heading: Vec2, footsteps: Option<&Footsteps>) -> Actor {
    let facing = footsteps.map_or(heading, |footsteps| footsteps.facing);
    let rotation = Rotation::from_rotation_y(ops::atan2(-facing.x, -facing.y)).quat();
    Actor { rotation, stride: footsteps.map(Footsteps::stride), ..actor }
}

pub(super) fn publish_villagers(
    mut frame: ResMut<NextFrame>,
    speech: Res<CrewStatus>,
    villagers: Query<(Pose, &Mood, &Walker, Option<&Crew>, Option<&Footsteps>)>,
) {
    frame.crew = *speech;
    for (pose, &mood, walker, crew, footsteps) in &villagers {
        let (order, aim) = (crew.map(Crew::order), crew.and_then(|crew| crew.aim));
        let actor = pose.actor(ActorKind::Villager(Villager { mood, order, aim }));
        frame.actors.push(person(actor, walker.heading, footsteps));
        frame.villagers.at_start += 1;
        frame.villagers.alive += u32::from(mood != Mood::Dead);
    }
}

pub(super) fn publish_players(
    mut frame: ResMut<NextFrame>,
    players: Query<(Pose, &Player, &Equipped, Option<&EchoPlayback>, Option<&Footsteps>)>,
) {
    for (pose, player, equipped, echo, footsteps) in &players {
        let kind = echo.map_or(ActorKind::Player, |echo| ActorKind::Echo(echo.shown(equipped)));
        let heading = (player.heading() * Vec3::NEG_Z).xz();
        frame.actors.push(person(pose.actor(kind), heading, footsteps));
    }
}
