//! What a villager does with no orders: they stroll near home, run for safe ground when fire comes near,
//! and die if the heat holds them for four seconds.

use bevy::prelude::*;
use serde::Serialize;

use super::PeopleSettings;
use super::job::Crew;
use super::nav_grid::{NavGrid, is_cut_off, is_fire_within};
use super::nav_regions::{NavRegions, first_footing};
use super::walker::Walker;
use crate::fire::Cell;
use crate::frame::{Mood, Outcome};
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::rng::{HashRng, RngSeed, Stream};
use crate::sim::collapse::Walkability;
use crate::sim::publish::LatestFrame;
use crate::sim::wildfire::BurnTracker;
use crate::sim::{
    Body, GroundAnchor, Health, HeatTolerance, Level, Rotation, Scale, Shape, StatePart, Tick,
    standing_room,
};
use crate::world::{Group, HOME, Refuge, ThingKind};

const ALARM_METRES: i64 = 22;
/// One who was placed keeps this near to that place.
const STROLL_METRES: i64 = 10;
const TICKS_PER_THOUGHT: u64 = 30;
/// In metres a second.
const STROLL: f32 = 1.1;
pub(super) const RUN: f32 = 3.6;
/// The ticks of unbearable heat that kill.
const ENDURANCE: u16 = 240;

fn villager(heading: Vec2) -> impl Bundle {
    (
        (Mood::AtEase, Health(ENDURANCE)),
        HeatTolerance {
            bearable_kelvin: 250,
            kelvin_per_point: 1,
            max_harm: 1,
            recovery: 0,
            least_health: 0,
            most_health: ENDURANCE,
        },
        Walker { metres_per_second: STROLL, heading, ..default() },
        (Body::new(Shape::Person(Group::Villager), Rotation::IDENTITY), GroundAnchor),
    )
}

/// Where a villager goes while all is well.
#[derive(Component, Clone, Copy, Serialize)]
pub(super) struct HomeRange {
    pub region: usize,
    /// With none, it is the home village's lanes and the fields between its houses and the road.
    around: Option<Cell>,
}

impl HomeRange {
    fn random_place(self, rng: &mut HashRng) -> Cell {
        if let Some(centre) = self.around {
            return centre.offset(
                rng.range(-STROLL_METRES..STROLL_METRES + 1),
                rng.range(-STROLL_METRES..STROLL_METRES + 1),
            );
        }
        let (lane, along) = (if rng.chance(1, 2) { 16 } else { -16 }, rng.range(-46..46));
        match rng.below(4) {
            0 => HOME.centre().offset(along, rng.range(-68..-52)),
            1 => HOME.centre().offset(along, lane),
            _ => HOME.centre().offset(lane, along),
        }
    }
}

pub(super) fn spawn(
    mut commands: Commands,
    level: Res<Level>,
    seed: Res<RngSeed>,
    regions: Res<NavRegions>,
    settings: Res<PeopleSettings>,
) {
    let (mut rng, blueprint) = (seed.rng(Stream::named("villagers")), level.store.blueprint());
    let home = HomeRange {
        region: 0,
        around: (!blueprint.has_home()).then_some(regions.refuges[0].centre),
    };
    for _ in 0..settings.villagers.0 as u32 {
        let feet = standing_room(&level.store, home.random_place(&mut rng));
        commands.spawn((StatePart::Villagers.entity_at(feet), villager(Vec2::Y), home));
    }
    for placed in blueprint.all(ThingKind::Villager) {
        let (cell, heading) = (Cell::containing(placed.position()), -placed.thing.axis().perp());
        let home = HomeRange { region: regions.nearest(cell), around: Some(cell) };
        let entity = StatePart::Villagers.entity_at(first_footing(&level.store, placed));
        commands.spawn((entity, villager(heading), home, Scale(placed.thing.scale)));
    }
}

/// They think in turns, which spreads the cost.
pub(super) fn has_turn(tick: &Tick, id: RewindId) -> bool {
    (tick.0 + u64::from(id.0) * 3).is_multiple_of(TICKS_PER_THOUGHT)
}

