//! Echoes: former selves that repeat what the player did in time that was rewound.
//!
//! The entity that was the player becomes the echo, with its id, its body and whatever it holds, and
//! a copy goes on as the player. So the echo meets the world just as the player did.
//!
//! All of an echo's inputs come in with the input of the tick that makes it. So a rewind past that tick removes
//! it, and recording, verifying and taking over need nothing more. The physics' origin follows the oldest echo,
//! so that its floats are rounded as the player's were. That is why an echo must stay within 30 chunks of the
//! player.

use std::sync::Arc;

use bevy::prelude::*;
use serde::Serialize;

use super::physics::MAX_FOCUS_CHUNKS;
use super::player::PlayerSettings;
use super::tools::Equipped;
use super::{
    Body, EchoInputs, Health, Live, NextFrame, Physics, Player, PublishApp, StatePart, Steering,
    Tick, TickInput, TickSystems, sorted,
};
use crate::frame::{self, EchoLanes, Waypoint};
use crate::position::WorldPosition;
use crate::rewind::{RewindApp, RewindId};
use crate::world::{chunk_at, chunks_apart};

/// An echo shows this many points of the path ahead of it.
const WAYPOINTS: usize = 24;

#[derive(Component, Clone, Serialize)]
pub(super) struct EchoPlayback {
    /// What it does shows in its [`Steering`], which is hashed.
    #[serde(skip)]
    inputs: Arc<EchoInputs>,
    first_tick: u64,
    /// No two have the same at once.
    lane: u8,
}

impl EchoPlayback {
    fn last_tick(&self) -> u64 {
        self.first_tick + self.inputs.steering.len() as u64
    }

    /// How a frame shows it, with this in its hands.
    pub fn shown(&self, equipped: &Equipped) -> frame::Echo {
        let (tool, aim) = (equipped.tool, (equipped.ticks_in_use > 0).then_some(equipped.aim));
        frame::Echo { lane: self.lane, last_tick: self.last_tick(), tool, aim }
    }

    /// Where the player was, from just before `tick` on.
    fn path_ahead(&self, tick: u64) -> impl Iterator<Item = Waypoint> {
        let ticks =
            (self.first_tick / EchoInputs::PATH_TICKS..).map(|n| n * EchoInputs::PATH_TICKS);
        let passed =
            (tick / EchoInputs::PATH_TICKS - self.first_tick / EchoInputs::PATH_TICKS) as usize;
        let ahead = ticks.zip(&self.inputs.path).skip(passed).take(WAYPOINTS);
        ahead.map(|(tick, &position)| Waypoint { lane: self.lane, tick, position })
    }
}

/// An echo gives up its lane once its inputs have ended.
fn lanes_at<'a>(
    tick: u64,
    allowed: u8,
    echoes: impl Iterator<Item = &'a EchoPlayback>,
) -> EchoLanes {
    let mut lanes = EchoLanes { allowed, ..default() };
    for echo in echoes.filter(|echo| tick < echo.last_tick()) {
        lanes.is_taken[usize::from(echo.lane)] = true;
    }
    lanes
}

pub(super) fn plugin(app: &mut App) {
    let is_asked = |input: Res<TickInput>| !input.echoes.is_empty();
    app.rewind_component::<EchoPlayback>()
        .add_systems(FixedUpdate, make.run_if(is_asked).in_set(TickSystems::Echoes))
        .add_systems(FixedUpdate, (fade, steer).chain().in_set(TickSystems::Steer))
        .publish(publish);
}

fn make(world: &mut World) {
    let (first_tick, allowed) =
        (world.resource::<Tick>().0, world.resource::<PlayerSettings>().echoes.0 as u8);
    for inputs in world.resource::<TickInput>().echoes.clone() {
        let lane =
            lanes_at(first_tick, allowed, world.query::<&EchoPlayback>().iter(world)).free().next();
        let mut live = world.query_filtered::<(Entity, &WorldPosition), With<Live>>();
        let Some((lane, (former, &feet))) = lane.zip(live.single(world).ok()) else { return };

        let tags = StatePart::Player.entity_at(feet);
        let copy = world.entity_mut(former).clone_and_spawn();
        let mut copy = world.entity_mut(copy);
        copy.insert((tags, Player::body()));
        copy.get_mut::<Player>().into_iter().for_each(|mut player| player.let_go());
        copy.get_mut::<Equipped>().into_iter().for_each(|mut tool| tool.let_go());

        world.entity_mut(former).remove::<Live>().insert(EchoPlayback { inputs, first_tick, lane });
    }
}

/// When its inputs end, when heat has killed it, or when one physics cannot hold it and the player.
fn fade(
    mut commands: Commands,
    tick: Res<Tick>,
    mut physics: ResMut<Physics>,
    player: Single<&WorldPosition, With<Live>>,
    mut echoes: Populated<(Entity, &RewindId, &WorldPosition, &Health, &EchoPlayback, &mut Body)>,
) {
    for (entity, _, feet, health, echo, mut body) in sorted(&mut echoes, |row| *row.1) {
        let is_far = chunks_apart(chunk_at(*feet), chunk_at(**player)) > MAX_FOCUS_CHUNKS;
        if tick.0 >= echo.last_tick() || health.0 == 0 || is_far {
            physics.remove(&mut body);
            commands.entity(entity).despawn();
        }
    }
}

fn steer(
    tick: Res<Tick>,
    input: Res<TickInput>,
    mut all: Query<(&mut Steering, Option<&EchoPlayback>)>,
) {
    for (mut steering, echo) in &mut all {
        *steering = match echo {
            Some(echo) => echo.inputs.steering[(tick.0 - echo.first_tick) as usize],
            None => input.steering(),
        };
    }
}

/// Their bodies are published with all other people's.
fn publish(
    mut frame: ResMut<NextFrame>,
    tick: Res<Tick>,
    settings: Res<PlayerSettings>,
    echoes: Query<&EchoPlayback>,
) {
    frame.echoes = lanes_at(tick.0, settings.echoes.0 as u8, echoes.iter());
    frame.waypoints.extend(echoes.iter().flat_map(|echo| echo.path_ahead(tick.0)));
    frame.waypoints.sort_by_key(|point| point.lane);
}
