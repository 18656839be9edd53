//! A row: the integer fields of one actor, or of anything else in a frame that has an id.

use strum::FromRepr;

use super::encodings::Encoding;
use super::layouts::{Layout, RowFields};

/// The fields that most kinds of row share.
pub(super) const POSITION: usize = 1;
pub(super) const ROTATION: usize = 4;
pub(super) const STATE: usize = 8;
pub(super) const GROWTH: usize = 9;
pub(super) const STRIDE: usize = 10;
pub(super) const LOOK: usize = 25;
pub(super) const TASK: usize = 26;

/// Sessions store these by number, so a new one goes at the end.
#[derive(Clone, Copy, PartialEq, FromRepr)]
#[repr(i64)]
pub(super) enum RowKind {
    /// The first three are the props of versions 1 and 2.
    Crate,
    Barrel,
    Pallet,
    Villager,
    Ember,
    Burst,
    Player,
    HoseMass,
    ClothMass,
    Cart,
    Piece,
    Stump,
    Echo,
    Waypoint,
    Prop,
    Objective,
    Unit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Row {
    pub id: i64,
    pub fields: RowFields,
}

impl Row {
    pub(super) fn new(id: i64, kind: RowKind) -> Self {
        let mut row = Self { id, ..Self::default() };
        row.fields[0] = kind as i64;
        row
    }

    pub(super) fn of(id: i64, kind: RowKind, part: &impl Layout) -> Self {
        let mut row = Self::new(id, kind);
        part.pack(&mut row.fields);
        row
    }

    pub(super) fn with<T>(mut self, first: usize, encoding: impl Encoding<T>, value: T) -> Self {
        encoding.pack(value, &mut self.fields[first..]);
        self
    }

    pub(super) fn get<T>(&self, first: usize, encoding: impl Encoding<T>) -> T {
        encoding.unpack(&self.fields[first..])
    }

    pub(super) fn kind(&self) -> Option<RowKind> {
        RowKind::from_repr(self.fields[0])
    }
}
