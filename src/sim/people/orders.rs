//! Giving an order: whom it is for, where, and why they may refuse it.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::job::{Crew, Job};
use super::nav_grid::is_fire_within;
use super::pathfinder::Pathfinder;
use super::villagers::{HomeRange, RUN};
use super::walker::Walker;
use crate::fire::Cell;
use crate::frame::{CrewStatus, EYE_METRES, Mood, Order, Reply};
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::hoses::{HOSE_METRES, Hose};
use crate::sim::{Level, Physics, Player, Steering, Tick, sorted};
use crate::world::{Group, chunk_at, chunks_around, position_of};

pub const MAX_CREW: usize = 4;
const EARSHOT_METRES: f32 = 40.0;
/// One points this far at most. With nothing in the way, it is at the ground half as far off.
const POINTING_METRES: f32 = 50.0;
/// Someone is pointed at when they are within about ten degrees.
const POINTED_COSINE: f32 = 0.985;
const LINE_METRES: f32 = 16.0;
/// Nobody takes on work this near to flames.
const TOO_HOT_METRES: i64 = 5;

type Villager = (
    (Entity, &'static RewindId),
    (&'static WorldPosition, &'static HomeRange),
    (&'static mut Mood, &'static mut Walker),
    Option<&'static Crew>,
);

/// The player, or an echo, as they give an order.
#[derive(Clone, Copy)]
struct Leader<'a> {
    id: RewindId,
    feet: WorldPosition,
    player: &'a Player,
}

impl Leader<'_> {
    fn toward(&self, at: WorldPosition) -> Vec3 {
        (at - self.feet).as_vec3() - Vec3::Y * 0.5
    }

    fn points_at(&self, at: WorldPosition) -> bool {
        self.toward(at).normalize_or_zero().dot(self.player.gaze()) > POINTED_COSINE
    }
}

#[derive(SystemParam)]
pub(super) struct OrderContext<'w, 's> {
    commands: Commands<'w, 's>,
    level: Res<'w, Level>,
    physics: Res<'w, Physics>,
    pathfinder: Pathfinder<'w>,
    hoses: Query<'w, 's, &'static Hose>,
    villagers: Query<'w, 's, Villager>,
}

pub(super) fn give_orders(
    tick: Res<Tick>,
    mut speech: ResMut<CrewStatus>,
    mut context: OrderContext,
    players: Query<(&RewindId, &WorldPosition, &Player, &Steering)>,
) {
    let asked = players.iter().filter_map(|(&id, &feet, player, input)| {
        Some((Leader { id, feet, player }, input.order?))
    });
    for (leader, order) in sorted(asked, |row| row.0.id) {
        let first =
            context.hearers(leader, order).first().and_then(|it| context.villagers.get(*it).ok());
        let speaker = first.map(|((_, id), ..)| (*id).into());
        let reply = context.obey(leader, order).unwrap_or_else(|refusal| refusal);
        *speech = CrewStatus::said(reply, speaker, tick.0);
    }
}

impl OrderContext<'_, '_> {
    fn jobs(&self) -> impl Iterator<Item = Job> {
        self.villagers.iter().filter_map(|(.., crew)| Some(crew?.job))
    }

    /// Those who hear it, from the fittest. Work goes to an idle hand, and then to a new one. A call
    /// goes to whoever is pointed at, and then to a new one.
    fn hearers(&self, leader: Leader, order: Order) -> Vec<Entity> {
        let has_room = self.jobs().count() < MAX_CREW;
        let ranked =
            self.villagers.iter().filter_map(|((entity, id), (at, _), (mood, _), crew)| {
                let (metres, is_pointed) = (leader.toward(*at).length(), leader.points_at(*at));
                let (is_member, is_new) = (crew.is_some(), crew.is_none() && has_room);
                let is_idle = crew.is_some_and(|crew| crew.job == Job::Follow);
                let follows = crew.is_some_and(|crew| crew.follows(leader.id));
                let fitness = match order {
                    Order::Dig | Order::Hose => [is_idle, is_new, is_member],
                    Order::Follow => [is_pointed && !follows, is_new, is_member && !follows],
                    Order::Shelter => [is_pointed, is_member, *mood == Mood::AtEase],
                };
                // One who is running for shelter is called back only by name.
                let is_gone = order == Order::Follow && *mood == Mood::Fleeing && !is_pointed;
                (*mood != Mood::Dead && !is_gone && (is_member || metres < EARSHOT_METRES))
                    .then_some((std::cmp::Reverse(fitness), (metres * 100.0) as u32, *id, entity))
            });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_unstable();
        ranked.into_iter().map(|(.., entity)| entity).collect()
    }

