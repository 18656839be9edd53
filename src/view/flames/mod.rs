//! Flames, and the embers, sparks and bursts that fly from them.
//!
//! The frame says only which square metres are burning. `visible_fires.rs` gathers those that are in range,
//! and stands upright sheets along the fire's front (`fronts.rs`) and on houses and trees (`sheets.rs`).
//! `flames.wgsl` cuts moving tongues out of the sheets. Smaller flames, such as those on a burning
//! crate, are particles.
//!
//! The sheets stand on two contours of the flames' height, traced on a grid of 2 m: the fire's outline and its
//! fiercest part. Their tongues are waves in world coordinates, so neighbouring sheets join. Within 22 m,
//! sheets give way to flames that face the eye, so that no cut edge shows. An ember that can start a fire has a
//! trail, and lights the place where it will land. Sparks are only for show.

mod drawing;
mod embers;
mod fronts;
mod sheets;
mod tongues;
mod visible_fires;

use bevy::prelude::*;

pub use self::tongues::tongue;
pub use self::visible_fires::{FireCluster, VisibleFires};
use super::scene::{Effect, Graphics, ViewSystems};

pub fn plugin(app: &mut App) {
    let is_on = |graphics: Res<Graphics>| graphics.has(Effect::Embers);
    let embers =
        (embers::emit_embers, embers::emit_sparks, embers::emit_close_sparks).run_if(is_on);
    let emit = (embers, tongues::emit_heat, tongues::emit_actor_flames);
    app.init_resource::<VisibleFires>()
        .add_systems(Update, visible_fires::gather.in_set(ViewSystems::Derive))
        .add_systems(Update, emit.in_set(ViewSystems::Effects))
        .add_systems(PostUpdate, drawing::draw.in_set(ViewSystems::Draws));
}
