//! Turns sources of smoke into puffs: balls that rise, grow, drift with the wind and fade.
//!
//! Each source has a few puffs at evenly spaced ages. Like a particle, a puff is a function of the clock
//! and a hash, so it sinks again in a rewind. A chunk has low smoke of its own, and each district of
//! chunks shares one tall column and one pall.

use std::collections::BTreeMap;

use bevy::prelude::*;

use super::sources::SmokeSource;
use crate::rng::{HashRng, Stream};
use crate::view::scene::{ViewState, random_offset};
use crate::world::{ChunkKey, corner};

/// The chunks along the side of a district, whose smoke joins into one column.
const DISTRICT_CHUNKS: i64 = 4;
/// A chunk's own low smoke is lost in its district's from this far away.
const LOW_SMOKE_METRES: f32 = 500.0;
/// The share of light that is scattered back by wood smoke, by soot and by steam.
const ALBEDOS: [f32; 3] = [0.6, 0.09, 1.0];

/// A ball whose smoke thins from its middle to nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Puff {
    /// The vector from the eye.
    pub centre: Vec3,
    pub radius: f32,
    /// The optical depth through its middle.
    pub thickness: f32,
    pub albedo: f32,
    /// How brightly the fire lights its underside.
    pub glow: f32,
    /// How far billows break up its outline, from 0 to 1.
    pub roughness: f32,
    /// Its place in the texture of those billows.
    pub pattern: Vec2,
}

impl Puff {
    /// The optical depth from the eye along a direction. `smoke.wgsl` has the same sum.
    pub fn thickness_along(&self, ray: Vec3) -> f32 {
        let centre = self.centre / self.radius;
        let middle = centre.dot(ray);
        let half = (1.0 - centre.length_squared() + middle * middle).max(1e-6).sqrt();
        self.thickness * half.powi(3) * (0.5 + 0.5 * middle / half).clamp(0.0, 1.0)
    }
}

/// One kind of stream of puffs. Its lengths are those at the end of a puff's life, for a source of the usual power.
struct Plume {
    name: &'static str,
    puffs: u8,
    seconds: f32,
    rise_metres: f32,
    /// The wind at its height, as a multiple of that at the ground.
    shear: f32,
    /// The share of its source's spread that a new puff covers, and the metres of radius that it gains.
    width: (f32, f32),
    thickness: f32,
    roughness: f32,
    /// The usual power of a source.
    power: f32,
}

/// The smoke that rises from each chunk.
const LOW_SMOKE: Plume = Plume {
    name: "low smoke",
    puffs: 5,
    seconds: 12.0,
    rise_metres: 36.0,
    shear: 1.0,
    width: (0.55, 13.0),
    thickness: 2.8,
    roughness: 1.0,
    power: 200.0,
};
const COLUMN: Plume = Plume {
    name: "column",
    puffs: 13,
    seconds: 75.0,
    rise_metres: 430.0,
    shear: 1.7,
    width: (0.7, 115.0),
    thickness: 9.0,
    roughness: 1.0,
    power: 900.0,
};
/// Smoke that has cooled, and drifts along the ground.
const PALL: Plume = Plume {
    name: "pall",
    puffs: 4,
    seconds: 110.0,
    rise_metres: 70.0,
    shear: 2.0,
    width: (1.3, 150.0),
    thickness: 0.9,
    roughness: 0.25,
    power: 900.0,
};

impl Plume {
    /// The positions in `source` are from the corner of chunk `key`.
    fn puffs(
        &self,
        view: &ViewState,
        key: ChunkKey,
        source: SmokeSource,
    ) -> impl Iterator<Item = Puff> {
        let stream = Stream::named(self.name).at(key.x, key.z);
        let foot = view.eye.to(corner(key)) + source.centre();
        // It is taken at a fixed place, so that a plume does not swing as its fire moves.
        let wind = view.wind_at(corner(key));
        let size = ops::powf(source.power / self.power, 0.35).min(1.5);
        let fullness = source.power / (source.power + self.power / 6.0);
        let [soot, steam, flame] =
            [source.soot, source.steam, source.flame].map(|sum| sum / source.power);
        let albedo = ALBEDOS[0].lerp(ALBEDOS[1], (1.6 * soot).min(1.0)).lerp(ALBEDOS[2], steam);
        // A young fire's smoke has not got far. The frame has no age for the fire, so it is judged by the area burnt.
        let age_seconds = 1.4 * (view.frame.fire.cells_burnt as f32).sqrt() - 3.0;
        let lives =
            view.fire_seconds() / f64::from(self.seconds) + HashRng::new(0, stream).unit_f64();
        (0..self.puffs).map(move |n| {
            let lives = lives + f64::from(n) / f64::from(self.puffs);
            let (age, mut rng) =
                (lives.fract() as f32, HashRng::new(lives as u64, stream.with(n.into())));
            let way = age * (0.35 + 0.65 * age);
            let rise = self.rise_metres * size * way / (1.0 + wind.length() * age / 9.0);
            let radius = (2.0 + self.width.0 * source.spread() + self.width.1 * size * way)
                * rng.between(0.85, 1.2);
            let stray = random_offset(&mut rng)
                * vec3(1.0, 0.0, 1.0)
                * (0.6 * source.spread() + 0.2 * radius);
            let drift = wind * self.shear * self.seconds * way * size.min(1.0);
            let presence = (3.0 - 3.0 * way * self.seconds / age_seconds.max(1.0)).clamp(0.0, 1.0);
            let height = rise + 0.3 * radius;
            let thickness = self.thickness * fullness * presence * (age * 7.0).min(1.0);
            Puff {
                centre: foot + Vec3::Y * height + drift + stray,
                radius,
                thickness: thickness * (1.0 - age * age) / (1.0 + way),
                albedo: albedo.lerp(ALBEDOS[0], 0.4 * way),
                glow: flame * fullness
                    / (1.0 + (height * height + drift.length_squared()) / (2500.0 * size)),
                roughness: self.roughness,
                pattern: vec2(rng.unit_f32(), rng.unit_f32() - 0.5 * age),
            }
        })
    }
}

