//! Makes a light for each fire, lantern, lit house and burning prop, and for the player's lamp.

use bevy::prelude::*;

use super::radiosity;
use super::radiosity::FIRELIGHT;
use super::roof_heightmap::RoofHeightmap;
use crate::fire::Cell;
use crate::frame::{ActorKind, EYE_METRES, Mood, facing};
use crate::lighting::ShLight;
use crate::position::{RenderOrigin, WorldPosition};
use crate::view::flames::VisibleFires;
use crate::view::scene::{Effect, Globals, ViewState, palette};
use crate::view::scenery::wall_color;
use crate::view::sky::Daylight;
use crate::view::terrain::{Terrain, TerrainDraws};
use crate::world::{CHUNK_METRES, ChunkKey, Cover, QUADS, ThingKind, corner};

const LAMPLIGHT: LinearRgba = LinearRgba::rgb(1.0, 0.6, 0.25);
/// Lights further off than this reach no probe.
const LIT_METRES: f32 = 160.0;

type Light = (WorldPosition, ShLight);

/// Where the player's lamp is, and where it points.
fn lamp(view: &ViewState) -> (WorldPosition, Vec3) {
    let turn = facing(if view.is_first_person { view.eye.look } else { view.frame.player.look });
    let offset = Vec3::Y * EYE_METRES + turn * vec3(-0.3, -0.35, -0.1);
    (view.feet() + offset, turn * vec3(0.03, -0.08, -1.0).normalize())
}

/// Tells the shader that draws the lamp's beam in the air where it is.
pub fn aim_lamp(view: Res<ViewState>, origin: Res<RenderOrigin>, mut globals: ResMut<Globals>) {
    let (position, beam) = lamp(&view);
    (globals.lamp, globals.beam) = (view.to_render(&origin, position), beam.extend(0.0));
}

fn fire(fires: &VisibleFires) -> impl Iterator<Item = Light> {
    fires.clusters.iter().map(|cluster| {
        let share = cluster.brightness();
        let light = ShLight::focus(FIRELIGHT * (0.62 * share.sqrt()), 2.0, 10.0 + 20.0 * share);
        let light = light.with_radius(1.0 + 2.0 * share).with_bounce(0.16);
        (cluster.centre + Vec3::Y * (1.5 + 2.5 * share), light)
    })
}

fn village(view: &ViewState, terrain: &Terrain) -> impl Iterator<Item = Light> {
    let things = terrain.in_range().flat_map(|(key, loaded)| {
        loaded.chunk.things.iter().map(move |thing| (key, loaded, thing))
    });
    things.filter(|(.., thing)| thing.traits.gives_light).filter_map(|(key, loaded, thing)| {
        let (offset, light) = if view.frame.burn.damage(key, thing) >= 0.5 {
            return None;
        } else if !thing.kind.is_house() {
            let share = if thing.kind == ThingKind::Lantern { 2.8 / 3.0 } else { 1.0 };
            let light = ShLight::focus(LAMPLIGHT * 1.3, 2.0, 12.0).with_radius(0.3);
            (Vec3::Y * (thing.metres().y * share), light.with_bounce(0.12))
        } else if thing.variant % 3 != 0 {
            // A house's windows are one light: in front, or on the side away from its yard.
            let outward = match loaded.chunk.cover[QUADS / 2][QUADS / 2] {
                Cover::Yard => (thing.centre() - CHUNK_METRES / 2.0).normalize_or_zero() * 4.6,
                _ => -thing.axis().perp() * (thing.metres().z / 2.0 + 1.8),
            };
            (outward.extend(1.8).xzy(), ShLight::mood(LAMPLIGHT * 0.3, 1.5, 7.0).with_radius(1.0))
        } else {
            return None;
        };
        Some((corner(key) + (loaded.chunk.foot(thing) + offset), light))
    })
}

