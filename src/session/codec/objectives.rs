//! Encodes a mission's objectives as rows of integers, and converts the goal of older file versions.

use super::encodings::{Encoding, Numbered, PlusOne, Whole};
use super::layouts::StatusFields;
use super::row::{LOOK, Row, RowKind, STATE, TASK};
use crate::frame::{Casualty, Objective, ObjectiveKind, ObjectiveState};

pub(super) fn pack(id: i64, objective: &Objective) -> Row {
    let row = match objective.kind {
        ObjectiveKind::Survive { until_tick, casualty } => Row::new(id, RowKind::Survive)
            .with(TASK, Whole, until_tick)
            .with(LOOK, PlusOne(Numbered), casualty),
        ObjectiveKind::KeepHouses { needed } => {
            Row::new(id, RowKind::KeepHouses).with(TASK, Whole, needed)
        }
    };
    row.with(STATE, Numbered, objective.state)
}

pub(super) fn unpack(row: &Row) -> Option<Objective> {
    let kind = match row.kind()? {
        RowKind::Survive => ObjectiveKind::Survive {
            until_tick: row.get(TASK, Whole),
            casualty: row.get(LOOK, PlusOne(Numbered)),
        },
        RowKind::KeepHouses => ObjectiveKind::KeepHouses { needed: row.get(TASK, Whole) },
        _ => return None,
    };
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
