//! The standard fuel models: Anderson's 13 (1982), and Scott and Burgan's 40 (2005).
//!
//! A fuel model describes a kind of vegetation, such as short grass or timber litter, by the few
//! figures that Rothermel's model needs. Fuel maps give one to each cell, by its code.

use std::num::NonZeroU8;

/// One of the 53 standard descriptions of wild fuel, known by the code that LANDFIRE gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(alias("FBFM13", "FBFM40", "LANDFIRE"))]
pub struct FuelModel(NonZeroU8);

/// A model's published figures, in their published units.
pub(super) struct FuelBed {
    /// Dead fuel of 1, 10 and 100 hours, then live herbs and live wood.
    pub tons_per_acre: [f32; 5],
    /// Surface over volume, per foot: of the 1-hour fuel, the herbs and the live wood.
    pub surface_to_volume: [u16; 3],
    pub depth_feet: f32,
    /// Dead fuel that is this wet does not burn.
    pub extinction_percent: u8,
    pub btu_per_pound: u16,
    /// Whether its herbs die as they dry.
    pub cures: bool,
}

impl FuelBed {
    /// The share of its weight that is sticks, logs and live wood.
    pub fn woody_share(&self) -> f32 {
        let [twigs, sticks, logs, herbs, wood] = self.tons_per_acre;
        (sticks + logs + wood) / (twigs + sticks + logs + herbs + wood)
    }
}

impl FuelModel {
    /// The model with this code. Codes 91 to 99 stand for land that does not burn, and have none.
    pub fn from_code(code: u8) -> Option<Self> {
        TABLE.binary_search_by_key(&code, |row| row.0).ok().map(Self::at)
    }

    /// Every model, in order of code.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..TABLE.len()).map(Self::at)
    }

    /// It counts from one, so that a cell with no fuel takes no more room.
    fn at(index: usize) -> Self {
        Self(NonZeroU8::MIN.saturating_add(index as u8))
    }

    /// From 1 to 13, or from 101 to 204.
    pub fn code(self) -> u8 {
        TABLE[self.index()].0
    }

    /// Its place in [`all`](Self::all).
    pub(super) fn index(self) -> usize {
        usize::from(self.0.get() - 1)
    }

    pub(super) fn bed(self) -> FuelBed {
        let (code, tons_per_acre, surface_to_volume, depth_feet, extinction_percent, btu_per_pound) =
            TABLE[self.index()];
        let cures = code > 100;
        FuelBed {
            tons_per_acre,
            surface_to_volume,
            depth_feet,
            extinction_percent,
            btu_per_pound,
            cures,
        }
    }
}

/// A code, and then the fields of [`FuelBed`].
type Row = (u8, [f32; 5], [u16; 3], f32, u8, u16);

