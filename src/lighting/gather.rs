use bevy::math::{FloatExt, Vec3, Vec4};

use super::light::Arrival;
use super::{Sh, ShLight};

/// The most lights that can be wholly real on one object. One more is partly real.
pub const MOST_REAL_LIGHTS: usize = 3;
/// The vectors that one object takes in the shader's buffer.
pub(super) const OBJECT_VECTORS: usize = 7 + 2 * (MOST_REAL_LIGHTS + 1);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct RealLight {
    pub position: Vec3,
    pub direction: Vec3,
    pub color: Vec3,
    pub wrap: f32,
}

/// All the light on one object: harmonics, and a few real lights.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lighting {
    pub(super) sh: Sh,
    /// Those not in use are black.
    pub(super) real: [RealLight; MOST_REAL_LIGHTS + 1],
}

impl Lighting {
    /// Adds `lights`, each with its position, to `sky`, for an object at `centre`.
    ///
    /// The brightest `real_lights` focus lights are real. The next is shared with the harmonics by
    /// where its brightness lies between its two neighbours in rank: wholly real when it equals
    /// the brighter, and not at all when it equals the dimmer. So a swap of ranks changes nothing.
    pub(super) fn gather<'a>(
        sky: Sh,
        lights: impl IntoIterator<Item = &'a (Vec3, ShLight)>,
        centre: Vec3,
        radius: f32,
        real_lights: usize,
    ) -> Self {
        let whole = real_lights.min(MOST_REAL_LIGHTS);
        let mut lighting = Self { sh: sky, ..Self::default() };
        let mut ranked: [Option<(f32, Vec3, Arrival)>; MOST_REAL_LIGHTS + 2] = Default::default();
        for (position, light) in lights {
            let Some(arrival) = light.arrive(*position - centre, radius) else { continue };
            let mut held = Some((arrival.brightness(), *position, arrival));
            let may_be_real = whole > 0 && light.is_focus && light.side_and_behind.is_none();
            if may_be_real
                && ranked[whole + 1].as_ref().is_none_or(|last| arrival.brightness() > last.0)
            {
                for place in &mut ranked[..whole + 2] {
                    if held.map(|held| held.0) > place.map(|place| place.0) {
                        std::mem::swap(place, &mut held);
                    }
                }
            }
            if let Some((.., dimmest)) = held {
                lighting.sh.add_response(dimmest.direction, dimmest.harmonics(1.0));
            }
        }

        let brightness = |rank: usize| ranked[rank].map_or(0.0, |(brightness, ..)| brightness);
        for (rank, &(own, position, arrival)) in ranked.iter().flatten().enumerate() {
            let real_share = match rank.cmp(&whole) {
                std::cmp::Ordering::Less => 1.0,
                std::cmp::Ordering::Equal => {
                    (own - brightness(rank + 1))
                        / (brightness(rank - 1) - brightness(rank + 1)).max(1e-12)
                }
                std::cmp::Ordering::Greater => 0.0,
            };
            lighting.sh.add_response(arrival.direction, arrival.harmonics(1.0 - real_share));
            if rank <= whole {
                let color = (arrival.color() * real_share).into();
                lighting.real[rank] =
                    RealLight { position, direction: arrival.direction, color, wrap: arrival.wrap };
            }
        }
        lighting
    }

    /// The part that is in the harmonics.
    pub fn sh(&self) -> &Sh {
        &self.sh
    }

    /// The colour of a white matte surface at the object's centre, real lights included.
    pub fn diffuse(&self, normal: Vec3) -> Vec3 {
        let real = self.real.iter().map(|light| {
            let facing = normal.dot(light.direction);
            light.color * facing.max(0.0).lerp(facing * 0.5 + 0.5, light.wrap)
        });
        self.sh.diffuse(normal).max(Vec3::ZERO) + real.sum::<Vec3>()
    }

    /// The layout that `sh.wgsl` reads.
    pub(super) fn pack(&self) -> [Vec4; OBJECT_VECTORS] {
        let mut packed = [Vec4::ZERO; OBJECT_VECTORS];
        packed[..7].copy_from_slice(&self.sh.pack());
        packed[6].w = self
            .real
            .iter()
            .rposition(|light| light.color != Vec3::ZERO)
            .map_or(0.0, |last| last as f32 + 1.0);
        for (pair, light) in packed[7..].chunks_mut(2).zip(&self.real) {
            pair.copy_from_slice(&[light.position.extend(light.wrap), light.color.extend(0.0)]);
        }
        packed
    }
}
