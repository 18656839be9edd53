//! Finds what has happened between two looks at the fire, by comparing their frames.

use std::sync::Arc;

use super::alert::AlertKind;
use super::way::Way;
use crate::fire::Cell;
use crate::frame::{
    Actor, Burn, BurnMap, Frame, GroundState, Mood, ObjectiveKind, Reach, Tool, Unit,
};
use crate::position::WorldPosition;
use crate::world::map::{cell_at, metres_apart, place_of};
use crate::world::{ChunkKey, ChunkStore, Cover};

/// Fire has jumped if nothing had caught this near. A landscape's fire moves further between two looks.
const JUMP_METRES: i64 = 2;
const LANDSCAPE_JUMP_METRES: i64 = 8;
/// A jump is part of the same fire if there were flames this near, unless it has crossed a break.
const SAME_FIRE_METRES: i64 = 10;
/// A spot fire is called out this near to a house, or that near if fire could not have got there.
const NEAR_HOUSE_METRES: [f64; 2] = [35.0, 130.0];
/// What catches this near to someone with a torch is their own doing.
const TORCH_METRES: f64 = 9.0;
/// Two gaps that are this near are one, which digging has narrowed.
const SAME_GAP_METRES: f64 = 20.0;
const CLOSE_BY_METRES: f64 = 45.0;

/// One look at the fire.
pub(super) struct Sighting {
    pub frame: Arc<Frame>,
    pub reach: Reach,
    pub way: Option<Way>,
}

pub(super) fn changes(
    before: &Sighting,
    now: &Sighting,
    store: &ChunkStore,
) -> Vec<(AlertKind, Cell)> {
    let mut found = Vec::from_iter(line_news(before, now));
    found.extend(jumps(before, &now.frame, store));
    found.extend(house_news(&before.frame, &now.frame, store));
    found.extend(other_news(&before.frame, &now.frame));
    found
}

/// What has become of the gap that the fire was heading for.
fn line_news(before: &Sighting, now: &Sighting) -> Option<(AlertKind, Cell)> {
    let (way, has_dug) = (before.way.as_ref()?, now.reach.dug.len() > before.reach.dug.len());
    let gap = way.gap?;
    if now.frame.burn.at(gap).is_burning() && !before.frame.burn.at(gap).has_caught() {
        return Some((AlertKind::Breach, gap));
    }
    match &now.way {
        _ if !has_dug || !now.reach.has_fire => None,
        None => Some((AlertKind::LineClosed, gap)),
        Some(other) if other.gap.is_some_and(|new| metres_apart(new, gap) <= SAME_GAP_METRES) => {
            None
        }
        // A fire that is close by may only have a shorter way in than the one through the gap.
        Some(other) if metres_apart(other.cells[0], gap) <= CLOSE_BY_METRES => None,
        Some(other) => Some((AlertKind::GapShut, other.gap.unwrap_or(other.cells[0]))),
    }
}

fn is_near_a_torch(frame: &Frame, cell: Cell) -> bool {
    let player = (frame.player.tool == Tool::Torch).then_some(frame.player.feet);
    let echoes = frame.echo_actors().filter(|(_, echo)| echo.tool == Tool::Torch);
    let is_near = |feet: WorldPosition| metres_apart(Cell::containing(feet), cell) < TORCH_METRES;
    let crews = frame
        .unit_actors()
        .filter(|(_, it)| it.unit == Unit::Firing && !it.has_left)
        .map(|(actor, _)| actor.position);
    echoes.map(|(actor, _)| actor.position).chain(player).chain(crews).any(is_near)
}

/// Whether the straight way between two cells crosses dug ground, a road or water.
fn has_break_between(from: Cell, to: Cell, burn: &BurnMap, store: &ChunkStore) -> bool {
    let steps = metres_apart(from, to).ceil();
    let along = |step: u32| place_of(from).lerp(place_of(to), f64::from(step) / steps) + 0.5;
    (1..steps as u32).map(|step| cell_at(along(step))).any(|cell| {
        let (key, index) = ChunkKey::locate(cell);
        burn.at(cell).ground() == GroundState::Dug
            || matches!(store.chunk(key).cover_of(index), Cover::Road | Cover::Water)
    })
}

