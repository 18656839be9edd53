//! The actors of a frame: one for each body, for each mass of a hose or a cloth, and for each point of an echo's path.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use crate::position::WorldPosition;
use crate::sim::echoes::Echo;
use crate::sim::flammable::Burning;
use crate::sim::frame::{pack_position, pack_rotation, steps};
use crate::sim::people::{Crew, Stride, Walker};
use crate::sim::springs::Masses;
use crate::sim::{
    Actor, ActorKind, Body, Frame, Id, Looks, Mood, Player, STEPS_PER_METRE, Scale, Tape, sorted,
};
use crate::world::SCALE_STEPS;

/// Masses and waypoints are numbered from here, after every entity, with room for this many in each.
const FIRST_MASS_ID: i64 = 1 << 31;
const IDS_PER_ENTITY: i64 = 64;
/// A mass is rounded to 128ths of a metre and moves in every second frame, which halves its cost in a session.
const MASS_STEPS: i64 = 8;

type Optional = (
    (
        Option<&'static Walker>,
        Option<&'static Mood>,
        Option<&'static Stride>,
        Option<&'static Crew>,
    ),
    (
        Option<&'static Burning>,
        Option<&'static Scale>,
        Option<&'static Looks>,
        Option<&'static Player>,
    ),
);

#[derive(SystemParam)]
pub(super) struct Actors<'w, 's> {
    bodies: Query<
        'w,
        's,
        ((&'static Id, &'static ActorKind, &'static WorldPosition, &'static Body), Optional),
    >,
    strands: Query<
        'w,
        's,
        (&'static Id, &'static ActorKind, &'static WorldPosition, &'static Masses, &'static Looks),
    >,
    echoes: Query<'w, 's, (&'static Id, &'static Echo, &'static Looks)>,
}

fn facing(heading: Vec2) -> Quat {
    Quat::from_rotation_y(ops::atan2(-heading.x, -heading.y))
}

fn add_stride(actor: &mut Actor, stride: &Stride) {
    actor.pose = pack_rotation(facing(stride.facing));
    actor.velocity = (stride.velocity * 32.0).round().as_i64vec2().into();
    actor.swings = stride.feet.map(|foot| (foot.swing * 64.0).ceil() as i64);
    actor.holds = stride.feet.map(|foot| {
        let [x, y, z] = pack_position(foot.hold).map(|steps| steps.rem_euclid(Actor::HOLD_STEPS));
        [
            x,
            y,
            z,
            1 + (ops::atan2(foot.toward.y, foot.toward.x) / std::f32::consts::TAU * 256.0)
                .round()
                .rem_euclid(256.0) as i64,
        ]
    });
}

impl Actors<'_, '_> {
    /// In order of id.
    pub fn all(&self, tick: u64, latest: &Frame) -> Vec<Actor> {
        let order = sorted(self.bodies, |((id, ..), _)| **id);
        let mut actors = Vec::with_capacity(latest.actors.len() + 1);
        for (
            (id, kind, position, body),
            ((walker, mood, stride, crew), (burning, scale, looks, player)),
        ) in order
        {
            let Looks { state, size, look, task } = looks.copied().unwrap_or_default();
            let actor = actors.push_mut(Actor {
                id: id.0.into(),
                kind: *kind as i64,
                position: pack_position(*position),
                pose: pack_rotation(
                    walker
                        .map(|walker| facing(walker.heading))
                        .or(player.map(Player::heading))
                        .unwrap_or(body.rotation),
                ),
                state: mood
                    .map(|mood| *mood as i64)
                    .or(burning.map(|fire| fire.0.into()))
                    .unwrap_or(state),
                growth: scale.map_or(0, |scale| i64::from(scale.0) - SCALE_STEPS as i64),
                size: crew.and_then(|crew| crew.aim).map_or(size, steps),
                look,
                task: crew.map_or(task, |crew| 1 + crew.order() as i64),
                ..default()
            });
            if *kind == ActorKind::Piece {
                // Counting its ticks alight would change it in every frame.
                actor.state = actor.state.min(1);
            }
            stride.inspect(|stride| add_stride(actor, stride));
        }
        let bodies = actors.len();
        for (id, kind, start, masses, looks) in sorted(self.strands, |row| *row.0) {
            let (first, origin) =
                (FIRST_MASS_ID + i64::from(id.0) * IDS_PER_ENTITY, pack_position(*start));
            let known = latest
                .actors
                .binary_search_by_key(&first, |actor| actor.id)
                .ok()
                .filter(|_| tick % 2 == 1);
            for (n, place) in masses.places.iter().enumerate() {
                let rounded = || {
                    std::array::from_fn(|axis| {
                        origin[axis]
                            + (place[axis] * STEPS_PER_METRE / MASS_STEPS as f32).round() as i64
                                * MASS_STEPS
                    })
                };
                let position =
                    known.map_or_else(rounded, |index| latest.actors[index + n].position);
                // The first speaks for them all.
                let Looks { state, look, task, .. } = if n == 0 { *looks } else { default() };
                actors.push(Actor {
                    id: first + n as i64,
                    kind: *kind as i64,
                    position,
                    state,
                    look,
                    task,
                    ..default()
                });
            }
        }
        for (id, echo, looks) in &self.echoes {
            let first = FIRST_MASS_ID + i64::from(id.0) * IDS_PER_ENTITY;
            actors.extend(echo.path_ahead(tick).map(|(due, position)| Actor {
                id: first + (due / Tape::PATH_TICKS) as i64 % IDS_PER_ENTITY,
                kind: ActorKind::Waypoint as i64,
                position,
                state: due as i64,
                look: looks.look,
                ..default()
            }));
        }
        actors[bodies..].sort_by_key(|actor| actor.id);
        actors
    }
}
