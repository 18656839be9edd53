//! Converts a frame to rows of integers, and back.
//!
//! Integers are what `deltas.rs` can subtract, so a session stores only what changed in a tick. The
//! status is one list of fields. Everything else that has an id is a row, whose first field says what
//! kind of thing it is. A session being played is shown from its packed frames too, so a replay is
//! the very picture that was played.

use strum::VariantArray;

use super::encodings::{
    Encoding, FixedPoint, Footsteps, PlusOne, Position, Rotation, Whole, ZeroForNone,
};
use super::layouts::{DISTANCE, Layout, RowFields, StatusFields};
use super::objectives;
use super::row::{GROWTH, LOOK, POSITION, ROTATION, Row, RowKind, STATE, STRIDE, TASK};
use crate::frame::{
    Actor, ActorId, ActorKind, ArrivalMap, BurnMap, Cloth, ClothLook, Ember, Frame, Hose, Prop,
    PropKind, SoilMap, Status,
};
use crate::position::WorldPosition;
use crate::sim::EchoInputs;
use crate::world::{MAX_THING_METRES, SCALE_STEPS};

/// Rows are numbered in ranges, after those of the actors.
const FIRST_MASS_ID: i64 = 1 << 31;
const FIRST_EMBER_ID: i64 = 1 << 32;
const FIRST_WAYPOINT_ID: i64 = 1 << 39;
const FIRST_OBJECTIVE_ID: i64 = FIRST_WAYPOINT_ID + (1 << 16);
/// Each hose, cloth and echo's path has room for this many rows.
const IDS_PER_CHAIN: i64 = 64;
/// A mass is rounded to this many steps of a position, and moves only in every second frame. That
/// halves its cost in a session.
const MASS_STEPS: i64 = 8;

const SCALE: FixedPoint = FixedPoint { steps_per_unit: SCALE_STEPS, max: MAX_THING_METRES };

#[derive(Clone, Debug, PartialEq)]
pub struct PackedFrame {
    pub tick: u64,
    pub status: StatusFields,
    /// Sorted by id.
    pub rows: Vec<Row>,
    pub burn: BurnMap,
    pub arrivals: ArrivalMap,
    pub soil: SoilMap,
}

impl Default for PackedFrame {
    fn default() -> Self {
        let (rows, burn, arrivals, soil) = Default::default();
        Self { tick: 0, status: [0; _], rows, burn, arrivals, soil }
    }
}

impl PackedFrame {
    /// `before` is the frame of the tick before, or a blank one.
    pub fn new(frame: &Frame, before: &Self) -> Self {
        let mut rows = Vec::with_capacity(before.rows.len() + 1);
        rows.extend(frame.actors.iter().map(pack_actor));
        let held = if frame.tick % 2 == 1 { &before.rows[..] } else { &[] };
        for hose in &frame.hoses {
            let first = add_masses(&mut rows, RowKind::HoseMass, hose.id, &hose.points, held);
            Whole.pack(hose.is_pressurised, &mut first[STATE..]);
            PlusOne(Whole).pack(hose.burnt_link, &mut first[LOOK..]);
            ZeroForNone(Whole).pack(hose.holder, &mut first[TASK..]);
        }
        for Cloth { id, points, look } in &frame.cloths {
            add_masses(&mut rows, RowKind::ClothMass, *id, points, held)[LOOK] =
                i64::from(look.variant) * 2 + i64::from(look.is_washing);
        }
        for ember in &frame.embers {
            rows.push(Row::of(FIRST_EMBER_ID + ember.id as i64, RowKind::Ember, ember));
        }
        for point in &frame.waypoints {
            let number = (point.tick / EchoInputs::PATH_TICKS) as i64 % IDS_PER_CHAIN;
            let id = FIRST_WAYPOINT_ID + i64::from(point.lane) * IDS_PER_CHAIN + number;
            rows.push(Row::of(id, RowKind::Waypoint, point));
        }
        for (id, objective) in (FIRST_OBJECTIVE_ID..).zip(&frame.objectives) {
            rows.push(objectives::pack(id, objective));
        }
        rows[frame.actors.len()..].sort_by_key(|row| row.id);

        let mut status = [0; _];
        frame.status.pack(&mut status);
        let (burn, arrivals, soil) =
            (frame.burn.clone(), frame.arrivals.clone(), frame.soil.clone());
        Self { tick: frame.tick, status, rows, burn, arrivals, soil }
    }

    pub fn status(&self) -> Status {
        Status::unpack(&self.status)
    }

    /// A row of a kind that a later release added is left out.
    pub fn unpack(&self) -> Frame {
        let (burn, arrivals, soil) = (self.burn.clone(), self.arrivals.clone(), self.soil.clone());
        let status = self.status();
        let mut frame = Frame { tick: self.tick, status, burn, arrivals, soil, ..Frame::default() };
        let is_mass =
            |row: &Row| matches!(row.kind(), Some(RowKind::HoseMass | RowKind::ClothMass));
        let is_chained = |a: &Row, b: &Row| is_mass(a) && (a.kind(), a.id + 1) == (b.kind(), b.id);
        for rows in self.rows.chunk_by(is_chained) {
            let Row { id, fields } = &rows[0];
            match rows[0].kind() {
                Some(RowKind::HoseMass) => frame.hoses.extend(unpack_hose(rows)),
                Some(RowKind::ClothMass) => frame.cloths.extend(unpack_cloth(rows)),
                Some(RowKind::Ember) => {
                    let id = id.abs_diff(FIRST_EMBER_ID);
                    frame.embers.push(Ember { id, ..Ember::unpack(fields) });
                }
                Some(RowKind::Waypoint) => frame.waypoints.push(Layout::unpack(fields)),
                _ => {
                    frame.actors.extend(unpack_actor(&rows[0]));
                    frame.objectives.extend(objectives::unpack(&rows[0]));
                }
            }
        }
        frame.waypoints.sort_by_key(|point| (point.lane, point.tick));
        if let Some(rain_tick) = status.weather.rain_tick.filter(|_| frame.objectives.is_empty()) {
            frame.objectives = objectives::of_version_2(&self.status, rain_tick).into();
        }
        frame
    }
}