/// Fires that have started apart from any other.
fn jumps(before: &Sighting, frame: &Frame, store: &ChunkStore) -> Vec<(AlertKind, Cell)> {
    let (blueprint, old) = (store.blueprint(), &before.frame.burn);
    let is_landscape = blueprint.landscape.is_some();
    let jump_metres = if is_landscape { LANDSCAPE_JUMP_METRES } else { JUMP_METRES };
    let is_near_a_house = |cell: Cell, metres: f64| {
        blueprint
            .houses()
            .any(|house| metres_apart(Cell::containing(house.position()), cell) < metres)
    };
    let classify = |cell: Cell| {
        if cell.disc(jump_metres).any(|it| old.at(it).is_burning())
            || old.at(cell).has_caught()
            || is_near_a_torch(frame, cell)
        {
            return None;
        }
        let flames = cell.disc(SAME_FIRE_METRES).filter(|it| old.at(*it).is_burning());
        if let Some(from) = flames.min_by_key(|it| (metres_apart(*it, cell) * 10.0) as u64) {
            let has_crossed = has_break_between(from, cell, old, store)
                && is_near_a_house(cell, NEAR_HOUSE_METRES[1]);
            return has_crossed.then_some((AlertKind::Breach, cell));
        }
        // Flames appear on a landscape's distant ground when someone comes in sight of it.
        let mut around = [(0, 0), (16, 0), (-16, 0), (0, 16), (0, -16)].into_iter();
        if !blueprint.changes(ChunkKey::locate(cell).0)
            && around.any(|(x, z)| before.frame.arrivals.at(cell.offset(x, z)).is_some())
        {
            return None;
        }
        let limit = NEAR_HOUSE_METRES[usize::from(!before.reach.reaches(cell))];
        is_near_a_house(cell, limit).then_some((AlertKind::SpotFire, cell))
    };
    let newly_alight = frame.burn.changes_since(old).flat_map(|(key, earlier, patch)| {
        let is_new = move |n: &usize| {
            Burn(patch[*n]).is_burning() && earlier.is_none_or(|it| !Burn(it[*n]).is_burning())
        };
        (0..patch.len()).filter(is_new).map(move |n| key.cell(n))
    });
    newly_alight.filter_map(classify).collect()
}

fn house_news(before: &Frame, now: &Frame, store: &ChunkStore) -> Vec<(AlertKind, Cell)> {
    let news = store.blueprint().houses().filter_map(|house| {
        let [stood, stands] = [before, now].map(|it| it.burn.is_standing(house.key, &house.thing));
        let [was_alight, is_alight] =
            [before, now].map(|it| it.burn.flames_on(house.key, &house.thing) > 0);
        let kind = match (stood, stands) {
            (true, false) => AlertKind::HouseLost,
            (true, true) if is_alight && !was_alight => AlertKind::HouseCatching,
            _ => return None,
        };
        Some((kind, Cell::containing(house.position())))
    });
    news.collect()
}

fn other_news(before: &Frame, now: &Frame) -> Vec<(AlertKind, Cell)> {
    let hoses = now.hoses.iter().filter_map(|hose| {
        let was_whole =
            before.hoses.iter().any(|old| old.id == hose.id && old.burnt_link.is_none());
        let place = hose.points.get(hose.burnt_link.filter(|_| was_whole)? as usize)?;
        Some((AlertKind::HoseLost, Cell::containing(*place)))
    });
    let has_died = |actor: &&Actor| {
        let is_dead = |actor: &Actor| actor.mood() == Some(Mood::Dead);
        is_dead(actor) && !before.actor(actor.id).is_some_and(is_dead)
    };
    let deaths = now.actors.iter().filter(has_died);
    let deaths = deaths.map(|it| (AlertKind::VillagerLost(it.id), Cell::containing(it.position)));
    let [was_closed, is_closed] = [before, now].map(|frame| {
        frame.objectives.iter().find_map(|objective| match objective.kind {
            ObjectiveKind::KeepRoad { closed_at, .. } => closed_at,
            _ => None,
        })
    });
    let road = is_closed.filter(|_| was_closed.is_none()).map(|at| (AlertKind::RoadClosed, at));
    hoses.chain(deaths).chain(road).collect()
}
