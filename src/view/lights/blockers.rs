//! Has the buildings and walls near the eye stop the light of fires and lamps.

use bevy::prelude::*;

use crate::lighting::ShBlocker;
use crate::position::WorldPosition;
use crate::view::scene::{ModelInstance, ViewState};
use crate::view::scenery::Structure;

/// Further off than this, light that passes through a house is not noticed.
const METRES: f32 = 70.0;

pub fn place(
    mut commands: Commands,
    view: Res<ViewState>,
    structures: Query<(Entity, &ModelInstance<Structure>, &WorldPosition, Has<ShBlocker>)>,
) {
    let eye = view.place(view.eye.position);
    for (entity, ModelInstance(structure), position, is_blocking) in &structures {
        let solid = structure.solid_size().filter(|_| ((*position - eye).length() as f32) < METRES);
        match solid {
            Some(size) if !is_blocking => {
                // It reaches under the ground, which may slope.
                let (least, most) = (size * vec3(-0.5, -1.0, -0.5), size * vec3(0.5, 1.0, 0.5));
                commands.entity(entity).try_insert(ShBlocker::from_corners(least, most));
            }
            None if is_blocking => _ = commands.entity(entity).try_remove::<ShBlocker>(),
            _ => {}
        }
    }
}
