//! Encodes a mission's objectives as rows of integers, and converts the goal of older file versions.

use super::encodings::{Encoding, Numbered, Whole};
use super::layouts::StatusFields;
use super::row::{Row, RowKind, STATE};
use crate::frame::{Casualty, Objective, ObjectiveKind, ObjectiveState};

/// An objective's kind is written by `postcard`, and its bytes fill these fields of a row. So a new
/// kind needs no code here.
const KIND_FIELDS: std::ops::Range<usize> = 10..26;
const BYTES_PER_FIELD: usize = size_of::<u32>();
type KindBytes = [[u8; BYTES_PER_FIELD]; KIND_FIELDS.end - KIND_FIELDS.start];

pub(super) fn pack(id: i64, objective: &Objective) -> Row {
    let mut bytes = KindBytes::default();
    postcard::to_slice(&objective.kind, bytes.as_flattened_mut())
        .expect("an objective has at most 64 bytes");
    let mut row = Row::new(id, RowKind::Objective).with(STATE, Numbered, objective.state);
    row.fields[KIND_FIELDS].copy_from_slice(&bytes.map(|four| u32::from_le_bytes(four).into()));
    row
}

pub(super) fn unpack(row: &Row) -> Option<Objective> {
    row.kind().filter(|kind| *kind == RowKind::Objective)?;
    let bytes: KindBytes =
        std::array::from_fn(|n| (row.fields[KIND_FIELDS.start + n] as u32).to_le_bytes());
    let kind = postcard::from_bytes(bytes.as_flattened()).ok()?;
    Some(Objective { kind, state: row.get(STATE, Numbered) })
}

/// Versions 1 and 2 had one kind of goal, which they kept among the fields of the status.
pub(super) fn of_version_2(status: &StatusFields, until_tick: u64) -> [Objective; 2] {
    const HOUSES_NEEDED: usize = 25;
    const OUTCOME: usize = 29;
    const WON: i64 = 1;
    const HOUSES_LOST: i64 = 2;
    let casualty = match status[OUTCOME] {
        3 => Some(Casualty::Villager),
        4 => Some(Casualty::Player),
        _ => None,
    };
    let survival = match casualty {
        Some(_) => ObjectiveState::Failed,
        None if status[OUTCOME] == WON => ObjectiveState::Met,
        None => ObjectiveState::Pending,
    };
    let is_lost = status[OUTCOME] == HOUSES_LOST;
    let houses = if is_lost { ObjectiveState::Failed } else { ObjectiveState::Met };
    let needed = Whole.unpack(&status[HOUSES_NEEDED..]);
    [
        Objective { kind: ObjectiveKind::Survive { until_tick, casualty }, state: survival },
        Objective { kind: ObjectiveKind::KeepHouses { needed }, state: houses },
    ]
}
