//! The floating origin: the world position from which every `Transform` is counted.
//!
//! It holds still until its focus, which is usually the camera, has strayed too far, and then jumps
//! to the focus. So transforms near the camera stay small and precise, and seldom change.

use std::time::Duration;

use bevy::math::DVec3;
use bevy::prelude::*;

use super::WorldPosition;

/// Marks the one entity, usually the camera, that the [`RenderOrigin`] stays near. It, or the root
/// that it hangs from, has a [`WorldPosition`]. While there is none, the origin holds still.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
#[doc(alias("FloatingOrigin", "floating origin"))]
pub struct OriginFocus;

/// How [`FixedPointPlugin`](super::FixedPointPlugin) behaves.
#[derive(Resource, Reflect, Clone, Debug, PartialEq)]
#[reflect(Resource, Default)]
#[non_exhaustive]
#[doc(alias = "recenter distance")]
pub struct FixedPointSettings {
    /// When false the origin is zero, so transforms are plain `f32` world coordinates.
    pub enabled: bool,
    /// How far the focus may stray before the origin moves to it. Between moves, things that
    /// stand still keep their `Transform` and cost the renderer nothing.
    pub slack_metres: f64,
}

impl Default for FixedPointSettings {
    fn default() -> Self {
        // An `f32` resolves 15 micrometres at this distance.
        Self { enabled: true, slack_metres: 128.0 }
    }
}

/// The world position at which `Transform` translations are zero.
#[derive(Resource, Reflect, Clone, Debug, Default)]
#[reflect(Resource, Default)]
#[doc(alias("floating origin", "origin rebasing", "camera-relative"))]
pub struct RenderOrigin {
    position: WorldPosition,
    /// Whether it has been placed by a focus. Otherwise it is at zero.
    follows_focus: bool,
    /// Where the focus was last seen, which stands in for it while there is none.
    last_focus: Option<WorldPosition>,
    moves: u64,
    pub(super) cost: Duration,
}

impl RenderOrigin {
    /// Where the origin is.
    pub fn position(&self) -> WorldPosition {
        self.position
    }

    /// The translation at which `position` is drawn.
    pub fn to_render(&self, position: WorldPosition) -> Vec3 {
        (position - self.position).as_vec3()
    }

    /// The world position of a point in render space, such as a `GlobalTransform` or the hit of a ray.
    ///
    /// # Panics
    ///
    /// If the point is not finite, or out of range.
    #[track_caller]
    pub fn to_world(&self, translation: Vec3) -> WorldPosition {
        self.position + translation
    }

    /// How many times the origin has moved.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    /// Makes this earlier origin the world's, by a jump if it is elsewhere.
    #[cfg(feature = "rewind")]
    pub(crate) fn put_back(&self, world: &mut World) {
        let mut origin = world.resource_mut::<Self>();
        let jump = OriginJumped { shift_metres: origin.position - self.position };
        let has_moved = origin.position != self.position;
        *origin = Self { moves: origin.moves + u64::from(has_moved), ..self.clone() };
        if has_moved {
            world.trigger(jump);
            world.write_message(jump);
            world.flush();
        }
    }

    /// The time that placing entities took in the last frame.
    pub fn cost(&self) -> Duration {
        self.cost
    }
}

/// The origin has moved. Read it as a message after `FixedPointSystems`, to shift whatever you keep in
/// render space, such as particles. It is also triggered for observers, before entities are placed.
#[derive(Event, Message, Clone, Copy, Debug)]
#[non_exhaustive]
#[doc(alias("origin moved", "recenter", "rebase"))]
pub struct OriginJumped {
    /// What must be added to a point of render space to keep it where it was in the world.
    pub shift_metres: DVec3,
}

/// Jumps to the focus when that strays too far or first appears, and to zero when switched off.
pub(super) fn move_origin(
    mut commands: Commands,
    settings: Res<FixedPointSettings>,
    focus: Query<Entity, With<OriginFocus>>,
    parents: Query<&ChildOf>,
    positions: Query<&WorldPosition>,
    mut origin: ResMut<RenderOrigin>,
) {
    if focus.iter().len() > 1 {
        warn_once!("several entities have `OriginFocus`: keep it on the active camera alone");
    }
    let root = focus.iter().next().map(|focus| positions.get(parents.root_ancestor(focus)));
    if let Some(Err(_)) = root {
        warn_once!("the `OriginFocus` is ignored: give it, or its root, a `WorldPosition`");
    }
    let focus = root.and_then(Result::ok).copied().or(origin.last_focus);
    origin.bypass_change_detection().last_focus = focus;
    let focus = focus.filter(|_| settings.enabled);
    // The origin goes to the focus itself, never to a grid, so that a scene gives the same
    // transforms wherever in the world it stands.
    let target = focus.unwrap_or(WorldPosition::ZERO);
    let strayed = (target - origin.position).length() > settings.slack_metres;
    if strayed || origin.follows_focus != focus.is_some() {
        let jump = OriginJumped { shift_metres: origin.position - target };
        commands.trigger(jump);
        commands.write_message(jump);
        origin.position = target;
        origin.follows_focus = focus.is_some();
        origin.moves += 1;
    }
}
