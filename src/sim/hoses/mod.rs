//! The hose of a well or a pump: a rope of masses that is dragged, caught, and burnt through.
//!
//! A hose takes eight rounds of the spring solver in a tick. In a violent test that leaves it 4% of a step from
//! Newton's answer, where 200 rounds leave 0.004%. Its links are then capped at 3% of stretch. It meets the
//! ground and upright boxes, but not props or rubble. A mass that would end in or beyond a wall goes back, so
//! it cannot pass one.

mod rope;
mod walls;

use bevy::prelude::*;
use serde::Serialize;

use self::rope::LINKS;
use self::walls::Walls;
use super::physics::Felled;
use super::springs::MassSpring;
use super::{Health, Level, NextFrame, Player, PublishApp, StatePart, TickSystems, sorted};
use crate::fire::{Cell, FireField, fire_step_is_due};
use crate::frame;
use crate::position::WorldPosition;
use crate::rewind::{RewindApp, RewindId};
use crate::world::{ChunkKey, ChunkStore, Thing, corner, position_of};

pub(super) const HOSE_METRES: f32 = LINKS as f32 * rope::LINK_METRES;
/// The player can get no further than this from its end.
const ARM_METRES: f32 = 0.7;
/// Whoever is further off than this has lost hold of it.
const LOST_METRES: f32 = 4.0;
const HAND_HEIGHT_METRES: f32 = 0.9;
/// The steps of the fire for which it can lie in flames: five seconds.
const ENDURANCE: u8 = 30;
/// So many steps after it has burnt through, it is gone, and its well has a spare.
const SPARE_STEPS: u8 = 120;
/// With more out than this, the oldest that nobody holds is wound in.
const MAX_HOSES: usize = 6;

/// Its entity is where it leaves its well.
#[derive(Component, Clone, Serialize)]
pub(super) struct Hose {
    well: WorldPosition,
    pub holder: Option<RewindId>,
    /// Set in each tick in which water is drawn.
    pub is_pressurised: bool,
    /// Whether it was so in the last tick, which is how it lies and is drawn.
    was_pressurised: bool,
    /// For each mass, the steps that it has lain in flames.
    scorch: Vec<u8>,
    /// The steps since it burnt through.
    burnt_steps: Option<u8>,
    /// The ticks for which nothing has moved it.
    still_ticks: u8,
    #[serde(skip)]
    walls: Walls,
}

impl Hose {
    pub fn is_whole(&self) -> bool {
        self.burnt_steps.is_none()
    }

    fn burnt_link(&self) -> Option<u8> {
        self.scorch.iter().position(|steps| *steps >= ENDURANCE).map(|link| link as u8)
    }

    /// Whether it leaves that well with no hose to give: it is in use, or its spare has not come.
    pub fn ties_up(&self, well: WorldPosition) -> bool {
        self.well == well && (self.holder.is_some() || !self.is_whole())
    }
}

pub(super) fn plugin(app: &mut App) {
    let systems = (wind_in, scorch.run_if(fire_step_is_due), drag, hold_back_players).chain();
    app.rewind_component::<Hose>()
        .add_systems(FixedUpdate, systems.in_set(TickSystems::Hoses))
        .publish(publish);
}

fn publish(
    mut frame: ResMut<NextFrame>,
    hoses: Query<(&RewindId, &WorldPosition, &MassSpring, &Hose)>,
) {
    for (id, start, masses, hose) in sorted(hoses, |row| *row.0) {
        frame.hoses.push(frame::Hose {
            id: (*id).into(),
            points: masses.places.iter().map(|place| *start + *place).collect(),
            is_pressurised: hose.was_pressurised,
            holder: hose.holder.map(Into::into),
            burnt_link: hose.burnt_link(),
        });
    }
}

/// Where its far end is.
pub(super) fn nozzle(start: WorldPosition, masses: &MassSpring) -> WorldPosition {
    start + masses.places[LINKS]
}