/// The puffs of all these sources, from far to near.
pub fn puffs(
    view: &ViewState,
    sources: impl Iterator<Item = (ChunkKey, SmokeSource)>,
) -> Vec<Puff> {
    let (mut puffs, mut districts) = (Vec::new(), BTreeMap::<ChunkKey, SmokeSource>::new());
    for (key, source) in sources {
        let [x, z] = [key.x, key.z].map(|n| n - n.rem_euclid(DISTRICT_CHUNKS));
        let (district, sum) = (ChunkKey { x, z }, districts.entry(ChunkKey { x, z }).or_default());
        *sum = *sum + source.shifted((corner(key) - corner(district)).as_vec3());
        let fade = (4.0 - 4.0 * view.eye.to(corner(key)).xz().length() / LOW_SMOKE_METRES).min(1.0);
        let faded = |puff: Puff| Puff { thickness: puff.thickness * fade, ..puff };
        puffs.extend(LOW_SMOKE.puffs(view, key, source).map(faded));
    }
    for (key, source) in districts {
        puffs.extend([&COLUMN, &PALL].into_iter().flat_map(|plume| plume.puffs(view, key, source)));
    }
    puffs.retain(|puff| puff.thickness > 0.02);
    puffs.sort_by(|a, b| b.centre.length_squared().total_cmp(&a.centre.length_squared()));
    puffs
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::frame::{Burn, Frame, Status};
    use crate::view::smoke::sources::STEAMING;
    use crate::world::Cover;

    const BURNING: u8 = 2;

    /// A thousand cells of one kind, `chunks` east of the eye.
    fn smoke(burn: u8, is_house: bool, wind: Vec3, chunks: i64) -> Vec<Puff> {
        let mut status = Status::default();
        status.fire.cells_burnt = 9000;
        let view = ViewState { frame: Arc::new(Frame { status, ..default() }), wind, ..default() };
        let cell = SmokeSource::cell(Burn(burn), Cover::Grass, is_house, Vec3::ZERO);
        let source = (0..1000).fold(SmokeSource::default(), |sum, _| sum + cell);
        puffs(&view, [(ChunkKey { x: chunks, z: 0 }, source)].into_iter())
    }

    fn top(puffs: &[Puff]) -> Puff {
        *puffs.iter().max_by(|a, b| a.centre.y.total_cmp(&b.centre.y)).unwrap()
    }

    #[test]
    fn a_column_rises_hundreds_of_metres_and_leans_with_the_wind() {
        let [calm, blown] = [0.0, 5.0].map(|speed| top(&smoke(BURNING, false, Vec3::Z * speed, 0)));
        assert!(calm.centre.y > 300.0 && calm.centre.z.abs() < 40.0, "{calm:?}");
        assert!(blown.centre.y < calm.centre.y && blown.centre.z > 300.0, "{blown:?}");
        assert!(top(&smoke(BURNING, false, Vec3::ZERO, 160)).centre.x > 5000.0);
    }

    #[test]
    fn houses_smoke_black_and_grass_pale_and_water_white() {
        let albedo = |burn, is_house| top(&smoke(burn, is_house, Vec3::ZERO, 0)).albedo;
        let [house, grass, steam] =
            [albedo(BURNING, true), albedo(BURNING, false), albedo(STEAMING.0, false)];
        assert!(house < 0.3 && grass > 0.5 && steam > 0.8, "{house} {grass} {steam}");
    }

    #[test]
    fn from_its_middle_a_puff_is_half_as_thick() {
        let puff = |centre| Puff {
            centre,
            radius: 10.0,
            thickness: 2.0,
            ..top(&smoke(BURNING, false, Vec3::ZERO, 0))
        };
        let along = [50.0, 0.0, -50.0].map(|x| puff(Vec3::X * x).thickness_along(Vec3::X));
        assert_eq!(along, [2.0, 1.0, 0.0]);
    }
}
