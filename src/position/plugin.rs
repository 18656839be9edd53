//! The Bevy plugin, which moves the floating origin and then writes each placed entity's `Transform`.

use bevy::platform::time::Instant;
use bevy::prelude::*;

use super::jumps::{self, wake_entities};
use super::origin::move_origin;
use super::{FixedPointSettings, OriginFocus, RenderOrigin, WorldPosition};

/// Writes the `Transform` translation of every entity that has a [`WorldPosition`].
#[derive(Debug, Default)]
#[doc(alias("floating origin", "large world"))]
pub struct FixedPointPlugin;

impl Plugin for FixedPointPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<FixedPointSettings>()
            .init_resource::<RenderOrigin>()
            .add_plugins(jumps::plugin)
            .configure_sets(PostUpdate, FixedPointSystems.before(TransformSystems::Propagate))
            .add_systems(
                PostUpdate,
                (move_origin, place_entities, wake_entities).chain().in_set(FixedPointSystems),
            );
        // A simulation that is built on `App::empty` has no registry.
        if app.world().contains_resource::<AppTypeRegistry>() {
            app.register_type::<WorldPosition>()
                .register_type::<OriginFocus>()
                .register_type::<RenderOrigin>()
                .register_type::<FixedPointSettings>();
        }
    }
}

/// Moves the origin and every entity in one go, in `PostUpdate` before transforms propagate, so
/// no frame mixes two origins. Write positions before this set and read [`RenderOrigin`] after it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct FixedPointSystems;

/// Writes each root's translation as its offset from the origin.
///
/// Every translation is compared, since change detection misses what happened to an entity while it
/// was disabled or had a parent.
fn place_entities(
    mut origin: ResMut<RenderOrigin>,
    mut entities: Query<(&WorldPosition, &mut Transform, Has<ChildOf>)>,
) {
    let start = Instant::now();
    for (position, transform, is_child) in &mut entities {
        if is_child {
            warn_once!(
                "a child entity has a `WorldPosition`, which is ignored: put it on the root"
            );
        } else {
            transform.map_unchanged(|t| &mut t.translation).set_if_neq(origin.to_render(*position));
        }
    }
    origin.bypass_change_detection().cost = start.elapsed();
}
