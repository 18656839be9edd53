//! Rothermel's surface fire model (1972), with Albini's changes. Its constants are for feet, pounds,
//! minutes and Btu.
//!
//! It works in floats, so no step runs it: its results are rounded once, when the conditions are set.

use bevy::math::ops::{exp, powf};

use super::fuel_model::FuelBed;

const POUNDS_PER_SQUARE_FOOT_IN_A_TON_PER_ACRE: f32 = 2000.0 / 43_560.0;
const FEET_PER_MINUTE_IN_A_METRE_PER_SECOND: f32 = 60.0 / 0.3048;
const KILOJOULES_PER_SQUARE_METRE_IN_A_BTU_PER_SQUARE_FOOT: f32 = 11.3565;
/// Every standard model has these: the density of its fuel, its minerals, and those that are not silica.
const POUNDS_PER_CUBIC_FOOT: f32 = 32.0;
const MINERALS: f32 = 0.0555;
const ACTIVE_MINERALS: f32 = 0.01;
/// The fineness of 10-hour and 100-hour fuel.
const STICKS: [f32; 2] = [109.0, 30.0];
/// Fuel is weighted in classes of fineness, which begin at these.
const CLASSES: [f32; 5] = [16.0, 48.0, 96.0, 192.0, 1200.0];

/// Fuel of one fineness.
#[derive(Clone, Copy)]
struct Part {
    load: f32,
    fineness: f32,
    /// Water over dry weight.
    moisture: f32,
}

/// The water in each kind of fuel, over its dry weight.
#[derive(Clone, Copy)]
pub(super) struct Moisture {
    pub dead: f32,
    pub herbaceous: f32,
    pub woody: f32,
}

/// The dead fuel, or the live.
struct Category {
    parts: Vec<Part>,
}

impl Category {
    fn new(parts: impl IntoIterator<Item = Part>) -> Self {
        Self { parts: parts.into_iter().filter(|part| part.load > 0.0).collect() }
    }

    fn sum(&self, of: impl Fn(Part) -> f32) -> f32 {
        self.parts.iter().copied().map(of).sum()
    }

    fn surface(&self) -> f32 {
        self.sum(|part| part.load * part.fineness)
    }

    /// The load that counts, with each part weighted by the surface of its class.
    fn net_load(&self) -> f32 {
        let class = |part: Part| CLASSES.partition_point(|least| *least <= part.fineness);
        let surface_like = |one: Part| {
            self.sum(|part| part.load * part.fineness * f32::from(class(part) == class(one)))
        };
        self.sum(|part| part.load * surface_like(part) / self.surface()) * (1.0 - MINERALS)
    }

    fn damping(&self, extinction: f32) -> f32 {
        let moisture = self.sum(|part| part.moisture * part.load * part.fineness / self.surface());
        match moisture / extinction {
            1.0.. => 0.0,
            wet => 1.0 + wet * (-2.59 + wet * (5.11 - 3.52 * wet)),
        }
    }
}

/// How a fuel burns at one moisture. Wind and slope each add a *push*, and the head's rate is that
/// of a calm times one plus the push.
pub(super) struct Surface {
    pub calm_metres_per_second: f32,
    /// Times a rate of spread, this is Byram's intensity.
    pub kilojoules_per_square_metre: f32,
    /// The push of a slope, over the square of its tangent.
    pub slope_push: f32,
    /// More wind than this makes the fire no faster.
    pub max_wind_metres_per_second: f32,
    wind_scale: f32,
    wind_power: f32,
}

