//! The order in which the view's systems run in each frame.

use bevy::prelude::*;

use crate::lighting::ShLightingSystems;
use crate::position::FixedPointSystems;
use crate::render::{CullingSystems, StageSystems};

#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ViewSystems {
    /// Settings take effect, and what has been streamed arrives.
    Prepare,
    /// The render stages follow the settings, and the chunks in range are chosen.
    Range,
    /// Entities are placed, and given their models.
    Place,
    /// What follows from those is worked out: meshes, occluders, the fires in sight and the sky.
    Derive,
    /// Lights are placed, and particles emitted.
    Effects,
    /// Streaming is asked for what the next frames need.
    Stream,
    /// In `PostUpdate`, the floating origin has been set, so positions in render space are known.
    RenderSpace,
    /// Culling is done, and the cameras that draw into textures are set up: impostors and reflections.
    Offscreen,
    /// The list of draws is filled.
    Draws,
}

pub fn plugin(app: &mut App) {
    use ViewSystems::*;
    app.configure_sets(Update, (Prepare, Range, Place, Derive, Effects, Stream).chain())
        .configure_sets(Update, StageSystems.in_set(Range))
        .configure_sets(PostUpdate, RenderSpace.after(FixedPointSystems).before(ShLightingSystems))
        .configure_sets(
            PostUpdate,
            (CullingSystems, Offscreen, Draws).chain().after(ShLightingSystems),
        );
}
