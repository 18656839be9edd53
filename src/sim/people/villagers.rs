use bevy::prelude::*;

use super::nav_grid::{NavGrid, burning_cells, is_cut_off};
use super::walker::Walker;
use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::rng::{HashRng, RngSeed, Stream};
use crate::sim::wildfire::FireSurvey;
use crate::sim::{ActorKind, Body, GroundAnchor, Group, Health, HeatTolerance, Id, Ids, Level};
use crate::sim::{Mood, Part, Shape, Tick, standing_room};
use crate::world::{ChunkKey, HOME};

const ALARM_METRES: i64 = 22;
const TICKS_PER_THOUGHT: u64 = 30;
/// In metres a second.
const STROLL: f32 = 1.1;
const RUN: f32 = 3.6;
/// The ticks of unbearable heat that kill.
const ENDURANCE: u16 = 240;

fn villager() -> impl Bundle {
    let (bearable_kelvin, limits) = (250, (0, ENDURANCE));
    (
        (ActorKind::Villager, Mood::AtEase, Health(ENDURANCE)),
        HeatTolerance { bearable_kelvin, kelvin_per_point: 1, max_harm: 1, recovery: 0, limits },
        Walker { metres_per_second: STROLL, heading: Vec2::Y, ..default() },
        (Body::new(Shape::Person(Group::Villager), Quat::IDENTITY), GroundAnchor),
    )
}

/// Somewhere to be: a lane, or the fields between the houses and the road.
fn random_place(rng: &mut HashRng) -> Cell {
    let (lane, along) = (if rng.chance(1, 2) { 16 } else { -16 }, rng.range(-46..46));
    match rng.below(4) {
        0 => HOME.centre().offset(along, rng.range(-68..-52)),
        1 => HOME.centre().offset(along, lane),
        _ => HOME.centre().offset(lane, along),
    }
}

pub fn spawn(mut commands: Commands, level: Res<Level>, seed: Res<RngSeed>, mut ids: ResMut<Ids>) {
    let mut rng = seed.rng(Stream::named("villagers"));
    for _ in 0..level.scenario.villagers.0 as u32 {
        let feet = standing_room(&level.store, random_place(&mut rng));
        commands.spawn((ids.allocate(Part::Villagers, feet), villager()));
    }
}

pub(super) fn decide(
    (seed, tick, fire, grid): (Res<RngSeed>, Res<Tick>, Res<FireSurvey>, Res<NavGrid>),
    mut villagers: Query<(&Id, &WorldPosition, &mut Mood, &mut Walker)>,
) {
    // They think in turns, which spreads the cost. None depends on another, so order is free.
    let has_turn = |id: &Id| (tick.0 + u64::from(id.0) * 3).is_multiple_of(TICKS_PER_THOUGHT);
    for (id, feet, mut mood, mut walker) in villagers.iter_mut().filter(|row| has_turn(row.0)) {
        let here = Cell::containing(*feet);
        let mut rng = seed.rng(Stream::named("errands").with(id.0.into()).with(tick.0));
        let fire_within = |metres: i64| {
            let mut alight = burning_cells(&fire.map, ChunkKey::locate(here).0, 1);
            alight.any(|cell| (cell.x - here.x).pow(2) + (cell.z - here.z).pow(2) < metres * metres)
        };
        match *mood {
            Mood::AtEase if fire_within(ALARM_METRES) => {
                (*mood, walker.route, walker.metres_per_second) = (Mood::Fleeing, Vec::new(), RUN);
            }
            Mood::AtEase if walker.route.is_empty() && rng.chance(1, 8) => {
                walker.route = grid.route(here, random_place(&mut rng)).unwrap_or_default();
            }
            Mood::Safe if fire_within(4) => *mood = Mood::Fleeing,
            _ => {}
        }
        let needs_route = || walker.route.is_empty() || is_cut_off(&fire.map, here, &walker.route);
        if *mood == Mood::Fleeing && needs_route() {
            let refuge = HOME.centre().offset(rng.range(-6..7), rng.range(0..8));
            // A wide berth if there is one, then a narrow one, and last a dash through the flames.
            let clear_by = |margin| grid.closed_by(&fire.map, margin).route(here, refuge);
            let route = clear_by(2).or_else(|| clear_by(0)).or_else(|| grid.route(here, refuge));
            walker.route = route.unwrap_or_default();
        }
    }
}

pub(super) fn reach_safety(mut villagers: Query<(&Walker, &mut Mood)>) {
    for (walker, mut mood) in &mut villagers {
        if walker.has_arrived && *mood == Mood::Fleeing {
            *mood = Mood::Safe;
        }
    }
}

pub(super) fn die(mut villagers: Query<(&Health, &mut Mood, &mut Walker, &mut Body)>) {
    for (_, mut mood, mut walker, mut body) in villagers.iter_mut().filter(|row| row.0.0 == 0) {
        (*mood, walker.route, body.shape) = (Mood::Dead, Vec::new(), None);
    }
}
