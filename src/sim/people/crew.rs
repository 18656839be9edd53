//! How a member of the crew carries out their job: following, digging a line, or fetching a hose and spraying.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::job::{Crew, Job};
use super::nav_grid::{burning_cells, is_cut_off, is_fire_within};
use super::pathfinder::Pathfinder;
use super::villagers::{HomeRange, RUN, has_turn};
use super::walker::Walker;
use crate::fire::Cell;
use crate::frame::{CrewStatus, Mood, Reply};
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::hoses::{self, Hose};
use crate::sim::spraying::Sprayer;
use crate::sim::springs::MassSpring;
use crate::sim::wells::well_at;
use crate::sim::{Level, Player, Tick, sorted, tools};
use crate::world::{cell_middle, chunk_at};

/// They leave their work when flames are this near.
const FALL_BACK_METRES: i64 = 3;
const FOLLOWING_METRES: f64 = 3.5;
/// A follower who is within about 25 degrees of where the player looks steps aside.
const IN_THE_WAY_COSINE: f32 = 0.9;
const HOSE_REACH_METRES: f32 = 20.0;
/// In metres a second.
const DIGGING: f32 = 1.0;
const CATCHING_UP: f32 = 5.5;

/// Those whom the crew follow, and the hoses that they use.
#[derive(SystemParam)]
pub(super) struct Surroundings<'w, 's> {
    players: Query<'w, 's, (&'static RewindId, &'static WorldPosition, &'static Player)>,
    hoses: Query<'w, 's, (&'static WorldPosition, &'static MassSpring, &'static Hose)>,
}

pub(super) fn carry_on(
    mut commands: Commands,
    level: Res<Level>,
    tick: Res<Tick>,
    pathfinder: Pathfinder,
    mut speech: ResMut<CrewStatus>,
    Surroundings { players, hoses }: Surroundings,
    mut crew: Populated<(
        Entity,
        &RewindId,
        &WorldPosition,
        &mut HomeRange,
        &mut Mood,
        &mut Walker,
        &mut Crew,
    )>,
) {
    for (entity, id, feet, mut home, mut mood, mut walker, mut crew) in
        sorted(&mut crew, |row| *row.1)
    {
        let (here, is_thinking) = (Cell::containing(*feet), has_turn(&tick, *id));
        if is_thinking {
            pathfinder.rehome(&mut home, here);
        }
        let home = &*home;
        let held = hoses.iter().find(|(.., hose)| hose.holder == Some(*id));
        let mut think = || {
            if is_thinking && is_fire_within(&pathfinder.fire.map, here, FALL_BACK_METRES) {
                return Err(Reply::FallingBack);
            } else if is_thinking && is_cut_off(&pathfinder.fire.map, here, &walker.route) {
                walker.route = pathfinder.route_after(home, *feet, walker.route[0])?;
            }
            match crew.job {
                Job::Follow if is_thinking => {
                    // Each keeps to a place of their own, out of the player's sight. With no safe way, they wait.
                    let (x, z) =
                        [(1.5, 2.0), (-1.5, 2.0), (2.8, 1.0), (-2.8, 1.0)][id.0 as usize % 4];
                    let leader = players.iter().max_by_key(|(id, ..)| (**id == crew.leader, **id));
                    let (_, &lead, leader) = leader.ok_or(Reply::NobodyNear)?;
                    let (place, metres) =
                        (lead + leader.heading() * vec3(x, 0.0, z), (lead - *feet).length());
                    let is_in_sight =
                        (*feet - lead).as_vec3().normalize_or_zero().dot(leader.gaze())
                            > IN_THE_WAY_COSINE;
                    let route =
                        || pathfinder.route_after(home, *feet, Cell::containing(place)).ok();
                    if metres > FOLLOWING_METRES || is_in_sight {
                        walker.route = route().unwrap_or_default();
                    }
                    walker.metres_per_second =
                        if metres > 3.0 * FOLLOWING_METRES { CATCHING_UP } else { RUN };
                }
                // The hose is all out, or has caught, so they work from here.
                Job::Spray(_) => match held
                    .map(|(start, masses, _)| (hoses::nozzle(*start, masses) - *feet).xz().length())
                {
                    Some(metres) => {
                        walker.route.retain(|_| metres < 3.0 && (metres < 1.0 || !is_thinking))
                    }
                    None => return Err(Reply::HoseLost),
                },
                _ if !walker.route.is_empty() => {}
                Job::GoToLine(end) => {
                    (walker.route, walker.metres_per_second, crew.job) =
                        (pathfinder.safe_route(home, *feet, end)?, DIGGING, Job::Dig);
                }
                Job::Dig => {
                    (crew.job, *speech) =
                        (Job::Follow, CrewStatus::said(Reply::LineDug, Some((*id).into()), tick.0))
                }
                Job::FetchHose { well, stand, spot } => {
                    let is_out = hoses.iter().any(|(.., hose)| hose.ties_up(well));
                    let (key, well) =
                        well_at(&level.store, *feet).filter(|_| !is_out).ok_or(Reply::NoHose)?;
                    (walker.route, crew.job) =
                        (pathfinder.safe_route(home, *feet, stand)?, Job::Spray(spot));
                    commands.spawn(hoses::unreel(&level.store, key, &well, *id, *feet));
                }
                Job::Follow => {}
            }
            Ok(())
        };
        if *mood == Mood::Dead {
            commands.entity(entity).remove::<Crew>();
        } else if let Err(reply) = think() {
            (*speech, walker.route, walker.metres_per_second) =
                (CrewStatus::said(reply, Some((*id).into()), tick.0), Vec::new(), RUN);
            crew.job = Job::Follow;
            if reply == Reply::FallingBack {
                *mood = Mood::Fleeing;
                commands.entity(entity).remove::<Crew>();
            }
        }
    }
}

/// A villager holds a hose only while that is their job.
pub(super) fn drop_hoses(
    villagers: Query<(&RewindId, Option<&Crew>), With<Mood>>,
    mut hoses: Populated<&mut Hose>,
) {
    for (id, _) in villagers
        .iter()
        .filter(|(_, crew)| !crew.is_some_and(|crew| matches!(crew.job, Job::Spray(_))))
    {
        hoses
            .iter_mut()
            .filter(|hose| hose.holder == Some(*id))
            .for_each(|mut hose| hose.holder = None);
    }
}

pub(super) fn work(
    level: Res<Level>,
    tick: Res<Tick>,
    pathfinder: Pathfinder,
    mut sprayer: Sprayer,
    mut crew: Populated<(&RewindId, &WorldPosition, &mut Walker, &mut Crew)>,
) {
    for (id, feet, mut walker, mut crew) in sorted(&mut crew, |row| *row.0) {
        let before = crew.aim.take();
        match crew.job {
            Job::Dig => {
                let aim = *crew.aim.insert(walker.heading.extend(0.0).xzy() * 0.8);
                tools::dig(&mut sprayer.field, *feet + aim, tick.0 as u32);
            }
            Job::Spray(spot) if walker.route.is_empty() => {
                let look = || {
                    let flames =
                        burning_cells(&pathfinder.fire.map, chunk_at(*feet), 1).map(cell_middle);
                    let in_reach = flames
                        .filter(|at| ((*at - *feet).xz().length() as f32) < HOSE_REACH_METRES);
                    let nearest = in_reach.min_by(|a, b| {
                        (*a - spot).xz().length().total_cmp(&(*b - spot).xz().length())
                    });
                    let level_way = (nearest.unwrap_or(spot) - *feet)
                        .as_vec3()
                        .with_y(0.0)
                        .clamp_length_max(HOSE_REACH_METRES);
                    (level.store.ground(*feet + level_way) - *feet).as_vec3()
                };
                let aim =
                    *crew.aim.insert(before.filter(|_| !has_turn(&tick, *id)).unwrap_or_else(look));
                walker.heading = aim.xz().normalize_or(walker.heading);
                sprayer.spray(*feet, aim, Some(*id), tick.0 as u32);
            }
            _ => {}
        }
    }
}
