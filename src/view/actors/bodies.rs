use std::f32::consts::FRAC_PI_2;

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use crate::lighting::ShLit;
use crate::position::WorldPosition;
use crate::rng::Stream;
use crate::sim::{Actor, ActorKind, Mood, facing};
use crate::view::ViewState;
use crate::view::meshes::Model;
use crate::view::models::{ModelInstance, Moving, ShadowId};

const DRAWN_METRES: f32 = 130.0;
const PLAYER_ID: i64 = -1;

/// How far a villager is lifted, and how they lean.
fn gait(view: &ViewState, actor: &Actor) -> (f32, Quat) {
    if actor.mood() == Mood::Dead {
        return (0.2, Quat::from_rotation_x(FRAC_PI_2));
    }
    let is_moving = view.previous.actor(actor.id).is_some_and(|old| old.position != actor.position);
    let pace = if actor.mood() == Mood::Fleeing { 13.0 } else { 6.0 };
    let step = ops::sin((view.seconds() % 600.0) as f32 * pace) * f32::from(is_moving);
    (step.abs() * 0.06, Quat::from_rotation_z(step * 0.07))
}

pub(super) fn pose(
    mut commands: Commands,
    view: Res<ViewState>,
    mut drawn: Query<(&mut WorldPosition, &mut Transform, &mut ModelInstance)>,
    mut entities: Local<HashMap<i64, Entity>>,
) {
    let actors = view.frame.actors.iter().filter_map(|actor| {
        let (model, (lift, tilt)) = match actor.kind() {
            ActorKind::Ember | ActorKind::Burst => return None,
            ActorKind::Villager => (Model::Villager(actor.id as u8 % 4), gait(&view, actor)),
            kind => (Model::Prop(kind), (0.0, Quat::IDENTITY)),
        };
        let (position, rotation) = view.pose(actor);
        Some((
            actor.id,
            model,
            position + Vec3::Y * lift,
            Transform::from_rotation(rotation * tilt).with_scale(Vec3::splat(actor.scale())),
        ))
    });
    let heading = facing(view.frame.gauges.look().with_y(0.0));
    let player = (!view.is_first_person).then_some((
        PLAYER_ID,
        Model::Firefighter,
        view.feet(),
        Transform::from_rotation(heading),
    ));
    let near = actors.chain(player).filter(|body| view.eye.to(body.2).length() <= DRAWN_METRES);

    let mut gone = std::mem::take(&mut *entities);
    for (id, model, position, turned) in near {
        let (position, model) = (view.place(position), ModelInstance(model));
        let pose = (position, turned);
        let shadow = ShadowId::of(Stream::named("actors").with(id as u64));
        let spawn = || commands.spawn((pose, model, Moving, shadow, ShLit::new(0.7))).id();
        let entity = gone.remove(&id).unwrap_or_else(spawn);
        if let Ok((mut place, mut transform, mut instance)) = drawn.get_mut(entity) {
            place.set_if_neq(position);
            instance.set_if_neq(model);
            let translation = transform.translation;
            transform.set_if_neq(turned.with_translation(translation));
        }
        entities.insert(id, entity);
    }
    gone.into_values().for_each(|entity| commands.entity(entity).despawn());
}