const TABLE: [Row; 53] = [
    (1, [0.74, 0.0, 0.0, 0.0, 0.0], [3500, 0, 0], 1.0, 12, 8000),
    (2, [2.0, 1.0, 0.5, 0.5, 0.0], [3000, 1500, 0], 1.0, 15, 8000),
    (3, [3.01, 0.0, 0.0, 0.0, 0.0], [1500, 0, 0], 2.5, 25, 8000),
    (4, [5.01, 4.01, 2.0, 0.0, 5.01], [2000, 0, 1500], 6.0, 20, 8000),
    (5, [1.0, 0.5, 0.0, 0.0, 2.0], [2000, 0, 1500], 2.0, 20, 8000),
    (6, [1.5, 2.5, 2.0, 0.0, 0.0], [1750, 0, 0], 2.5, 25, 8000),
    (7, [1.13, 1.87, 1.5, 0.0, 0.37], [1750, 0, 1550], 2.5, 40, 8000),
    (8, [1.5, 1.0, 2.5, 0.0, 0.0], [2000, 0, 0], 0.2, 30, 8000),
    (9, [2.92, 0.41, 0.15, 0.0, 0.0], [2500, 0, 0], 0.2, 25, 8000),
    (10, [3.01, 2.0, 5.01, 0.0, 2.0], [2000, 0, 1500], 1.0, 25, 8000),
    (11, [1.5, 4.51, 5.51, 0.0, 0.0], [1500, 0, 0], 1.0, 15, 8000),
    (12, [4.01, 14.03, 16.53, 0.0, 0.0], [1500, 0, 0], 2.3, 20, 8000),
    (13, [7.01, 23.04, 28.05, 0.0, 0.0], [1500, 0, 0], 3.0, 25, 8000),
    (101, [0.1, 0.0, 0.0, 0.3, 0.0], [2200, 2000, 0], 0.4, 15, 8000),
    (102, [0.1, 0.0, 0.0, 1.0, 0.0], [2000, 1800, 0], 1.0, 15, 8000),
    (103, [0.1, 0.4, 0.0, 1.5, 0.0], [1500, 1300, 0], 2.0, 30, 8000),
    (104, [0.25, 0.0, 0.0, 1.9, 0.0], [2000, 1800, 0], 2.0, 15, 8000),
    (105, [0.4, 0.0, 0.0, 2.5, 0.0], [1800, 1600, 0], 1.5, 40, 8000),
    (106, [0.1, 0.0, 0.0, 3.4, 0.0], [2200, 2000, 0], 1.5, 40, 9000),
    (107, [1.0, 0.0, 0.0, 5.4, 0.0], [2000, 1800, 0], 3.0, 15, 8000),
    (108, [0.5, 1.0, 0.0, 7.3, 0.0], [1500, 1300, 0], 4.0, 30, 8000),
    (109, [1.0, 1.0, 0.0, 9.0, 0.0], [1800, 1600, 0], 5.0, 40, 8000),
    (121, [0.2, 0.0, 0.0, 0.5, 0.65], [2000, 1800, 1800], 0.9, 15, 8000),
    (122, [0.5, 0.5, 0.0, 0.6, 1.0], [2000, 1800, 1800], 1.5, 15, 8000),
    (123, [0.3, 0.25, 0.0, 1.45, 1.25], [1800, 1600, 1600], 1.8, 40, 8000),
    (124, [1.9, 0.3, 0.1, 3.4, 7.1], [1800, 1600, 1600], 2.1, 40, 8000),
    (141, [0.25, 0.25, 0.0, 0.15, 1.3], [2000, 1800, 1600], 1.0, 15, 8000),
    (142, [1.35, 2.4, 0.75, 0.0, 3.85], [2000, 0, 1600], 1.0, 15, 8000),
    (143, [0.45, 3.0, 0.0, 0.0, 6.2], [1600, 0, 1400], 2.4, 40, 8000),
    (144, [0.85, 1.15, 0.2, 0.0, 2.55], [2000, 0, 1600], 3.0, 30, 8000),
    (145, [3.6, 2.1, 0.0, 0.0, 2.9], [750, 0, 1600], 6.0, 15, 8000),
    (146, [2.9, 1.45, 0.0, 0.0, 1.4], [750, 0, 1600], 2.0, 30, 8000),
    (147, [3.5, 5.3, 2.2, 0.0, 3.4], [750, 0, 1600], 6.0, 15, 8000),
    (148, [2.05, 3.4, 0.85, 0.0, 4.35], [750, 0, 1600], 3.0, 40, 8000),
    (149, [4.5, 2.45, 0.0, 1.55, 7.0], [750, 1800, 1500], 4.4, 40, 8000),
    (161, [0.2, 0.9, 1.5, 0.2, 0.9], [2000, 1800, 1600], 0.6, 20, 8000),
    (162, [0.95, 1.8, 1.25, 0.0, 0.2], [2000, 0, 1600], 1.0, 30, 8000),
    (163, [1.1, 0.15, 0.25, 0.65, 1.1], [1800, 1600, 1400], 1.3, 30, 8000),
    (164, [4.5, 0.0, 0.0, 0.0, 2.0], [2300, 0, 2000], 0.5, 12, 8000),
    (165, [4.0, 4.0, 3.0, 0.0, 3.0], [1500, 0, 750], 1.0, 25, 8000),
    (181, [1.0, 2.2, 3.6, 0.0, 0.0], [2000, 0, 0], 0.2, 30, 8000),
    (182, [1.4, 2.3, 2.2, 0.0, 0.0], [2000, 0, 0], 0.2, 25, 8000),
    (183, [0.5, 2.2, 2.8, 0.0, 0.0], [2000, 0, 0], 0.3, 20, 8000),
    (184, [0.5, 1.5, 4.2, 0.0, 0.0], [2000, 0, 0], 0.4, 25, 8000),
    (185, [1.15, 2.5, 4.4, 0.0, 0.0], [2000, 0, 0], 0.6, 25, 8000),
    (186, [2.4, 1.2, 1.2, 0.0, 0.0], [2000, 0, 0], 0.3, 25, 8000),
    (187, [0.3, 1.4, 8.1, 0.0, 0.0], [2000, 0, 0], 0.4, 25, 8000),
    (188, [5.8, 1.4, 1.1, 0.0, 0.0], [1800, 0, 0], 0.3, 35, 8000),
    (189, [6.65, 3.3, 4.15, 0.0, 0.0], [1800, 0, 0], 0.6, 35, 8000),
    (201, [1.5, 3.0, 11.0, 0.0, 0.0], [2000, 0, 0], 1.0, 25, 8000),
    (202, [4.5, 4.25, 4.0, 0.0, 0.0], [2000, 0, 0], 1.0, 25, 8000),
    (203, [5.5, 2.75, 3.0, 0.0, 0.0], [2000, 0, 0], 1.2, 25, 8000),
    (204, [5.25, 3.5, 5.25, 0.0, 0.0], [2000, 0, 0], 2.7, 25, 8000),
];
