//! The state of the soil: how much water lies on and in each wet cell, and any tracks in its mud.

use std::collections::BTreeMap;

use bevy::prelude::*;
use serde::Serialize;

use crate::fire::Cell;
use crate::frame::{Imprint, SoilMap};
use crate::position::WorldPosition;

/// The water moves in every tenth tick, half-way between two steps of the fire.
pub(super) const TICKS_PER_STEP: u64 = crate::sim::TICKS_PER_STEP as u64;
/// Depths are in tenths of a millimetre. Soil that has taken up this much is mud.
pub(super) const MUDDY: u16 = 60;
/// The share of a person's speed that mud takes.
pub const MUD_HINDRANCE: f32 = 0.45;

#[derive(Clone, Copy, Default)]
pub(super) struct WetCell {
    /// Lying on it, and soaked into it.
    pub water: u32,
    pub soaked: u16,
    pub track: Option<(Imprint, u8)>,
}

#[derive(Resource, Clone, Default, Serialize)]
pub struct Soil {
    #[serde(skip)]
    pub(super) cells: BTreeMap<Cell, WetCell>,
    #[serde(skip)]
    pub map: SoilMap,
    /// Of the cells, as the last step left them.
    pub(super) hash: u64,
}

impl Soil {
    pub fn pour(&mut self, cell: Cell, depth: u16) {
        self.cells.entry(cell).or_default().water += u32::from(depth);
    }

    pub fn is_mud(&self, at: WorldPosition) -> bool {
        self.cells.get(&Cell::containing(at)).is_some_and(|wet| wet.soaked >= MUDDY)
    }

    /// Leaves a mark along `heading`, if it is in mud. A rut outlasts footprints.
    pub fn tread(&mut self, at: WorldPosition, track: Imprint, heading: Vec2) {
        if let Some(wet) =
            self.cells.get_mut(&Cell::containing(at)).filter(|wet| wet.soaked >= MUDDY)
        {
            let eighths = (ops::atan2(heading.y, heading.x) / std::f32::consts::FRAC_PI_4)
                .round()
                .rem_euclid(4.0) as u8;
            wet.track = wet.track.filter(|(known, _)| *known > track).or(Some((track, eighths)));
        }
    }
}
