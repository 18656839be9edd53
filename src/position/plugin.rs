//! The Bevy plugin, which moves the floating origin and keeps each placed entity's `Transform` in step.

use bevy::prelude::*;
use bevy::transform::systems::mark_dirty_trees;

use super::jumps::{self, wake_entities};
use super::origin::OriginJumped;
use super::placement::{placing_systems, shift_late_writes};
use super::{FixedPointSettings, OriginFocus, RenderOrigin, WorldPosition};

/// Keeps the `Transform` of every entity that has a [`WorldPosition`] at its offset from the [`RenderOrigin`].
/// Move an entity by either: a change of the translation is added to the position.
#[derive(Debug, Default)]
#[doc(alias("floating origin", "large world"))]
pub struct FixedPointPlugin;

impl Plugin for FixedPointPlugin {
    fn build(&self, app: &mut App) {
        let place = (placing_systems(), wake_entities).chain();
        let after_jump =
            shift_late_writes.run_if(on_message::<OriginJumped>).before(mark_dirty_trees);
        app.init_resource::<FixedPointSettings>()
            .add_message::<OriginJumped>()
            .init_resource::<RenderOrigin>()
            .add_plugins(jumps::plugin)
            .configure_sets(PostUpdate, FixedPointSystems.before(TransformSystems::Propagate))
            .add_systems(PostUpdate, place.in_set(FixedPointSystems))
            .add_systems(PostUpdate, after_jump.in_set(TransformSystems::Propagate));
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
