//! What each view draws in a frame. Features add to the list, and the stages draw from it.
//!
//! Bevy's phases draw whole meshes in the order of their bins. These draws are ranges of a mesh, and
//! go from near to far.

mod list;
mod peephole;
mod sight;
mod sliding;
mod uniforms;

use bevy::prelude::*;

pub use self::list::{Draw, DrawList, Part, Take, View};
pub use self::sight::{Cullable, SceneScale, Sight, corners};
pub(super) use self::sliding::{SlidingMesh, SlidingWindow};
pub(super) use self::uniforms::{Globals, Instance, Lens, QuadVertex, ShadowMap, screen_quad};
use super::ViewSystems;

pub(super) fn plugin(app: &mut App) {
    let clear = |mut list: ResMut<DrawList>| *list = default();
    app.init_resource::<DrawList>()
        .init_resource::<Sight>()
        .insert_resource(SceneScale(1.0))
        .add_systems(First, clear)
        .add_systems(PostUpdate, sight::look.in_set(ViewSystems::Sight));
}
