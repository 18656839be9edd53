//! Adds up all the light on one object, as spherical harmonics and a few real lights.
//!
//! One pass over the nearby lights keeps the brightest focus lights in a short sorted list. Any
//! light that does not get into the list, or is pushed out of it, goes into the harmonics. The first
//! lights of the list are then real, and the next is split between the two, so that nothing pops
//! when two lights swap ranks.

use bevy::math::{FloatExt, Vec3, Vec4};

use super::blocker::{PlacedBlocker, Receiver, transmittance};
use super::light::IncidentLight;
use super::{Sh, ShLight};

/// The most lights that can be wholly real on one object. One more is partly real.
pub const MOST_REAL_LIGHTS: usize = 3;
/// The vectors that one object takes in the shader's buffer: seven for its harmonics, and two for
/// each real light.
pub(super) const OBJECT_VECTORS: usize = 7 + 2 * (MOST_REAL_LIGHTS + 1);

/// A light that is shaded at each pixel. Its fields are those of an [`IncidentLight`].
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
    /// Adds `lights`, each with its position and its blockers, to `sky`, for an object at `centre`.
    ///
    /// The brightest `real_lights` focus lights are real. The next is shared with the harmonics by
    /// where its brightness lies between its two neighbours in rank: wholly real when it equals
    /// the brighter, and not at all when it equals the dimmer. So a swap of ranks changes nothing.
    pub(super) fn gather<'a>(
        sky: Sh,
        lights: impl IntoIterator<Item = (&'a (Vec3, ShLight), &'a [PlacedBlocker])>,
        centre: Vec3,
        radius: f32,
        real_lights: usize,
    ) -> Self {
        let wholly_real = real_lights.min(MOST_REAL_LIGHTS);
        let mut lighting = Self { sh: sky, ..Self::default() };
        // The brightest so far, brightest first, each as its brightness, position and incidence.
        let mut ranked: [Option<(f32, Vec3, IncidentLight)>; MOST_REAL_LIGHTS + 2] =
            Default::default();
        for ((position, light), blockers) in lights {
            let Some(mut incident) = light.incident_on(*position - centre, radius) else {
                continue;
            };
            incident.falloff *= transmittance(blockers, *position, centre, Receiver::Object);
            let mut candidate = Some((incident.brightness(), *position, incident));
            let may_be_real = wholly_real > 0 && light.is_focus && light.side_and_behind.is_none();
            if may_be_real
                && ranked[wholly_real + 1]
                    .as_ref()
                    .is_none_or(|last| incident.brightness() > last.0)
            {
                for place in &mut ranked[..wholly_real + 2] {
                    if candidate.map(|candidate| candidate.0) > place.map(|place| place.0) {
                        std::mem::swap(place, &mut candidate);
                    }
                }
            }
            if let Some((.., dimmest)) = candidate {
                lighting.sh.add_response(dimmest.direction, dimmest.harmonics(1.0));
            }
        }

        let brightness = |rank: usize| ranked[rank].map_or(0.0, |(brightness, ..)| brightness);
        for (rank, &(own, position, incident)) in ranked.iter().flatten().enumerate() {
            let real_share = match rank.cmp(&wholly_real) {
                std::cmp::Ordering::Less => 1.0,
                std::cmp::Ordering::Equal => {
                    (own - brightness(rank + 1))
                        / (brightness(rank - 1) - brightness(rank + 1)).max(1e-12)
                }
                std::cmp::Ordering::Greater => 0.0,
            };
            lighting.sh.add_response(incident.direction, incident.harmonics(1.0 - real_share));
            if rank <= wholly_real {
                let color = (incident.color() * real_share).into();
                lighting.real[rank] = RealLight {
                    position,
                    direction: incident.direction,
                    color,
                    wrap: incident.wrap,
                };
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

    /// Lays it out as `sh.wgsl` reads it. The spare number after the harmonics counts the real lights.
    pub(super) fn pack(&self) -> [Vec4; OBJECT_VECTORS] {
        let mut packed = [Vec4::ZERO; OBJECT_VECTORS];
        packed[..7].copy_from_slice(&self.sh.pack());
        let last_lit = self.real.iter().rposition(|light| light.color != Vec3::ZERO);
        packed[6].w = last_lit.map_or(0.0, |last| last as f32 + 1.0);
        for (pair, light) in packed[7..].chunks_mut(2).zip(&self.real) {
            pair.copy_from_slice(&[light.position.extend(light.wrap), light.color.extend(0.0)]);
        }
        packed
    }
}
