//! Fires, lanterns, windows and the player's lamp, as lights.

use bevy::prelude::*;

use super::blazes::Blazes;
use super::scenery::Scenery;
use super::{Effect, Graphics, Shown, palette};
use crate::lighting::{ProbeGrid, ShLight};
use crate::position::{RenderOrigin, WorldPosition};
use crate::sim::{ActorKind, EYE_METRES, Mood, facing};
use crate::world::{CHUNK_METRES, ChunkKey, ThingKind, corner};

const FIRELIGHT: LinearRgba = LinearRgba::rgb(1.0, 0.36, 0.09);
const LAMPLIGHT: LinearRgba = LinearRgba::rgb(1.0, 0.6, 0.25);
const PROBE_METRES: f32 = 4.0;
/// Lights further off than this reach no probe.
const LIT_METRES: f32 = 160.0;

type Lit = (WorldPosition, ShLight);

/// Where the player's lamp is, and where it points.
pub(super) fn lamp(shown: &Shown) -> (WorldPosition, Vec3) {
    let turn = if shown.is_first_person {
        shown.eye.rotation()
    } else {
        facing(shown.frame.gauges.look())
    };
    (
        shown.feet() + (Vec3::Y * EYE_METRES + turn * vec3(-0.3, -0.35, -0.1)),
        turn * vec3(0.03, -0.08, -1.0).normalize(),
    )
}

fn fire(blazes: &Blazes) -> impl Iterator<Item = Lit> {
    // Strength saturates, so one cell more or less in a large fire changes next to nothing.
    blazes.blocks.iter().map(|block| {
        let share = block.strength / (block.strength + 30.0);
        let light = ShLight::focus(FIRELIGHT * (0.62 * share.sqrt()), 2.0, 9.0 + 14.0 * share)
            .with_radius(1.0 + 2.0 * share)
            .with_bounce(0.1);
        (block.centre + Vec3::Y * (1.5 + 2.5 * share), light)
    })
}

fn village(shown: &Shown, scenery: &Scenery) -> impl Iterator<Item = Lit> {
    let things = scenery
        .in_sight()
        .flat_map(|(key, plot)| plot.chunk.things.iter().map(move |thing| (key, plot, thing)));
    things.filter_map(|(key, plot, thing)| match thing.kind {
        ThingKind::Lantern => {
            let light =
                ShLight::focus(LAMPLIGHT * 1.3, 2.0, 12.0).with_radius(0.3).with_bounce(0.12);
            Some((corner(key) + (plot.chunk.foot(thing) + Vec3::Y * 2.8), light))
        }
        // A house's windows are one light, on the side that faces away from its yard.
        kind if kind.is_house()
            && thing.variant % 3 != 0
            && shown.frame.burn.damage(key, thing) < 0.5 =>
        {
            let outward = (thing.centre() - CHUNK_METRES / 2.0).normalize_or_zero() * 4.6;
            Some((
                corner(key) + (plot.chunk.foot(thing) + outward.extend(1.8).xzy()),
                ShLight::mood(LAMPLIGHT * 0.3, 1.5, 7.0).with_radius(1.0),
            ))
        }
        _ => None,
    })
}

fn carried(shown: &Shown) -> impl Iterator<Item = Lit> {
    shown.frame.actors.iter().filter_map(|actor| {
        let light = match actor.kind() {
            ActorKind::Villager if actor.mood() != Mood::Dead => {
                ShLight::mood(LAMPLIGHT * 0.4, 1.0, 6.0).with_bounce(0.5)
            }
            ActorKind::Crate | ActorKind::Barrel if actor.state > 0 => {
                ShLight::focus(FIRELIGHT, 1.0, 9.0).with_radius(0.6)
            }
            ActorKind::Burst => ShLight::focus(
                FIRELIGHT * (400.0 / (actor.state.max(0) as f32 + 7.0).powi(2)),
                4.0,
                40.0,
            )
            .with_radius(3.0),
            _ => return None,
        };
        Some((shown.pose(actor).0 + Vec3::Y, light))
    })
}