/// A well's hose, still wound up, with its end in the hands of one who stands at `feet`.
pub(super) fn unreel(
    store: &ChunkStore,
    key: ChunkKey,
    well: &Thing,
    holder: RewindId,
    feet: WorldPosition,
) -> impl Bundle + use<> {
    let (within, half) =
        (well.local((feet - corner(key)).as_vec3().xz()), well.metres().xz() / 2.0 + 0.3);
    let tap =
        well.centre() + well.axis().rotate(within / (within / half).abs().max_element().max(0.01));
    let hose = Hose {
        well: position_of(key, well),
        holder: Some(holder),
        is_pressurised: false,
        was_pressurised: false,
        scorch: vec![0; LINKS + 1],
        burnt_steps: None,
        still_ticks: 0,
        walls: Walls::default(),
    };
    let start = store.ground(corner(key) + tap.extend(0.0).xzy());
    (StatePart::Physics.entity_at(start), hose, rope::wound_up())
}

/// A well has one hose out, its newest.
fn wind_in(mut commands: Commands, hoses: Populated<(Entity, &RewindId, &Hose)>) {
    for (entity, id, hose) in &hoses {
        let newer = || hoses.iter().filter(|(_, other, _)| *other > id).map(|(.., hose)| hose);
        let is_spare = hose.holder.is_none() && newer().count() >= MAX_HOSES;
        if is_spare
            || hose.burnt_steps == Some(SPARE_STEPS)
            || newer().any(|other| other.well == hose.well)
        {
            commands.entity(entity).despawn();
        }
    }
}

fn scorch(field: Res<FireField>, mut hoses: Populated<(&WorldPosition, &MassSpring, &mut Hose)>) {
    for (start, masses, mut hose) in &mut hoses {
        if let Some(steps) = &mut hose.burnt_steps {
            *steps = steps.saturating_add(1).min(SPARE_STEPS);
            continue;
        }
        // The end is in someone's hands, or is brass.
        for (n, place) in masses.places[..LINKS].iter().enumerate() {
            let (key, index) = ChunkKey::locate(Cell::containing(*start + *place));
            if field.tile(key).is_some_and(|tile| tile.cell(index).is_burning) {
                hose.scorch[n] += 1;
            }
        }
        if hose.burnt_link().is_some() {
            (hose.burnt_steps, hose.holder) = (Some(0), None);
        }
    }
}

fn drag(
    level: Res<Level>,
    felled: Res<Felled>,
    mut hoses: Populated<(&WorldPosition, &mut MassSpring, &mut Hose)>,
    people: Query<(&RewindId, &WorldPosition, &Health)>,
) {
    for (start, mut masses, mut hose) in &mut hoses {
        let holder =
            people.iter().find(|(id, _, health)| Some(**id) == hose.holder && health.0 > 0);
        let hand =
            holder.map(|(_, feet, _)| (*feet - *start).as_vec3() + Vec3::Y * HAND_HEIGHT_METRES);
        let is_wound_up = masses.places[LINKS].xz().length() < 2.0;
        let hand = hand.filter(|hand| {
            hand.distance(masses.places[LINKS]) < LOST_METRES + f32::from(is_wound_up)
        });
        let is_pressurised = std::mem::take(&mut hose.is_pressurised);
        let has_changed =
            hose.was_pressurised != is_pressurised || hose.holder.is_some() != hand.is_some();
        let is_pulled = hand.is_some_and(|hand| hand.distance(masses.places[LINKS]) > 0.03);
        hose.holder.take_if(|_| hand.is_none());
        hose.was_pressurised = is_pressurised;
        // One that lies still costs nothing, and adds nothing to a session.
        if has_changed || is_pulled {
            hose.still_ticks = 0;
        } else if hose.still_ticks >= 30 {
            continue;
        }
        hose.walls.refresh(&level.store, &felled, *start, HOSE_METRES);
        let ground = |place: Vec3| (level.store.ground(*start + place) - *start).y as f32;
        rope::step(&mut masses, hand, is_pressurised, &hose.walls, ground);
        let is_still = masses.velocities.iter().all(|velocity| velocity.length_squared() < 0.01);
        hose.still_ticks = if is_still { hose.still_ticks + 1 } else { 0 };
    }
}

fn hold_back_players(
    mut players: Query<(&RewindId, &mut Player)>,
    hoses: Query<(&WorldPosition, &MassSpring, &Hose)>,
) {
    for (id, mut player) in &mut players {
        let held = hoses.iter().find(|(.., hose)| hose.holder == Some(*id));
        player.tether = held.map(|(start, masses, _)| (nozzle(*start, masses), ARM_METRES));
    }
}