pub(super) fn decide(
    level: Res<Level>,
    seed: Res<RngSeed>,
    tick: Res<Tick>,
    fire: Res<BurnTracker>,
    regions: Res<NavRegions>,
    walkability: Res<Walkability>,
    mut villagers: Query<
        (&RewindId, &WorldPosition, &HomeRange, &mut Mood, &mut Walker),
        Without<Crew>,
    >,
) {
    // None depends on another, so order is free.
    for (id, feet, home, mut mood, mut walker) in
        villagers.iter_mut().filter(|row| has_turn(&tick, *row.0))
    {
        let here = Cell::containing(*feet);
        let grid = || regions.grid_at(home.region, here, &level.store);
        let mut rng = seed.rng(Stream::named("errands").with(id.0.into()).with(tick.0));
        let fire_within = |metres: i64| is_fire_within(&fire.map, here, metres);
        match *mood {
            Mood::AtEase if fire_within(ALARM_METRES) => {
                (*mood, walker.route, walker.metres_per_second) = (Mood::Fleeing, Vec::new(), RUN);
            }
            Mood::AtEase if walker.route.is_empty() && rng.chance(1, 8) => {
                walker.route = grid()
                    .altered(&walkability)
                    .route(here, home.random_place(&mut rng))
                    .unwrap_or_default();
            }
            Mood::Safe if fire_within(4) => *mood = Mood::Fleeing,
            _ => {}
        }
        let needs_route = || walker.route.is_empty() || is_cut_off(&fire.map, here, &walker.route);
        if *mood == Mood::Fleeing && needs_route() {
            let spot = |Refuge { centre, least, most }| {
                centre.offset(rng.range(least.x..most.x + 1), rng.range(least.y..most.y + 1))
            };
            let spots: Vec<Cell> =
                regions.refuges_near(home.region, here).into_iter().map(spot).collect();
            let over =
                |grid: &NavGrid| spots.iter().find_map(|spot| grid.route_toward(here, *spot));
            let grid = grid();
            // A wide berth if there is one, then a narrow one, and last a dash through the flames and over rubble.
            let clear_by = |margin| over(&grid.altered(&walkability).closed_by(&fire.map, margin));
            let route =
                clear_by(2).or_else(|| clear_by(0)).or_else(|| over(&grid.opened(&walkability)));
            walker.route = route.unwrap_or_default();
        }
    }
}

/// After a win, those who have sheltered come out again.
pub(super) fn come_out(
    latest: Res<LatestFrame>,
    tick: Res<Tick>,
    fire: Res<BurnTracker>,
    mut villagers: Query<(&RewindId, &WorldPosition, &mut Mood, &mut Walker)>,
) {
    if latest.0.mission.outcome != Outcome::Won {
        return;
    }
    for (_, feet, mut mood, mut walker) in
        villagers.iter_mut().filter(|row| has_turn(&tick, *row.0))
    {
        if *mood == Mood::Safe && !is_fire_within(&fire.map, Cell::containing(*feet), ALARM_METRES)
        {
            (*mood, walker.metres_per_second) = (Mood::AtEase, STROLL);
        }
    }
}

pub(super) fn reach_safety(
    regions: Res<NavRegions>,
    mut villagers: Query<(&WorldPosition, &Walker, &mut Mood)>,
) {
    for (feet, walker, mut mood) in &mut villagers {
        if walker.has_arrived
            && *mood == Mood::Fleeing
            && regions.is_refuge(Cell::containing(*feet))
        {
            *mood = Mood::Safe;
        }
    }
}

pub(super) fn die(mut villagers: Query<(&Health, &mut Mood, &mut Walker, &mut Body)>) {
    for (_, mut mood, mut walker, mut body) in villagers.iter_mut().filter(|row| row.0.0 == 0) {
        (*mood, walker.route, body.shape) = (Mood::Dead, Vec::new(), None);
    }
}