impl Surface {
    /// It is `None` where the dead fuel is too wet to burn.
    pub fn new(bed: &FuelBed, moisture: Moisture) -> Option<Self> {
        let extinction = f32::from(bed.extinction_percent) / 100.0;
        if moisture.dead >= extinction {
            return None;
        }
        let loads = bed.tons_per_acre.map(|tons| tons * POUNDS_PER_SQUARE_FOOT_IN_A_TON_PER_ACRE);
        let ([twigs, sticks, logs, herbs, wood], fineness) = (loads, bed.fineness.map(f32::from));
        // Herbs are all green at 120%, and all dead at 30%.
        let cured =
            ((1.2 - moisture.herbaceous) / 0.9).clamp(0.0, 1.0) * f32::from(bed.cures) * herbs;
        let dead =
            [(twigs, fineness[0]), (sticks, STICKS[0]), (logs, STICKS[1]), (cured, fineness[1])];
        let dead = Category::new(dead.map(|(load, fineness)| Part {
            load,
            fineness,
            moisture: moisture.dead,
        }));
        let live = Category::new([
            Part { load: herbs - cured, fineness: fineness[1], moisture: moisture.herbaceous },
            Part { load: wood, fineness: fineness[2], moisture: moisture.woody },
        ]);
        let mean = |of: &dyn Fn(Part) -> f32| {
            let sums =
                [&dead, &live].map(|all| all.sum(|part| of(part) * part.load * part.fineness));
            (sums[0] + sums[1]) / (dead.surface() + live.surface())
        };

        let fineness = mean(&|part| part.fineness);
        let density = loads.iter().sum::<f32>() / bed.depth_feet;
        let packing = density / POUNDS_PER_CUBIC_FOOT;
        let over_best_packing = packing / (3.348 * powf(fineness, -0.8189));
        let fastest_reaction = 1.0 / (495.0 * powf(fineness, -1.5) + 0.0594);
        let sharpness = 133.0 * powf(fineness, -0.7913);
        let reaction =
            fastest_reaction * powf(over_best_packing * exp(1.0 - over_best_packing), sharpness);

        let fine_dead = dead.sum(|part| part.load * exp(-138.0 / part.fineness));
        let fine_live = live.sum(|part| part.load * exp(-500.0 / part.fineness)).max(1e-9);
        let live_extinction = (2.9 * fine_dead / fine_live * (1.0 - moisture.dead / extinction)
            - 0.226)
            .max(extinction);
        let burning = dead.net_load() * dead.damping(extinction)
            + live.net_load() * live.damping(live_extinction);
        let mineral_damping = 0.174 * powf(ACTIVE_MINERALS, -0.19);
        let intensity = reaction * burning * f32::from(bed.btu_per_pound) * mineral_damping;

        let forward_share =
            exp((0.792 + 0.681 * fineness.sqrt()) * (packing + 0.1)) / (192.0 + 0.2595 * fineness);
        let heat_to_light =
            mean(&|part| exp(-138.0 / part.fineness) * (250.0 + 1116.0 * part.moisture));
        let feet_per_minute = intensity * forward_share / (density * heat_to_light);
        let flaming_minutes = 384.0 / fineness;
        Some(Self {
            calm_metres_per_second: feet_per_minute / FEET_PER_MINUTE_IN_A_METRE_PER_SECOND,
            kilojoules_per_square_metre: intensity
                * flaming_minutes
                * KILOJOULES_PER_SQUARE_METRE_IN_A_BTU_PER_SQUARE_FOOT,
            slope_push: 5.275 * powf(packing, -0.3),
            max_wind_metres_per_second: 0.9 * intensity / FEET_PER_MINUTE_IN_A_METRE_PER_SECOND,
            wind_scale: 7.47
                * exp(-0.133 * powf(fineness, 0.55))
                * powf(over_best_packing, -0.715 * exp(-3.59e-4 * fineness)),
            wind_power: 0.02526 * powf(fineness, 0.54),
        })
    }

    pub fn wind_push(&self, metres_per_second: f32) -> f32 {
        self.wind_scale
            * powf(metres_per_second * FEET_PER_MINUTE_IN_A_METRE_PER_SECOND, self.wind_power)
    }
}

/// Anderson's ratio (1983), which his data take no further than 8.
pub(super) fn length_to_breadth(wind_metres_per_second: f32) -> f32 {
    let wind = wind_metres_per_second;
    (0.936 * exp(0.2566 * wind) + 0.461 * exp(-0.1548 * wind) - 0.397).clamp(1.0, 8.0)
}

/// The intensity that gives flames of this length, by Byram's law (1959).
pub(super) fn kilowatts_per_metre(flame_metres: f32) -> f32 {
    powf(flame_metres / 0.0775, 1.0 / 0.46)
}
