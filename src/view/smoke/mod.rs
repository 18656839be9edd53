//! Columns of smoke over the fire.

use bevy::prelude::*;

use super::flames::{ORANGE, VisibleFires};
use super::particles::{Emitter, life, scatter};
use super::{Effect, Graphics, ViewSystems};

const PUFFS: u8 = 7;
const PUFF_SECONDS: f64 = 11.0;

pub(super) fn plugin(app: &mut App) {
    let is_on = |graphics: Res<Graphics>| graphics.has(Effect::Smoke);
    app.add_systems(Update, emit_plumes.run_if(is_on).in_set(ViewSystems::Effects));
}

/// Only some blocks smoke, each in a column of evenly spaced puffs.
fn emit_plumes(mut out: Emitter, fires: Res<VisibleFires>) {
    let (sixteenths, clearance, opacity) = out.graphics.either((2, 3.5, 0.6), (5, 1.5, 0.45));
    let smoking = fires.blocks.iter().filter(|block| block.stream.to_bits() % 16 < sixteenths);
    for (block, puff) in smoking.flat_map(|block| (0..PUFFS).map(move |puff| (block, puff))) {
        let seconds = out.view.fire_seconds() + PUFF_SECONDS * f64::from(puff) / f64::from(PUFFS);
        let (age, mut rng) = life(block.stream, seconds, PUFF_SECONDS);
        rng.seek(u64::from(puff) * 3);
        let stray = scatter(&mut rng) * (0.5 + 4.0 * age);
        let rise = Vec3::Y * (3.0 + 32.0 * age) + out.view.wind * 5.0 * age * age + stray;
        let (position, radius) = (out.view.eye.to(block.centre) + rise, 3.5 + 11.0 * age);
        // One that would fill the screen thins to nothing, which also spares the fill rate.
        let clear_of_eye = (position.length() / radius - clearance).clamp(0.0, 1.0);
        let thickness = block.strength / (block.strength + 10.0);
        let cover = thickness * (age * 8.0).min(1.0) * (1.0 - age * age) * clear_of_eye;
        let color = out.smoke_color() * (0.5 + age) + ORANGE * 0.1 * (1.0 - age).powi(4);
        if cover > 0.03 {
            out.puff(position, radius, 1.0, color.extend(1.0) * cover * opacity);
        }
    }
}
