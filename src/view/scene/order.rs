//! The order of a frame.

use bevy::prelude::*;

use crate::lighting::ShLightingSystems;
use crate::occlusion::OcclusionSystems;
use crate::position::FixedPointSystems;

#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ViewSystems {
    /// Settings take effect, and what has been streamed arrives.
    Prepare,
    /// Entities are placed, and given their models.
    Place,
    /// What follows from those: meshes, occluders, the fires in sight and the sky.
    Derive,
    /// Lights and particles.
    Effects,
    /// Streaming is asked for what the next frames need.
    Finish,
    /// In `PostUpdate`, for whatever needs render space.
    RenderSpace,
    /// Once culling is done, what is left is gathered.
    Sight,
    /// Pictures are chosen to stand in for what is far.
    Impostors,
    /// The list of draws is filled.
    Draws,
}

pub(super) fn plugin(app: &mut App) {
    use ViewSystems::*;
    app.configure_sets(Update, (Prepare, Place, Derive, Effects, Finish).chain())
        .configure_sets(PostUpdate, RenderSpace.after(FixedPointSystems).before(ShLightingSystems))
        .configure_sets(
            PostUpdate,
            (Sight, Impostors, Draws).chain().after(OcclusionSystems).after(ShLightingSystems),
        );
}

pub(super) fn visible_if(is_shown: bool) -> Visibility {
    if is_shown { Visibility::Inherited } else { Visibility::Hidden }
}
