//! Keeps an entity for each part of each actor near the camera, and moves it to where the frame says.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::model::ActorModel;
use super::parts::parts_of;
use super::people::Outfit;
use crate::frame::{ActorId, ActorKind, facing};
use crate::lighting::ShLit;
use crate::position::WorldPosition;
use crate::rng::Stream;
use crate::view::scene::{Model, ModelInstance, Moving, ShadowId, ViewState, materials};

const DRAWN_METRES: f32 = 130.0;
/// Machines are large, and are watched from afar.
const UNIT_METRES: f32 = 2000.0;
/// The radius of the sphere over which a part gathers its light.
const LIT_RADIUS_METRES: f32 = 0.7;
/// The id for the player's body when the frame has none. No actor has it.
const PLAYER_ID: ActorId = ActorId(0);

pub fn pose(
    mut commands: Commands,
    view: Res<ViewState>,
    mut drawn: Query<(&mut WorldPosition, &mut Transform, &mut ModelInstance<ActorModel>)>,
    mut entities: Local<HashMap<(ActorId, usize), Entity>>,
) {
    let actors = view.frame.actors.iter().chain(view.ghost.as_ref().map(|ghost| &ghost.body));
    let actors = actors.filter_map(|actor| {
        let (position, rotation) = view.pose(actor);
        let metres = view.eye.to(position).length();
        let is_near = metres
            <= if matches!(actor.kind, ActorKind::Unit(_)) { UNIT_METRES } else { DRAWN_METRES };
        is_near.then(|| (actor.id, position, parts_of(&view, actor, rotation, metres)))
    });
    // The editor's preview and the oldest session files have no actor for the player.
    let is_missing = !view.is_first_person && view.frame.player_body().is_none();
    let heading = Transform::from_rotation(facing(view.frame.player.look.with_y(0.0)));
    let player = (is_missing && view.eye.to(view.feet()).length() <= DRAWN_METRES).then(|| {
        (PLAYER_ID, view.feet(), vec![(ActorModel::Person(Outfit::Firefighter), heading)])
    });

    let mut gone = std::mem::take(&mut *entities);
    for (id, position, parts) in actors.chain(player) {
        let shadow = ShadowId::of(Stream::named("actors").with(id.0));
        for (number, (model, turned)) in parts.into_iter().enumerate() {
            let (position, model) =
                (view.place(position + turned.translation), ModelInstance(model));
            let spawn = || {
                commands
                    .spawn((position, turned, model, Moving, shadow))
                    .insert_if(ShLit::new(LIT_RADIUS_METRES), || {
                        model.0.material() == &materials::LOOSE
                    })
                    .id()
            };
            let entity = gone.remove(&(id, number)).unwrap_or_else(spawn);
            if let Ok((mut place, mut transform, mut instance)) = drawn.get_mut(entity) {
                place.set_if_neq(position);
                instance.set_if_neq(model);
                let translation = transform.translation;
                transform.set_if_neq(turned.with_translation(translation));
            }
            entities.insert((id, number), entity);
        }
    }
    gone.into_values().for_each(|entity| commands.entity(entity).despawn());
}
