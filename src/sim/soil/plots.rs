//! The cells that are wet.

use std::collections::BTreeMap;

use bevy::prelude::*;
use serde::Serialize;

use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::sim::{SoilMap, Track, wildfire};

/// The water moves in every tenth tick, half-way between two steps of the fire.
pub(super) const TICKS_PER_STEP: u64 = wildfire::TICKS_PER_STEP as u64;
/// Depths are in tenths of a millimetre. Soil that has taken up this much is mud.
pub(super) const MUDDY: u16 = 60;
/// The share of a person's speed that mud takes.
pub const MUD_HINDRANCE: f32 = 0.45;

#[derive(Clone, Copy, Default)]
pub(super) struct Plot {
    /// Lying on it, and soaked into it.
    pub water: u32,
    pub soaked: u16,
    pub track: Option<(Track, u8)>,
}

#[derive(Resource, Clone, Default, Serialize)]
pub struct Soil {
    #[serde(skip)]
    pub(super) plots: BTreeMap<Cell, Plot>,
    #[serde(skip)]
    pub map: SoilMap,
    /// Of the plots, as the last step left them.
    pub(super) hash: u64,
}

impl Soil {
    pub fn pour(&mut self, cell: Cell, depth: u16) {
        self.plots.entry(cell).or_default().water += u32::from(depth);
    }

    pub fn is_mud(&self, at: WorldPosition) -> bool {
        self.plots.get(&Cell::containing(at)).is_some_and(|plot| plot.soaked >= MUDDY)
    }

    /// Leaves a mark along `heading`, if it is in mud. A rut outlasts footprints.
    pub fn tread(&mut self, at: WorldPosition, track: Track, heading: Vec2) {
        if let Some(plot) =
            self.plots.get_mut(&Cell::containing(at)).filter(|plot| plot.soaked >= MUDDY)
        {
            let eighths = (ops::atan2(heading.y, heading.x) / std::f32::consts::FRAC_PI_4)
                .round()
                .rem_euclid(4.0) as u8;
            plot.track = plot.track.filter(|(known, _)| *known > track).or(Some((track, eighths)));
        }
    }
}
