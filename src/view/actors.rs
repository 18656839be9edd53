//! People, props, and the tool in hand.

use std::f32::consts::FRAC_PI_2;

use bevy::light::NotShadowCaster;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::meshes::Model;
use super::paint::{Loose, paint};
use super::wardrobe::Wears;
use super::{Shown, visible_if};
use crate::lighting::ShLit;
use crate::occlusion::NeverOccluded;
use crate::position::WorldPosition;
use crate::sim::{ActorKind, Mood, Tool, facing};

const DRAWN_METRES: f32 = 130.0;
/// The tool is drawn small and close, inside the player's own body, so that no wall cuts it.
pub(super) const TOOL_SCALE: f32 = 0.28;
const PLAYER_ID: i64 = -1;

#[derive(Component)]
pub(super) struct Held;

pub(super) fn spawn_tool(mut commands: Commands) {
    commands.spawn((
        Held,
        Wears(Model::Tool(Tool::Water)),
        paint::<Loose>(),
        ShLit::new(1.0),
        NeverOccluded,
        NotShadowCaster,
    ));
}

/// The hand's pose, from the eye.
pub(super) fn hand(shown: &Shown) -> Transform {
    let gauges = &shown.frame.gauges;
    let pace =
        ((gauges.feet() - shown.previous.gauges.feet()).xz().length() as f32 * 12.0).min(1.0);
    let wave =
        |hertz: f64| ops::sin(((shown.seconds() * hertz).fract() * std::f64::consts::TAU) as f32);
    let work = match gauges.tool() {
        _ if gauges.is_using == 0 => 0.0,
        Tool::Shovel => -0.3 + 0.3 * wave(3.0),
        Tool::Torch => -0.35,
        Tool::Water | Tool::Hand => 0.05,
    };
    let offset = vec3(0.44 + 0.012 * pace * wave(1.1), -0.42 + 0.014 * pace * wave(2.2), -0.62);
    let rotation =
        shown.eye.rotation() * Quat::from_rotation_y(0.12) * Quat::from_rotation_x(0.14 + work);
    Transform::from_translation(shown.eye.rotation() * offset).with_rotation(rotation)
}

pub(super) fn hold_tool(
    shown: Res<Shown>,
    held: Single<(&mut WorldPosition, &mut Transform, &mut Wears, &mut Visibility), With<Held>>,
) {
    let (mut position, mut transform, mut wears, mut visibility) = held.into_inner();
    let hand = hand(&shown);
    *position = shown.place(shown.eye.position + hand.translation * TOOL_SCALE);
    *transform = hand.with_scale(Vec3::splat(TOOL_SCALE));
    wears.0 = Model::Tool(shown.frame.gauges.tool());
    visibility.set_if_neq(visible_if(shown.is_first_person));
}

pub(super) fn pose(
    mut commands: Commands,
    shown: Res<Shown>,
    mut drawn: Query<(&mut WorldPosition, &mut Transform, &mut Wears)>,
    mut entities: Local<HashMap<i64, Entity>>,
) {
    let actors = shown.frame.actors.iter().filter_map(|actor| {
        let (position, rotation) = shown.pose(actor);
        let (model, lift, tilt) = match actor.kind() {
            ActorKind::Crate => (Model::Crate, 0.0, Quat::IDENTITY),
            ActorKind::Barrel => (Model::Barrel, 0.0, Quat::IDENTITY),
            ActorKind::Pallet => (Model::Pallet, 0.0, Quat::IDENTITY),
            ActorKind::Villager if actor.mood() == Mood::Dead => {
                (Model::Villager(actor.id as u8 % 4), 0.2, Quat::from_rotation_x(FRAC_PI_2))
            }
            ActorKind::Villager => {
                let is_moving = shown
                    .previous
                    .actor(actor.id)
                    .is_some_and(|before| before.position != actor.position);
                let step = ops::sin(
                    ((shown.seconds() % 600.0) as f32)
                        * if actor.mood() == Mood::Fleeing { 13.0 } else { 6.0 },
                ) * f32::from(is_moving);
                (
                    Model::Villager(actor.id as u8 % 4),
                    step.abs() * 0.06,
                    Quat::from_rotation_z(step * 0.07),
                )
            }
            ActorKind::Ember | ActorKind::Burst => return None,
        };
        Some((actor.id, model, position + Vec3::Y * lift, rotation * tilt))
    });
    let player = (
        PLAYER_ID,
        Model::Firefighter,
        shown.feet(),
        facing(shown.frame.gauges.look().with_y(0.0)),
    );

    let mut gone = std::mem::take(&mut *entities);
    for (id, model, position, rotation) in actors.chain((!shown.is_first_person).then_some(player))
    {
        if shown.eye.to(position).length() > DRAWN_METRES {
            continue;
        }
        let position = shown.place(position);
        let spawn = || {
            commands
                .spawn((
                    position,
                    Transform::from_rotation(rotation),
                    Wears(model),
                    paint::<Loose>(),
                    ShLit::new(0.7),
                ))
                .id()
        };
        let entity = gone.remove(&id).unwrap_or_else(spawn);
        if let Ok((mut own, transform, mut wears)) = drawn.get_mut(entity) {
            own.set_if_neq(position);
            wears.set_if_neq(Wears(model));
            transform.map_unchanged(|transform| &mut transform.rotation).set_if_neq(rotation);
        }
        entities.insert(id, entity);
    }
    gone.into_values().for_each(|entity| commands.entity(entity).despawn());
}