/// A few rays from the lamp, each leaving a dim light in the colour of what it meets.
fn bounces(shown: &Shown, scenery: &Scenery) -> impl Iterator<Item = Lit> {
    const STEP_METRES: f32 = 0.25;
    const REACH_METRES: f32 = 10.0;
    let (lamp, beam) = lamp(shown);
    let turn = Transform::default().looking_to(beam, Vec3::Y).rotation;
    let surface = move |position: WorldPosition| {
        let (plot, within) = scenery.under(position)?;
        let mut houses = plot.chunk.things.iter().filter(|thing| thing.kind.is_house());
        let house = houses.find(|house| {
            (within - plot.chunk.foot(house))
                .abs()
                .cmplt(house.metres() * vec3(0.5, 1.0, 0.5))
                .all()
        });
        let (_, cell) = ChunkKey::locate(crate::fire::Cell::containing(position));
        let ground = (within.y < plot.chunk.height(within.xz()))
            .then(|| palette::ground(plot.chunk.cover_of(cell)));
        house.map(|house| palette::PLASTERS[usize::from(house.variant >> 1) % 4]).or(ground)
    };
    [(0.0, 0.0), (-0.3, 0.0), (0.3, 0.0), (0.0, -0.3), (0.0, 0.25)].into_iter().filter_map(
        move |(x, y)| {
            let ray = turn * vec3(x, y, -1.0).normalize();
            let mut steps = (1..)
                .map(|step| step as f32 * STEP_METRES)
                .take_while(|metres| *metres < REACH_METRES);
            let (metres, [r, g, b]) =
                steps.find_map(|metres| Some((metres, surface(lamp + ray * metres)?)))?;
            let tint = Color::srgb_u8(r, g, b).to_linear().to_vec3()
                * LAMPLIGHT.to_vec3()
                * 0.22
                * (1.0 - metres / REACH_METRES);
            Some((
                lamp + ray * (metres - 0.6),
                ShLight::mood(LinearRgba::from_vec3(tint), 1.0, 7.0).with_radius(1.5),
            ))
        },
    )
}

/// Lights are a pool of entities, filled in a fixed order so that they always add up alike.
pub(super) fn place(
    mut commands: Commands,
    (shown, graphics, scenery, blazes): (Res<Shown>, Res<Graphics>, Res<Scenery>, Res<Blazes>),
    mut pool: Query<(&mut WorldPosition, &mut ShLight)>,
) {
    let (at, beam) = lamp(&shown);
    let own = (
        at + (beam * 0.8 + Vec3::Y * 0.6),
        ShLight::focus(LAMPLIGHT * 0.35, 1.5, 11.0).with_radius(0.3).with_bounce(0.15),
    );
    let bounced = bounces(&shown, &scenery).take_while(|_| graphics.has(Effect::LampBounce));
    let all = fire(&blazes)
        .chain(village(&shown, &scenery))
        .chain(carried(&shown))
        .chain([own])
        .chain(bounced);
    let mut lights = all
        .filter(|(position, _)| shown.eye.to(*position).length() < LIT_METRES)
        .map(|(position, light)| (shown.place(position), light));
    for (mut position, mut light) in &mut pool {
        let (new_position, new_light) =
            lights.next().unwrap_or((*position, ShLight::mood(LinearRgba::BLACK, 0.0, 0.0)));
        position.set_if_neq(new_position);
        light.set_if_neq(new_light);
    }
    commands.spawn_batch(lights.collect::<Vec<_>>());
}

pub(super) fn lay_probes(
    shown: Res<Shown>,
    scenery: Res<Scenery>,
    origin: Res<RenderOrigin>,
    mut grid: ResMut<ProbeGrid>,
    mut laid: Local<Option<WorldPosition>>,
) {
    // On the world's own grid, so that the light does not swim as the camera moves.
    const SNAP: i64 = 2 * PROBE_METRES as i64;
    let metres = shown.eye.position.whole_metres().div_euclid(bevy::math::I64Vec3::splat(SNAP))
        * SNAP
        - (ProbeGrid::SIDE as f32 * PROBE_METRES) as i64 / 2;
    let least = crate::world::ground_position(crate::fire::Cell::new(metres.x, metres.z));
    if laid.replace(least) == Some(least) && !scenery.is_changed() && !origin.is_changed() {
        return;
    }
    let render = origin.to_render(shown.place(least));
    *grid = ProbeGrid::new(render.xz(), PROBE_METRES, |at| {
        let ground = scenery.under(least + (at - render.xz()).round().extend(0.0).xzy());
        render.y + ground.map_or(0.0, |(plot, within)| plot.chunk.height(within.xz())) + 1.0
    });
}
