//! Echoes: former selves that repeat what the player did in time that was rewound.
//!
//! The entity that was the player becomes the echo, with its id, its body and whatever it holds, and
//! a copy goes on as the player. So the echo meets the world just as the player did.

use std::sync::Arc;

use bevy::prelude::*;
use serde::Serialize;

use super::frame::steps;
use super::physics::MAX_FOCUS_CHUNKS;
use super::tools::Equipped;
use super::{ActorKind, Body, Health, Id, Ids, Level, Live, Looks, Part, Physics, Player};
use super::{RollbackApp, Steering, Tape, Tick, TickInput, TickSystems, sorted};
use crate::position::WorldPosition;
use crate::world::{chunk_at, chunks_apart};

/// An echo shows this many points of the path ahead of it.
const WAYPOINTS: usize = 24;

#[derive(Component, Clone, Serialize)]
pub(super) struct Echo {
    /// What it does shows in its [`Steering`], which is hashed.
    #[serde(skip)]
    tape: Arc<Tape>,
    first_tick: u64,
    /// No two have the same at once.
    lane: u8,
}

impl Echo {
    fn last_tick(&self) -> u64 {
        self.first_tick + self.tape.steering.len() as u64
    }

    /// A bit for its lane, unless its inputs have ended by `tick`.
    pub fn lane_bit(&self, tick: u64) -> u8 {
        u8::from(tick < self.last_tick()) << self.lane
    }

    /// Where the player was, from just before `tick` on, each with the tick at which they were there.
    pub fn path_ahead(&self, tick: u64) -> impl Iterator<Item = (u64, [i64; 3])> {
        let ticks = (self.first_tick / Tape::PATH_TICKS..).map(|n| n * Tape::PATH_TICKS);
        let passed = (tick / Tape::PATH_TICKS - self.first_tick / Tape::PATH_TICKS) as usize;
        ticks.zip(self.tape.path.iter().copied()).skip(passed).take(WAYPOINTS)
    }
}

pub(super) fn plugin(app: &mut App) {
    let is_asked = |input: Res<TickInput>| !input.echoes.is_empty();
    app.rollback_component::<Echo>()
        .add_systems(FixedUpdate, make.run_if(is_asked).in_set(TickSystems::Echoes))
        .add_systems(FixedUpdate, (fade, steer).chain().in_set(TickSystems::Steer))
        .add_systems(FixedUpdate, show_work.in_set(TickSystems::Work));
}

fn make(world: &mut World) {
    let (first_tick, allowed) =
        (world.resource::<Tick>().0, world.resource::<Level>().scenario.echoes.0 as u8);
    for tape in world.resource::<TickInput>().echoes.clone() {
        let taken: u8 = world.query::<&Echo>().iter(world).map(|it| it.lane_bit(first_tick)).sum();
        let lane = (0..allowed).find(|lane| taken >> lane & 1 == 0);
        let mut live = world.query_filtered::<(Entity, &WorldPosition), With<Live>>();
        let Some((lane, (former, &feet))) = lane.zip(live.single(world).ok()) else { return };

        let tags = world.resource_mut::<Ids>().allocate(Part::Player, feet);
        let copy = world.entity_mut(former).clone_and_spawn();
        let mut copy = world.entity_mut(copy);
        copy.insert((tags, Player::body()));
        copy.get_mut::<Player>().into_iter().for_each(|mut player| player.let_go());
        copy.get_mut::<Equipped>().into_iter().for_each(|mut tool| tool.let_go());

        let echo = Echo { tape, first_tick, lane };
        let looks = Looks { state: echo.last_tick() as i64, look: lane.into(), ..default() };
        world.entity_mut(former).remove::<Live>().insert((ActorKind::Echo, looks, echo));
    }
}

/// When its inputs end, when heat has killed it, or when one physics cannot hold it and the player.
fn fade(
    mut commands: Commands,
    (tick, mut physics): (Res<Tick>, ResMut<Physics>),
    player: Single<&WorldPosition, With<Live>>,
    mut echoes: Populated<(Entity, &Id, &WorldPosition, &Health, &Echo, &mut Body)>,
) {
    for (entity, _, feet, health, echo, mut body) in sorted(&mut echoes, |row| *row.1) {
        let is_far = chunks_apart(chunk_at(*feet), chunk_at(**player)) > MAX_FOCUS_CHUNKS;
        if tick.0 >= echo.last_tick() || health.0 == 0 || is_far {
            physics.remove(&mut body);
            commands.entity(entity).despawn();
        }
    }
}

fn steer(tick: Res<Tick>, input: Res<TickInput>, mut all: Query<(&mut Steering, Option<&Echo>)>) {
    for (mut steering, echo) in &mut all {
        *steering = match echo {
            Some(echo) => echo.tape.steering[(tick.0 - echo.first_tick) as usize],
            None => input.steering(),
        };
    }
}

fn show_work(mut echoes: Populated<(&Equipped, &mut Looks), With<Echo>>) {
    for (tool, mut looks) in &mut echoes {
        looks.task = tool.tool.into();
        looks.size = if tool.ticks_in_use > 0 { steps(tool.aim) } else { [0; 3] };
    }
}
