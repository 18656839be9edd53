//! The list of what each camera draws in a frame, and the culling that keeps it short.
//!
//! Bevy's render phases draw whole meshes, in the order of their bins. Here a draw is a range of a
//! mesh's indices, which is how a level of detail is chosen, and draws go from near to far so that
//! hidden pixels fail the depth test. The list is emptied at the start of each frame.
//!
//! Within a stage, draws are sorted by material, then by mesh within each doubling of distance, and then by
//! distance. Neighbours that share a mesh become one draw call.
//!
//! In a lane most houses show only as a sliver, and a software adapter pays for every pixel that fails the
//! depth test. So a wall, a roof, a chunk's ground or a part of the sky is drawn with a scissor rectangle round
//! what the occlusion buffer leaves of it.

mod culling;
mod list;
mod scissor;
mod uniforms;

use bevy::prelude::*;

pub use self::culling::{CameraCulling, Cullable, CullingSystems, SceneScale, box_corners};
pub use self::list::{Draw, DrawList, TargetRegion, ViewDraws, ViewKind};
pub use self::uniforms::{Instance, Lens, QUAD_CORNERS, QUAD_VERTEX, Quad, ShadowMap, screen_quad};
use crate::occlusion::OcclusionSystems;

pub fn plugin(app: &mut App) {
    let clear = |mut list: ResMut<DrawList>| *list = default();
    let aim =
        |culling: Res<CameraCulling>, mut list: ResMut<DrawList>| list.eye.lens = culling.lens;
    let gather =
        (culling::gather_visible, aim).chain().in_set(CullingSystems).after(OcclusionSystems);
    app.init_resource::<DrawList>()
        .init_resource::<CameraCulling>()
        .insert_resource(SceneScale(1.0))
        .add_systems(First, clear)
        .add_systems(PostUpdate, gather);
}
