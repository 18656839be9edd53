//! Rothermel's surface fire model (1972), with Albini's changes: the rate of spread of one fuel.
//!
//! The rate is the heat that the flaming front sends forward, over the heat that it takes to bring
//! the fuel ahead to ignition. Both depend on how fine, how tightly packed and how moist the fuel
//! is. Wind and slope then multiply that rate. The constants are for feet, pounds, minutes and Btu.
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
/// The surface-to-volume ratio of 10-hour and 100-hour fuel, per foot.
const STICK_SAV: [f32; 2] = [109.0, 30.0];
/// Fuel is weighted in size classes, which begin at these surface-to-volume ratios.
const SIZE_CLASSES: [f32; 5] = [16.0, 48.0, 96.0, 192.0, 1200.0];

/// Fuel of one size.
#[derive(Clone, Copy)]
struct Particle {
    /// Dry weight, in pounds per square foot.
    load: f32,
    /// The surface-area-to-volume ratio, per foot. Fine fuel has a high one, and lights easily.
    sav: f32,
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

/// All of the dead fuel, or all of the live.
struct Category {
    particles: Vec<Particle>,
}

impl Category {
    fn new(particles: impl IntoIterator<Item = Particle>) -> Self {
        Self { particles: particles.into_iter().filter(|fuel| fuel.load > 0.0).collect() }
    }

    fn sum(&self, of: impl Fn(Particle) -> f32) -> f32 {
        self.particles.iter().copied().map(of).sum()
    }

    fn surface(&self) -> f32 {
        self.sum(|fuel| fuel.load * fuel.sav)
    }

    /// The load that counts, with each part weighted by the surface of its class.
    fn net_load(&self) -> f32 {
        let class = |fuel: Particle| SIZE_CLASSES.partition_point(|least| *least <= fuel.sav);
        let surface_like = |one: Particle| {
            self.sum(|fuel| fuel.load * fuel.sav * f32::from(class(fuel) == class(one)))
        };
        self.sum(|fuel| fuel.load * surface_like(fuel) / self.surface()) * (1.0 - MINERALS)
    }

    /// The moisture damping coefficient, from 1 for dry fuel to 0 at the moisture of extinction.
    fn damping(&self, extinction: f32) -> f32 {
        let moisture = self.sum(|fuel| fuel.moisture * fuel.load * fuel.sav / self.surface());
        match moisture / extinction {
            1.0.. => 0.0,
            wet => 1.0 + wet * (-2.59 + wet * (5.11 - 3.52 * wet)),
        }
    }
}

/// How a fuel burns at one moisture. The head's rate of spread is that of a calm on level ground,
/// times one plus the wind factor and the slope factor.
pub(super) struct SurfaceFire {
    pub calm_metres_per_second: f32,
    /// Times a rate of spread, this is Byram's intensity.
    pub kilojoules_per_square_metre: f32,
    /// The slope factor, over the square of its tangent.
    pub slope_factor: f32,
    /// More wind than this makes the fire no faster.
    pub max_wind_metres_per_second: f32,
    /// The wind factor is this scale times the wind to this power.
    wind_scale: f32,
    wind_power: f32,
}

impl SurfaceFire {
    /// It is `None` where the dead fuel is too wet to burn.
    pub fn new(bed: &FuelBed, moisture: Moisture) -> Option<Self> {
        let extinction = f32::from(bed.extinction_percent) / 100.0;
        if moisture.dead >= extinction {
            return None;
        }
        let loads = bed.tons_per_acre.map(|tons| tons * POUNDS_PER_SQUARE_FOOT_IN_A_TON_PER_ACRE);
        let ([twigs, sticks, logs, herbs, wood], sav) =
            (loads, bed.surface_to_volume.map(f32::from));
        // Herbs are all green at 120%, and all dead at 30%.
        let cured =
            ((1.2 - moisture.herbaceous) / 0.9).clamp(0.0, 1.0) * f32::from(bed.cures) * herbs;
        let dead = [(twigs, sav[0]), (sticks, STICK_SAV[0]), (logs, STICK_SAV[1]), (cured, sav[1])];
        let dead =
            Category::new(dead.map(|(load, sav)| Particle { load, sav, moisture: moisture.dead }));
        let live = Category::new([
            Particle { load: herbs - cured, sav: sav[1], moisture: moisture.herbaceous },
            Particle { load: wood, sav: sav[2], moisture: moisture.woody },
        ]);
        let mean = |of: &dyn Fn(Particle) -> f32| {
            let sums = [&dead, &live].map(|all| all.sum(|fuel| of(fuel) * fuel.load * fuel.sav));
            (sums[0] + sums[1]) / (dead.surface() + live.surface())
        };

        let sav = mean(&|fuel| fuel.sav);
        let density = loads.iter().sum::<f32>() / bed.depth_feet;
        let packing = density / POUNDS_PER_CUBIC_FOOT;
        let relative_packing = packing / (3.348 * powf(sav, -0.8189));
        let max_reaction_velocity = 1.0 / (495.0 * powf(sav, -1.5) + 0.0594);
        let sharpness = 133.0 * powf(sav, -0.7913);
        let reaction_velocity =
            max_reaction_velocity * powf(relative_packing * exp(1.0 - relative_packing), sharpness);

        // Live fuel goes on burning at a higher moisture if there is much fine dead fuel to dry it.
        let fine_dead = dead.sum(|fuel| fuel.load * exp(-138.0 / fuel.sav));
        let fine_live = live.sum(|fuel| fuel.load * exp(-500.0 / fuel.sav)).max(1e-9);
        let live_extinction = (2.9 * fine_dead / fine_live * (1.0 - moisture.dead / extinction)
            - 0.226)
            .max(extinction);
        let burning = dead.net_load() * dead.damping(extinction)
            + live.net_load() * live.damping(live_extinction);
        let mineral_damping = 0.174 * powf(ACTIVE_MINERALS, -0.19);
        let intensity =
            reaction_velocity * burning * f32::from(bed.btu_per_pound) * mineral_damping;

        let propagating_flux =
            exp((0.792 + 0.681 * sav.sqrt()) * (packing + 0.1)) / (192.0 + 0.2595 * sav);
        let heat_of_preignition =
            mean(&|fuel| exp(-138.0 / fuel.sav) * (250.0 + 1116.0 * fuel.moisture));
        let feet_per_minute = intensity * propagating_flux / (density * heat_of_preignition);
        let flaming_minutes = 384.0 / sav;
        Some(Self {
            calm_metres_per_second: feet_per_minute / FEET_PER_MINUTE_IN_A_METRE_PER_SECOND,
            kilojoules_per_square_metre: intensity
                * flaming_minutes
                * KILOJOULES_PER_SQUARE_METRE_IN_A_BTU_PER_SQUARE_FOOT,
            slope_factor: 5.275 * powf(packing, -0.3),
            max_wind_metres_per_second: 0.9 * intensity / FEET_PER_MINUTE_IN_A_METRE_PER_SECOND,
            wind_scale: 7.47
                * exp(-0.133 * powf(sav, 0.55))
                * powf(relative_packing, -0.715 * exp(-3.59e-4 * sav)),
            wind_power: 0.02526 * powf(sav, 0.54),
        })
    }

    pub fn wind_factor(&self, metres_per_second: f32) -> f32 {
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
