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

    /// How many times the origin has moved.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    /// The time that placing entities took in the last frame.
    pub fn cost(&self) -> Duration {
        self.cost
    }
}

/// The origin has just moved. Observers run within `FixedPointSystems`, before entities are placed.
#[derive(Event)]
pub(crate) struct OriginJumped {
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
        commands.trigger(OriginJumped { shift_metres: origin.position - target });
        origin.position = target;
        origin.follows_focus = focus.is_some();
        origin.moves += 1;
    }
}
