use bevy::platform::time::Instant;
use bevy::prelude::*;

use super::jumps::{self, wake_entities};
use super::origin::move_origin;
use super::{FixedPointSettings, RenderOrigin, WorldPosition};

/// Writes the `Transform` translation of every entity that has a [`WorldPosition`].
#[derive(Debug, Default)]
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
    }
}

/// Moves the origin and every entity in one go, in `PostUpdate` before transforms propagate, so
/// no frame mixes two origins. Write positions before this set and read [`RenderOrigin`] after it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct FixedPointSystems;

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