fn pack_actor(actor: &Actor) -> Row {
    let id = actor.id.0 as i64;
    let row = match actor.kind {
        ActorKind::Player => Row::new(id, RowKind::Player),
        ActorKind::Echo(echo) => Row::of(id, RowKind::Echo, &echo),
        ActorKind::Villager(villager) => Row::of(id, RowKind::Villager, &villager),
        ActorKind::Prop(prop) => Row::of(id, RowKind::Prop, &prop),
        ActorKind::Cart { rolled_metres } => {
            Row::new(id, RowKind::Cart).with(STATE, DISTANCE, rolled_metres)
        }
        ActorKind::Burst { age_ticks } => {
            Row::new(id, RowKind::Burst).with(STATE, Whole, age_ticks)
        }
        ActorKind::Piece(piece) => Row::of(id, RowKind::Piece, &piece),
        ActorKind::Stump => Row::new(id, RowKind::Stump),
        ActorKind::Unit(deployment) => Row::of(id, RowKind::Unit, &deployment),
    };
    row.with(POSITION, Position, actor.position)
        .with(ROTATION, Rotation, actor.rotation)
        .with(GROWTH, SCALE, actor.scale - 1.0)
        .with(STRIDE, Footsteps { body: actor.position }, actor.stride)
}

fn unpack_actor(row: &Row) -> Option<Actor> {
    let old_prop = |kind| ActorKind::Prop(Prop { kind, ..Prop::unpack(&row.fields) });
    let kind = match row.kind()? {
        RowKind::Crate => old_prop(PropKind::Crate),
        RowKind::Barrel => old_prop(PropKind::Barrel),
        RowKind::Pallet => old_prop(PropKind::Pallet),
        RowKind::Player => ActorKind::Player,
        RowKind::Echo => ActorKind::Echo(Layout::unpack(&row.fields)),
        RowKind::Villager => ActorKind::Villager(Layout::unpack(&row.fields)),
        RowKind::Prop => {
            PropKind::VARIANTS.get(row.fields[LOOK] as usize)?;
            ActorKind::Prop(Layout::unpack(&row.fields))
        }
        RowKind::Cart => ActorKind::Cart { rolled_metres: row.get(STATE, DISTANCE) },
        RowKind::Burst => ActorKind::Burst { age_ticks: row.get(STATE, Whole) },
        RowKind::Piece => ActorKind::Piece(Layout::unpack(&row.fields)),
        RowKind::Stump => ActorKind::Stump,
        RowKind::Unit => ActorKind::Unit(Layout::unpack(&row.fields)),
        _ => return None,
    };
    let (position, growth): (_, f32) = (row.get(POSITION, Position), row.get(GROWTH, SCALE));
    Some(Actor {
        id: ActorId(row.id as u64),
        kind,
        position,
        rotation: row.get(ROTATION, Rotation),
        scale: (1.0 + growth).max(0.01),
        stride: row.get(STRIDE, Footsteps { body: position }),
    })
}

/// Adds a row for each point, and gives the fields of the first, which speaks for them all. Points
/// that have a row in `held` stay where that has them.
fn add_masses<'a>(
    rows: &'a mut Vec<Row>,
    kind: RowKind,
    owner: ActorId,
    points: &[WorldPosition],
    held: &[Row],
) -> &'a mut RowFields {
    let (start, first_id) = (rows.len(), FIRST_MASS_ID + owner.0 as i64 * IDS_PER_CHAIN);
    let mut held = held[held.partition_point(|row| row.id < first_id)..].iter();
    for (id, point) in (first_id..).zip(points) {
        let mut row = Row::new(id, kind).with(POSITION, Position, *point);
        let known = held.next().filter(|row| row.id == id);
        for axis in POSITION..POSITION + 3 {
            let rounded = (row.fields[axis] + MASS_STEPS / 2).div_euclid(MASS_STEPS) * MASS_STEPS;
            row.fields[axis] = known.map_or(rounded, |known| known.fields[axis]);
        }
        rows.push(row);
    }
    &mut rows[start].fields
}

/// The id of the hose or cloth that these are the masses of, and their places.
fn unpack_masses(rows: &[Row]) -> (ActorId, Vec<WorldPosition>) {
    let id = ActorId(rows[0].id.abs_diff(FIRST_MASS_ID) / IDS_PER_CHAIN as u64);
    (id, rows.iter().map(|row| row.get(POSITION, Position)).collect())
}

fn unpack_hose(rows: &[Row]) -> Option<Hose> {
    let ([first, _, ..], (id, points)) = (rows, unpack_masses(rows)) else { return None };
    Some(Hose {
        id,
        points,
        is_pressurised: first.get(STATE, Whole),
        holder: first.get(TASK, ZeroForNone(Whole)),
        burnt_link: first.get(LOOK, PlusOne(Whole)),
    })
}

fn unpack_cloth(rows: &[Row]) -> Option<Cloth> {
    let ((id, points), look) = (unpack_masses(rows), rows[0].fields[LOOK]);
    let look = ClothLook { is_washing: look & 1 == 1, variant: (look >> 1) as u8 };
    Some(Cloth { id, points: points.try_into().ok()?, look })
}
