//! The map of what is near the eye, with the things that move. It is drawn in every frame.

use bevy::prelude::*;

use super::casters::{self, MovingCasters};
use super::fitting::SunBox;
use crate::view::draws::{DrawList, Part, Sight, Take, View};
use crate::view::scenery::ChunkDraws;
use crate::view::stages::Stages;

pub(super) fn draw(
    (chunks, moving): (ChunkDraws, MovingCasters),
    stages: Res<Stages>,
    sight: Res<Sight>,
    mut list: ResMut<DrawList>,
) {
    let view = stages.plan().and_then(|plan| plan.view(View::NearSun));
    let Some((stage, pixels)) = view.filter(|_| list.globals.sunlight != Vec3::ZERO) else {
        return;
    };
    let sun_box = SunBox::new(list.globals.sun, sight.eye, stage.metres, pixels.x);
    let mut draws = casters::draws(&chunks, sun_box, &stage.materials, 0);
    draws.extend(moving.iter().flat_map(|entity| casters::model(&chunks, entity, sun_box)));
    list.takes.push(Take { view: View::NearSun, lens: sun_box.lens(), part: Part::Whole, draws });
    list.globals.near_shadows = sun_box.map(stage.metres);
}
