//! Giving an order: whom it is for, where, and why they may refuse it.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::job::{Crew, Job, Speech};
use super::nav_grid::is_fire_within;
use super::villagers::{Haunt, RUN};
use super::walker::Walker;
use super::ways::Ways;
use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::sim::Reply;
use crate::sim::hoses::{HOSE_METRES, Hose};
use crate::sim::{Command, EYE_METRES, Id, Level, Mood, Order, Physics, Player, Tick, TickInput};
use crate::world::{ChunkKey, Group, Thing, chunk_at, chunks_around, corner};

pub const MAX_CREW: usize = 4;
const EARSHOT_METRES: f32 = 40.0;
/// One points this far at most. With nothing in the way, it is at the ground half as far off.
const POINTING_METRES: f32 = 50.0;
/// Someone is pointed at when they are within about ten degrees.
const POINTED_COSINE: f32 = 0.985;
const LINE_METRES: f32 = 16.0;
/// Nobody takes on work this near to flames.
const TOO_HOT_METRES: i64 = 5;

#[derive(SystemParam)]
pub(super) struct Site<'w, 's> {
    level: Res<'w, Level>,
    physics: Res<'w, Physics>,
    player: Single<'w, 's, (&'static WorldPosition, &'static Player)>,
    hoses: Query<'w, 's, &'static Hose>,
}

impl Site<'_, '_> {
    fn pointed_at(&self) -> WorldPosition {
        let ((feet, player), eye) = (*self.player, *self.player.0 + Vec3::Y * EYE_METRES);
        let hit = self.physics.cast(Group::Tool, eye, player.gaze(), POINTING_METRES);
        let ahead = *feet + player.heading() * Vec3::NEG_Z * POINTING_METRES / 2.0;
        self.level
            .store
            .ground(hit.map_or(ahead, |(metres, _)| eye + player.gaze() * (metres - 0.5)))
    }

    /// The nearest whose hose reaches, and is neither in use nor being fetched.
    fn free_well(
        &self,
        spot: WorldPosition,
        fetched: &[WorldPosition],
    ) -> Option<(ChunkKey, Thing)> {
        let place =
            |(key, well): &(ChunkKey, Thing)| corner(*key) + well.centre().extend(0.0).xzy();
        let metres = |well: &(ChunkKey, Thing)| (place(well) - spot).xz().length();
        let is_free = |well: &(ChunkKey, Thing)| {
            let is_out = |hose: &Hose| {
                hose.well == place(well) && (hose.holder.is_some() || !hose.is_whole())
            };
            metres(well) < f64::from(HOSE_METRES) + 10.0
                && !self.hoses.iter().any(is_out)
                && !fetched.contains(&place(well))
        };
        let wells = chunks_around(chunk_at(spot), 2).flat_map(|key| {
            let chunk = self.level.store.chunk(key);
            chunk
                .things
                .iter()
                .filter(|thing| thing.traits.gives_water)
                .map(|well| (key, *well))
                .collect::<Vec<_>>()
        });
        wells.filter(is_free).min_by(|a, b| metres(a).total_cmp(&metres(b)))
    }
}

pub(super) fn give_orders(
    mut commands: Commands,
    (input, tick, mut speech): (Res<TickInput>, Res<Tick>, ResMut<Speech>),
    (site, ways): (Site, Ways),
    mut villagers: Query<(
        Entity,
        &Id,
        &WorldPosition,
        &Haunt,
        &mut Mood,
        &mut Walker,
        Option<&Crew>,
    )>,
) {
    let Some(Command::Order(order)) =
        input.commands.iter().rfind(|one| matches!(one, Command::Order(_)))
    else {
        return;
    };
    let ((feet, player), spot) = (*site.player, site.pointed_at());
    let toward = |at: &WorldPosition| (*at - *feet).as_vec3() - Vec3::Y * 0.5;
    let is_pointed =
        |at: &WorldPosition| toward(at).normalize_or_zero().dot(player.gaze()) > POINTED_COSINE;
    let crew: Vec<Job> = villagers.iter().filter_map(|row| row.6.map(|crew| crew.job)).collect();
    let mut heard: Vec<_> = villagers
        .iter_mut()
        .filter(|row| {
            *row.4 != Mood::Dead && (row.6.is_some() || toward(row.2).length() < EARSHOT_METRES)
        })
        .collect();
    // Work goes to an idle hand, and then to a new one. A call goes to whoever is pointed at, and then to a new one.
    heard.sort_by_key(|(_, id, at, .., member)| {
        let (is_idle, is_new) = (
            member.is_some_and(|crew| crew.job == Job::Follow),
            member.is_none() && crew.len() < MAX_CREW,
        );
        let fitness = match order {
            Order::Dig | Order::Hose => [is_idle, is_new, member.is_some()],
            Order::Follow => [is_pointed(at) && !is_idle, is_new, member.is_some() && !is_idle],
            Order::Shelter => [is_pointed(at), member.is_some(), true],
        };
        (std::cmp::Reverse(fitness), (toward(at).length() * 100.0) as u32, **id)
    });
    let mut obey = || {
        let &(entity, _, at, haunt, .., member) = heard.first().ok_or(Reply::NobodyNear)?;
        if *order == Order::Shelter {
            // With nobody pointed at, it is for the whole crew.
            let count = if is_pointed(at) { 1 } else { crew.len().max(1) };
            for (entity, .., mood, walker, _) in heard.iter_mut().take(count) {
                (**mood, walker.route, walker.metres_per_second) = (Mood::Fleeing, Vec::new(), RUN);
                commands.entity(*entity).remove::<Crew>();
            }
            return Ok(Reply::Sheltering);
        } else if crew.len() >= MAX_CREW
            && member.is_none_or(|crew| crew.job == Job::Follow && *order == Order::Follow)
        {
            return Err(Reply::CrewFull);
        }
        let across = player.heading() * Vec3::X * LINE_METRES / 2.0;
        let fetched: Vec<_> = crew.iter().filter_map(Job::well).collect();
        let (job, places, reply) = match order {
            Order::Dig => {
                let sign = if (spot + across - *at).length() < (spot + -across - *at).length() {
                    1.0
                } else {
                    -1.0
                };
                let [start, end] = [spot + across * sign, spot + across * -sign];
                (Job::GoToLine(Cell::containing(end)), vec![start, spot, end], Reply::Digging)
            }
            Order::Hose => {
                let (key, well) = site.free_well(spot, &fetched).ok_or(Reply::NoHose)?;
                let well = corner(key) + well.centre().extend(0.0).xzy();
                // They stand back from what they are to spray.
                let stand = spot + (well - spot).as_vec3().with_y(0.0).clamp_length_max(9.0);
                (
                    Job::FetchHose { well, stand: Cell::containing(stand), spot },
                    vec![well, stand],
                    Reply::Hosing,
                )
            }
            _ => (Job::Follow, vec![*feet], Reply::Following),
        };
        if places
            .iter()
            .any(|place| is_fire_within(&ways.fire.map, Cell::containing(*place), TOO_HOT_METRES))
        {
            return Err(Reply::TooHot);
        }
        let routes: Result<Vec<_>, _> = places
            .iter()
            .map(|place| ways.safe_route(haunt, *at, Cell::containing(*place)))
            .collect();
        let (.., mood, walker, _) = &mut heard[0];
        (walker.route, walker.metres_per_second, **mood) =
            (routes?.swap_remove(0), RUN, Mood::AtEase);
        commands.entity(entity).insert(Crew { job, aim: None });
        Ok(reply)
    };
    *speech = Speech(obey().unwrap_or_else(|refusal| refusal), tick.0 + 1);
}