    fn obey(&mut self, leader: Leader, order: Order) -> Result<Reply, Reply> {
        let (heard, crew) = (self.hearers(leader, order), self.jobs().count());
        let first = heard.first().and_then(|first| self.villagers.get(*first).ok());
        let ((entity, _), (&at, home), _, member) = first.ok_or(Reply::NobodyNear)?;
        let follows = |crew: &Crew| crew.follows(leader.id);
        if order == Order::Shelter {
            // With nobody pointed at, it is for the whole crew.
            let count = if leader.points_at(at) { 1 } else { crew.max(1) };
            for entity in heard.into_iter().take(count) {
                self.send(entity, Mood::Fleeing, Vec::new());
                self.commands.entity(entity).remove::<Crew>();
            }
            return Ok(Reply::Sheltering);
        } else if crew >= MAX_CREW && member.is_none_or(|it| follows(it) && order == Order::Follow)
        {
            return Err(Reply::CrewFull);
        }
        let (job, places, reply) = self.plan(leader, order, at)?;
        let cells = || places.iter().map(|place| Cell::containing(*place));
        if cells().any(|cell| is_fire_within(&self.pathfinder.fire.map, cell, TOO_HOT_METRES)) {
            return Err(Reply::TooHot);
        }
        let route = self.pathfinder.safe_routes(home, at, cells())?.swap_remove(0);
        self.send(entity, Mood::AtEase, route);
        self.commands.entity(entity).insert(Crew { job, leader: leader.id, aim: None });
        Ok(reply)
    }

    fn send(&mut self, villager: Entity, new_mood: Mood, route: Vec<Cell>) {
        if let Ok((_, _, (mut mood, mut walker), _)) = self.villagers.get_mut(villager) {
            (*mood, walker.route, walker.metres_per_second) = (new_mood, route, RUN);
        }
    }

    /// The job for one who stands at `at`, the places that it takes them to, and what they say.
    fn plan(
        &self,
        leader: Leader,
        order: Order,
        at: WorldPosition,
    ) -> Result<(Job, Vec<WorldPosition>, Reply), Reply> {
        let spot = self.pointed_at(leader);
        Ok(match order {
            Order::Dig => {
                let across = leader.player.heading() * Vec3::X * LINE_METRES / 2.0;
                let is_nearer = (spot + across - at).length() < (spot + -across - at).length();
                let across = if is_nearer { across } else { -across };
                let [start, end] = [spot + across, spot + -across];
                (Job::GoToLine(Cell::containing(end)), vec![start, spot, end], Reply::Digging)
            }
            Order::Hose => {
                let well = self.free_well(spot).ok_or(Reply::NoHose)?;
                // They stand back from what they are to spray.
                let stand = spot + (well - spot).as_vec3().with_y(0.0).clamp_length_max(9.0);
                let job = Job::FetchHose { well, stand: Cell::containing(stand), spot };
                (job, vec![well, stand], Reply::Hosing)
            }
            Order::Follow | Order::Shelter => (Job::Follow, vec![leader.feet], Reply::Following),
        })
    }

    fn pointed_at(&self, Leader { feet, player, .. }: Leader) -> WorldPosition {
        let eye = feet + Vec3::Y * EYE_METRES;
        let hit = self.physics.cast(Group::Tool, eye, player.gaze(), POINTING_METRES);
        let ahead = feet + player.heading() * Vec3::NEG_Z * POINTING_METRES / 2.0;
        let spot = hit.map_or(ahead, |(metres, _)| eye + player.gaze() * (metres - 0.5));
        self.level.store.ground(spot)
    }

    /// The nearest whose hose reaches, and is neither in use nor being fetched.
    fn free_well(&self, spot: WorldPosition) -> Option<WorldPosition> {
        let metres = |well: &WorldPosition| (*well - spot).xz().length();
        let is_free = |well: &WorldPosition| {
            metres(well) < f64::from(HOSE_METRES) + 10.0
                && !self.hoses.iter().any(|hose| hose.ties_up(*well))
                && self.jobs().all(|job| job.well() != Some(*well))
        };
        let wells = chunks_around(chunk_at(spot), 2).flat_map(|key| {
            let chunk = self.level.store.chunk(key);
            let wells = chunk.things.iter().filter(|thing| thing.traits.gives_water);
            wells.map(|well| position_of(key, well)).collect::<Vec<_>>()
        });
        wells.filter(is_free).min_by(|a, b| metres(a).total_cmp(&metres(b)))
    }
}
