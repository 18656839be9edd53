//! Smoke: the columns and the drifting pall over every fire in the world, and the ash and steam near the camera.
//!
//! The warm cells of each chunk are summed into one source (`sources.rs`), as is a landscape's distant
//! front (`far_sources.rs`). Each source sends up a few large translucent balls, called puffs
//! (`plumes.rs`), through which `smoke.wgsl` traces a ray for each pixel.
//!
//! Each source within 500 m has low smoke of its own. The sources in each square of 128 m share a column, up to
//! about 600 m tall, and a pall that drifts along the ground. Grass smokes pale, houses and oil black, and what
//! has been quenched white.
//!
//! Where a ray enters and leaves a puff gives the smoke's thickness, and with it the sunlight that is scattered
//! through. Three stages draw the same puffs, each into its own target:
//!
//! | Target | Holds |
//! |---|---|
//! | `smoke_shadows` | For each ray of the sun, the optical depth, and the mean and mean square of its distance |
//! | `smoke_depths` | The same for each ray of the eye |
//! | `smoke` | The smoke's colour, lit through `smoke_shadows` and from below by the fire |
//!
//! The mean and mean square give the smoke a front, a back, and a curve of transmittance between them. The
//! sky's picture takes in `smoke`, and everything else reads the targets for each vertex. So no pass covers the
//! screen, and roofs keep sharp edges against smoke that is drawn at a low resolution.
//!
//! Smoke takes more blue than red, so the sun turns red under it. For the sake of play, it never hides more
//! than a quarter of what is 10 m away, and from the air the smoke round the camera is left out. A frame holds
//! no history, so a column swings whole when the wind shifts, and fades whole when its fire goes out.

mod drawing;
mod far_sources;
mod plumes;
mod sources;
mod wisps;

use bevy::prelude::*;

use super::scene::ViewSystems;

pub fn plugin(app: &mut App) {
    let rise = (sources::gather, far_sources::gather, drawing::make_puffs).chain();
    let wisps = (wisps::emit_ash, wisps::emit_steam, wisps::emit_stump_smoke);
    app.init_resource::<sources::SmokeSources>()
        .init_resource::<far_sources::FarSmokeSources>()
        .init_resource::<drawing::Smoke>()
        .add_systems(Update, rise.in_set(ViewSystems::Place))
        .add_systems(Update, wisps.in_set(ViewSystems::Effects))
        .add_systems(PostUpdate, drawing::draw.in_set(ViewSystems::Draws));
}
