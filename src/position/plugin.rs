use std::time::Duration;

use bevy::platform::time::Instant;
use bevy::prelude::*;

use super::WorldPosition;

/// Writes the `Transform` translation of every entity that has a [`WorldPosition`].
#[derive(Debug, Default)]
pub struct FixedPointPlugin;

impl Plugin for FixedPointPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<FixedPointSettings>()
            .init_resource::<RenderOrigin>()
            .configure_sets(PostUpdate, FixedPointSystems.before(TransformSystems::Propagate))
            .add_systems(
                PostUpdate,
                (move_origin, place_entities).chain().in_set(FixedPointSystems),
            );
    }
}

/// Moves the origin and every entity in one go, in `PostUpdate` before transforms propagate, so
/// no frame mixes two origins. Write positions before this set and read [`RenderOrigin`] after it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct FixedPointSystems;

/// Marks the one entity, usually the camera, that the [`RenderOrigin`] stays near. It, or the root
/// that it hangs from, has a [`WorldPosition`]. While there is none, the origin holds still.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component)]
pub struct OriginFocus;

/// How [`FixedPointPlugin`] behaves.
#[derive(Resource, Reflect, Clone, Debug, PartialEq)]
#[reflect(Resource, Default)]
#[non_exhaustive]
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
#[derive(Resource, Clone, Debug, Default)]
pub struct RenderOrigin {
    position: WorldPosition,
    follows_focus: bool,
    /// Where the focus was last seen, which stands in for it while there is none.
    last_focus: Option<WorldPosition>,
    moves: u64,
    cost: Duration,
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

fn move_origin(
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
        origin.position = target;
        origin.follows_focus = focus.is_some();
        origin.moves += 1;
    }
}

fn place_entities(
    mut origin: ResMut<RenderOrigin>,
    mut entities: Query<(Ref<WorldPosition>, &mut Transform, Has<ChildOf>)>,
) {
    let start = Instant::now();
    for (position, mut transform, is_child) in &mut entities {
        if is_child {
            warn_once!(
                "a child entity has a `WorldPosition`, which is ignored: put it on the root"
            );
        } else if origin.is_changed() || position.is_changed() || transform.is_changed() {
            let translation = origin.to_render(*position);
            transform.reborrow().map_unchanged(|t| &mut t.translation).set_if_neq(translation);
        }
    }
    origin.bypass_change_detection().cost = start.elapsed();
}

#[cfg(test)]
mod tests {
    use super::*;

    fn far_scene() -> (App, Entity, Entity) {
        let mut app = App::new();
        app.add_plugins((TransformPlugin, FixedPointPlugin));
        let far = WorldPosition::from_metres(7_000_000_000_000, 0, 0).unwrap();
        let camera = app.world_mut().spawn((OriginFocus, far)).id();
        let post = app.world_mut().spawn(far + Vec3::X * 10.25).id();
        (app, camera, post)
    }

    fn gap(app: &App, from: Entity, to: Entity) -> f32 {
        let x = |entity| app.world().get::<GlobalTransform>(entity).unwrap().translation().x;
        x(to) - x(from)
    }

    #[test]
    fn nothing_jumps_in_the_frame_the_origin_moves() {
        let (mut app, camera, post) = far_scene();
        for step in 0..100 {
            app.update();
            assert_eq!(gap(&app, camera, post), 10.25 - 7.0 * step as f32);
            *app.world_mut().get_mut::<WorldPosition>(camera).unwrap() += Vec3::X * 7.0;
        }
        assert_eq!(app.world().resource::<RenderOrigin>().moves(), 6);
    }

    #[test]
    fn the_focus_may_be_a_child() {
        let (mut app, rig, post) = far_scene();
        app.world_mut()
            .entity_mut(rig)
            .remove::<OriginFocus>()
            .with_child((OriginFocus, Transform::default()));
        app.update();
        assert_eq!(gap(&app, rig, post), 10.25);
    }

    #[test]
    fn with_no_focus_the_scene_holds_still_and_stays_precise() {
        let (mut app, camera, post) = far_scene();
        app.update();
        let place =
            app.world_mut().entity_mut(camera).take::<(OriginFocus, WorldPosition)>().unwrap().1;
        let dropped = app.world_mut().spawn(place + Vec3::X * 0.001).id();
        for respawns in [false, true] {
            if respawns {
                app.world_mut().spawn((OriginFocus, place + Vec3::X * 50.0));
            }
            app.update();
            assert_eq!(gap(&app, camera, post), 10.25);
            assert!((gap(&app, camera, dropped) - 0.001).abs() < 1e-6);
            assert_eq!(app.world().resource::<RenderOrigin>().moves(), 1);
        }
    }

    #[test]
    fn switched_off_far_things_collapse_together() {
        let (mut app, camera, post) = far_scene();
        app.update();
        app.world_mut().resource_mut::<FixedPointSettings>().enabled = false;
        app.update();
        assert_eq!(gap(&app, camera, post), 0.0);
    }
}
