//! Keeps a root's `Transform` and its [`WorldPosition`] in step, whichever of the two the game writes.
//!
//! Each entity remembers the pair as the plugin last left it. A translation that has changed since then is a
//! movement, and is added to the position. A position that has changed wins, and the translation follows it.

use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::platform::time::Instant;
use bevy::prelude::*;

use super::origin::{RenderOrigin, move_origin};
use super::world_position::{LastPlaced, Placement, WorldPosition};

/// Takes in movements, moves the origin if that is due, and writes the translations.
pub(crate) fn placing_systems() -> ScheduleConfigs<ScheduleSystem> {
    (absorb_movements, move_origin, place_entities).chain()
}

/// Takes a movement of the translation into the position.
pub(super) fn absorb(last: &mut LastPlaced, mut position: Mut<WorldPosition>, translation: Vec3) {
    if let Some(last) =
        last.0.as_mut().filter(|it| it.position == *position && it.translation != translation)
    {
        // It is measured from the last exact placing, so that rounding does not add up.
        match last.anchor.0.checked_add(translation.as_dvec3() - last.anchor.1.as_dvec3()) {
            Ok(moved) => (*position, last.position, last.translation) = (moved, moved, translation),
            Err(error) => warn_once!("a movement of a `Transform` is ignored: {error}"),
        }
    }
}

/// Writes the translation, unless it already stands for the position. A physics engine would take even a
/// rounding of it for a teleport.
pub(super) fn place(
    last: &mut LastPlaced,
    position: WorldPosition,
    transform: Mut<Transform>,
    origin: &RenderOrigin,
) {
    let now = (position, transform.translation, origin.position());
    if last.0.is_none_or(|it| (it.position, it.translation, it.origin) != now) {
        let translation = origin.to_render(position);
        let has_jumped = last.0.is_some_and(|it| it.origin != origin.position());
        let before_jump = has_jumped.then_some(transform.translation);
        let anchor = (position, translation);
        last.0 = Some(Placement {
            position,
            translation,
            anchor,
            origin: origin.position(),
            before_jump,
        });
        transform.map_unchanged(|it| &mut it.translation).set_if_neq(translation);
    }
}

/// Every translation is compared, since change detection misses what happened to an entity while it was disabled.
fn absorb_movements(
    mut roots: Query<(&mut LastPlaced, &mut WorldPosition, &Transform), Without<ChildOf>>,
) {
    for (mut last, position, transform) in &mut roots {
        absorb(&mut last, position, transform.translation);
    }
}

fn place_entities(
    mut origin: ResMut<RenderOrigin>,
    mut entities: Query<(&mut LastPlaced, &WorldPosition, &mut Transform, Has<ChildOf>)>,
) {
    let start = Instant::now();
    for (mut last, position, transform, is_child) in &mut entities {
        if is_child {
            warn_once!(
                "a child entity has a `WorldPosition`, which is ignored: put it on the root"
            );
        } else {
            place(&mut last, *position, transform, &origin);
        }
    }
    origin.bypass_change_detection().cost = start.elapsed();
}

/// A physics engine may read a pose before the origin jumps and write the result after it, still counted from
/// the old origin. Such a translation is nearer the old place than the new, and is shifted.
pub(super) fn shift_late_writes(
    mut roots: Query<(&mut LastPlaced, &mut Transform), Without<ChildOf>>,
) {
    for (mut last, mut transform) in &mut roots {
        if let Some(last) = &mut last.0
            && let Some(old) = last.before_jump.take()
            && transform.translation.distance(old)
                < transform.translation.distance(last.translation)
        {
            transform.translation = last.translation + (transform.translation - old);
        }
    }
}