fn carried(view: &ViewState, has_flashes: bool) -> impl Iterator<Item = Light> {
    view.frame.actors.iter().filter_map(move |actor| {
        let light = match actor.kind {
            ActorKind::Villager(villager) if villager.mood != Mood::Dead => {
                ShLight::mood(LAMPLIGHT * 0.4, 1.0, 6.0).with_bounce(0.5)
            }
            ActorKind::Burst { age_ticks } if has_flashes => {
                let strength = 400.0 / (age_ticks as f32 + 7.0).powi(2);
                ShLight::focus(FIRELIGHT * strength, 4.0, 40.0).with_radius(3.0)
            }
            _ if actor.is_alight() => ShLight::focus(FIRELIGHT, 1.0, 9.0).with_radius(0.6),
            _ => return None,
        };
        Some((view.pose(actor).0 + Vec3::Y, light))
    })
}

/// The lamp's indirect light: a few rays are cast from it, and each leaves a dim light in the colour of
/// what it hits.
fn bounces(view: &ViewState, terrain: &Terrain) -> impl Iterator<Item = Light> {
    const STEP_METRES: f32 = 0.25;
    const REACH_METRES: f32 = 10.0;
    let (lamp, beam) = lamp(view);
    let turn = Transform::default().looking_to(beam, Vec3::Y).rotation;
    let color_at = move |position: WorldPosition| {
        let (chunk, within) = terrain.under(position)?;
        let height = within.y - chunk.height(within.xz());
        let mut houses = chunk.all_things().filter(|thing| thing.is_building());
        let house =
            houses.find(|house| house.metres_to(within.xz()) == 0.0 && height < house.metres().y);
        let (_, cell) = ChunkKey::locate(Cell::containing(position));
        house.map(wall_color).or((height < 0.0).then(|| chunk.cover_of(cell).color()))
    };
    let rays = [(0.0, 0.0), (-0.3, 0.0), (0.3, 0.0), (0.0, -0.3), (0.0, 0.25)];
    rays.into_iter().filter_map(move |(x, y)| {
        let ray = turn * vec3(x, y, -1.0).normalize();
        let mut steps = (1..).map(|n| n as f32 * STEP_METRES).take_while(|m| *m < REACH_METRES);
        let (metres, color) = steps.find_map(|m| Some((m, color_at(lamp + ray * m)?)))?;
        let reflected = palette::linear(color) * LAMPLIGHT.to_vec3() * 0.22;
        let tint = LinearRgba::from_vec3(reflected * (1.0 - metres / REACH_METRES));
        Some((lamp + ray * (metres - 0.6), ShLight::mood(tint, 1.0, 7.0).with_radius(1.5)))
    })
}

/// The lights are a pool of entities. It is filled in a fixed order, so that they always add up to the same bits.
pub fn place(
    mut commands: Commands,
    land: TerrainDraws,
    fires: Res<VisibleFires>,
    roofs: Res<RoofHeightmap>,
    daylight: Res<Daylight>,
    mut pool: Query<(&mut WorldPosition, &mut ShLight)>,
) {
    let (view, terrain, graphics) = (&*land.view, &*land.terrain, &*land.graphics);
    let (at, beam) = lamp(view);
    let glow = ShLight::focus(LAMPLIGHT * 0.35, 1.5, 11.0).with_radius(0.3).with_bounce(0.15);
    let mut all: Vec<Light> = fire(&fires).chain(village(view, terrain)).collect();
    all.extend(carried(view, !graphics.is_calm));
    all.push((at + (beam * 0.8 + Vec3::Y * 0.6), glow));
    if graphics.has(Effect::LampBounce) {
        all.extend(bounces(view, terrain));
    }
    if graphics.has(Effect::Radiosity) {
        all.extend(radiosity::lights(view, terrain, &roofs, &daylight, &fires.clusters));
    }
    let near = all.into_iter().filter(|(position, _)| view.eye.to(*position).length() < LIT_METRES);
    let mut lights = near.map(|(position, light)| (view.place(position), light));
    for (mut position, mut light) in &mut pool {
        let (new_position, new_light) =
            lights.next().unwrap_or((*position, ShLight::mood(LinearRgba::BLACK, 0.0, 0.0)));
        position.set_if_neq(new_position);
        light.set_if_neq(new_light);
    }
    commands.spawn_batch(lights.collect::<Vec<_>>());
}
