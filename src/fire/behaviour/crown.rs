//! Crown fire: when a surface fire climbs into the trees, and how fast it then runs.
//!
//! By Van Wagner (1977), the crowns catch where the surface fire is intense enough to dry and light
//! their lowest branches. By Cruz, Alexander and Wakimoto (2005), the fire then has a rate that
//! depends on the open wind, the dead fuel's moisture and the canopy's bulk density. If that rate
//! feeds it 3 kg of crown a minute for each square metre of its face, it is an *active* crown fire.
//! Otherwise it is *passive*: trees torch one by one, and it is slower.

use std::array::from_fn;

use bevy::math::ops::{exp, powf};

use super::conditions::Conditions;
use super::fixed_point::{ONE, fixed, interpolate};
use super::flames::FireType;
use super::wind_adjustment::AT_20_FEET;

/// Fire cannot pass from tree to tree unless they cover more of the ground than this.
const OPEN_COVER_PERCENT: u8 = 40;
/// The table by wind has this many entries for each multiple of the forecast's wind.
const STEPS_PER_WIND: usize = 16;
/// A slope and a ridge together never multiply the wind by more.
const MAX_WINDS: usize = 6;
/// The table of a passive fire's share of the active rate has this many steps.
const PASSIVE_STEPS: usize = 32;
/// The critical rate of 3 kg/m² a minute, in micrometres a second times hundredths of a kg/m³.
const CRITICAL_FLOW: i64 = 5_000_000;
const KILOMETRES_PER_HOUR: f32 = 3.6;
const MILES_PER_HOUR: f32 = 2.236_936;

/// The part of a canopy that can burn. The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CrownFuel {
    /// The height of the lowest live branches.
    pub base_decimetres: u8,
    /// From those to the top.
    pub depth_half_metres: u8,
    /// In hundredths of a kg/m³.
    pub bulk_density: u8,
}

impl CrownFuel {
    pub fn new(cover_percent: u8, height_metres: f32, base_metres: f32, bulk_density: f32) -> Self {
        let fuel = Self {
            base_decimetres: (base_metres * 10.0).round() as u8,
            depth_half_metres: ((height_metres - base_metres) * 2.0).round() as u8,
            bulk_density: (bulk_density * 100.0).round() as u8,
        };
        if cover_percent > OPEN_COVER_PERCENT { fuel } else { Self::default() }
    }

    /// The heat that it gives as it burns. Foliage holds 18.6 MJ/kg, as the standard fuel models do.
    pub(super) fn kilojoules_per_square_metre(self) -> i64 {
        i64::from(self.depth_half_metres) * i64::from(self.bulk_density) * 18_600 / 200
    }
}

/// The head of a crown fire.
pub(super) struct CrownHead {
    pub fire_type: FireType,
    pub micrometres_per_second: i64,
    /// In steps of [`ONE`].
    pub length_to_breadth: i64,
}

/// The parts of both models that depend on the weather, as integers.
pub(super) struct CrownRates {
    /// The heat that lights a kilogram of foliage.
    ignition_kilojoules: i64,
    /// The active rate in micrometres a second, at a bulk density of 1 kg/m³.
    by_wind: [i64; STEPS_PER_WIND * MAX_WINDS + 1],
    /// What each bulk density multiplies that by.
    by_density: [i64; 256],
    passive_shares: [i64; PASSIVE_STEPS + 1],
    /// What the forecast's wind adds to the length over the breadth, by Rothermel (1991).
    elongation: i64,
}

impl CrownRates {
    pub fn new(conditions: Conditions) -> Self {
        let wind = conditions.wind.velocity().length();
        let damping = exp(-17.0 * conditions.moisture().dead);
        let active = |step: usize| {
            let open_wind = wind * KILOMETRES_PER_HOUR * step as f32 / STEPS_PER_WIND as f32;
            (11.02 * powf(open_wind, 0.9) * damping / 60e-6) as i64
        };
        Self {
            ignition_kilojoules: 460 + 26 * i64::from(conditions.foliar_moisture_permille) / 10,
            by_wind: from_fn(active),
            by_density: from_fn(|hundredths| fixed(powf(hundredths as f32 / 100.0, 0.19))),
            passive_shares: from_fn(|step| fixed(exp(-(step as f32) / PASSIVE_STEPS as f32))),
            elongation: fixed(0.125 * wind * AT_20_FEET * MILES_PER_HOUR),
        }
    }

    /// The intensity of the surface fire at which the crowns catch. It is `None` where there are none.
    pub fn critical_watts_per_metre(&self, fuel: CrownFuel) -> Option<i64> {
        // In kW/m it is a hundredth of the base height times the heat of ignition, to the power 1.5.
        let thousandths = i64::from(fuel.base_decimetres) * self.ignition_kilojoules;
        (fuel.bulk_density > 0).then(|| thousandths * (thousandths * 1000).isqrt() / 1000)
    }

    /// `wind_share` is the wind along the ground here, over the forecast's, in steps of [`ONE`].
    pub fn head(&self, fuel: CrownFuel, wind_share: i64) -> CrownHead {
        let active = interpolate(&self.by_wind, wind_share * STEPS_PER_WIND as i64)
            * self.by_density[usize::from(fuel.bulk_density)]
            / ONE;
        let over_critical = active * i64::from(fuel.bulk_density) * ONE / CRITICAL_FLOW;
        let (fire_type, share) = match over_critical > ONE {
            true => (FireType::ActiveCrown, ONE),
            false => (
                FireType::PassiveCrown,
                interpolate(&self.passive_shares, over_critical * PASSIVE_STEPS as i64),
            ),
        };
        CrownHead {
            fire_type,
            micrometres_per_second: (active * share / ONE).max(1),
            length_to_breadth: (ONE + self.elongation * wind_share / ONE).min(8 * ONE),
        }
    }
}
