//! Indirect light from the fire and the sun, by instant radiosity: what they light becomes a light itself,
//! and so shines round corners.
//!
//! The usual method leaves a light wherever a ray lands, and those flicker as the source moves. Here
//! the lights stay put, on each wall of a house and on the ground before it, and only their brightness changes.

use bevy::prelude::*;

use super::roof_heightmap::RoofHeightmap;
use crate::lighting::ShLight;
use crate::position::WorldPosition;
use crate::view::flames::FireCluster;
use crate::view::scene::{ViewState, palette};
use crate::view::scenery::wall_color;
use crate::view::sky::Daylight;
use crate::view::terrain::{Terrain, metres_to};
use crate::world::{Chunk, Cover, Thing, corner};

pub const FIRELIGHT: LinearRgba = LinearRgba::rgb(1.0, 0.36, 0.09);
/// The lights fade out toward this distance from the eye.
const BOUNCE_METRES: f32 = 60.0;
/// How far a fire lights a wall, and how far that wall lights anything else.
const FIRE_METRES: f32 = 44.0;
const REACH_METRES: f32 = 11.0;
/// A shadow longer than this is ignored.
const SHADOW_METRES: f32 = 36.0;
/// The share of a patch's brightness that reaches what is beside it.
const SHARE: f32 = 0.3;

/// A piece of wall or ground.
#[derive(Clone, Copy)]
struct Patch {
    /// A point a little off its surface, as a vector from the eye.
    place: Vec3,
    normal: Vec3,
    albedo: Vec3,
}

/// A fire's place from the eye, and its brightness.
type FireLight = (Vec3, f32);

impl Patch {
    fn all(chunk: &Chunk, house: &Thing, least: Vec3) -> impl Iterator<Item = Self> {
        let (foot, size) = (least + chunk.foot(house), house.metres());
        let wall = palette::linear(wall_color(house));
        let road = palette::linear(Cover::Road.color());
        [Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z].into_iter().flat_map(move |side| {
            let (normal, sill) =
                (house.rotation() * side, foot + house.rotation() * (side * size / 2.0));
            [
                Self { place: sill + normal + Vec3::Y * size.y * 0.6, normal, albedo: wall },
                Self { place: sill + normal * 2.5 + Vec3::Y * 0.5, normal: Vec3::Y, albedo: road },
            ]
        })
    }

    /// The colour that it reflects of the sun and the fires.
    fn brightness(
        &self,
        roofs: &RoofHeightmap,
        daylight: &Daylight,
        sources: &[FireLight],
    ) -> Vec3 {
        let arriving = |direction: Vec3, metres: f32| match self.normal.dot(direction) {
            ..=0.0 => 0.0,
            facing => facing * roofs.openness(self.place, direction, metres),
        };
        let fire = |(place, brightness): &FireLight| {
            let (direction, metres) = (place - self.place).normalize_and_length();
            // The ray stops short, since the fire may be in a house.
            let falloff = (1.0 - metres / FIRE_METRES).powi(2);
            let reaching = || brightness * falloff * arriving(direction, metres - 4.5);
            if metres < FIRE_METRES { reaching() } else { 0.0 }
        };
        let fire: f32 = sources.iter().map(fire).sum();
        // Under a high sun, the sky's own light from below stands in for the bounce.
        let sun = arriving(daylight.sun, SHADOW_METRES) * (1.2 - daylight.sun.y).min(1.0);
        self.albedo * (FIRELIGHT.to_vec3() * 2.5 * fire / (fire + 1.0) + daylight.sunlight * sun)
    }
}

pub fn lights(
    view: &ViewState,
    terrain: &Terrain,
    roofs: &RoofHeightmap,
    daylight: &Daylight,
    fires: &[FireCluster],
) -> Vec<(WorldPosition, ShLight)> {
    let source = |fire: &FireCluster| (view.eye.to(fire.middle) + Vec3::Y * 3.0, fire.brightness());
    let sources = fires.iter().map(source);
    let sources: Vec<FireLight> =
        sources.filter(|(at, _)| at.length() < BOUNCE_METRES + FIRE_METRES).collect();
    let near =
        terrain.in_range().filter(|(key, _)| metres_to(*key, view.eye.position) < BOUNCE_METRES);
    let patches = near.flat_map(|(key, loaded)| {
        let is_standing =
            move |thing: &&Thing| thing.is_building() && view.frame.burn.is_standing(key, thing);
        let houses = loaded.chunk.things.iter().filter(is_standing);
        houses.flat_map(move |house| Patch::all(&loaded.chunk, house, view.eye.to(corner(key))))
    });
    let light = |patch: Patch| {
        let fade = (3.0 - 3.0 * patch.place.length() / BOUNCE_METRES).min(1.0);
        let is_lit = fade > 0.0 && roofs.clearance(patch.place) > 0.0;
        let color = is_lit.then(|| patch.brightness(roofs, daylight, &sources) * SHARE * fade)?;
        // A wall is a broad source, so some of its light reaches the sides and backs of things near it.
        let [front, side, behind] =
            [1.0, 0.5, 0.15].map(|share| LinearRgba::from_vec3(color * share));
        let light = ShLight::mood(front, 1.0, REACH_METRES);
        let light = ShLight { side_and_behind: Some([side, behind]), ..light };
        (color.max_element() > 0.002).then_some((view.eye.position + patch.place, light))
    };
    patches.filter_map(light).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wall_that_sees_the_fire_glows_and_one_behind_a_house_does_not() {
        let mut roofs = RoofHeightmap::new(vec3(-50.0, 0.0, -50.0));
        (0..64).for_each(|n| roofs.raise(vec3((n % 8) as f32 + 4.5, 7.0, (n / 8) as f32 - 3.5)));
        let glow = |z: f32, fire: f32| {
            let patch = Patch { place: vec3(0.0, 2.0, z), normal: Vec3::X, albedo: Vec3::ONE };
            patch.brightness(&roofs, &Daylight::default(), &[(vec3(22.0, 3.0, z), fire)]).x
        };
        assert!(glow(0.0, 1.0) == 0.0 && glow(6.0, 1.0) > 0.3);
        // A fire that grows a little brightens it a little.
        assert!((0.0..0.01).contains(&(glow(6.0, 1.01) - glow(6.0, 1.0))));
    }
}
