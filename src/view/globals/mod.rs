//! What every shader is told of the frame.

use bevy::asset::RenderAssetUsages;
use bevy::prelude::*;
use bevy::render::storage::ShaderBuffer;

use super::materials::GLOBALS;
use super::sky::{self, Daylight};
use super::terrain::GroundMap;
use super::textures::REPEAT_METRES;
use super::{ViewState, ViewSystems, lights};
use crate::position::RenderOrigin;
use crate::sim::Switch;
use crate::world::corner;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, write_globals.in_set(ViewSystems::RenderSpace));
}

/// Fills `Globals` of `common.wgsl`.
fn write_globals(
    view: Res<ViewState>,
    origin: Res<RenderOrigin>,
    (daylight, map): (Res<Daylight>, Res<GroundMap>),
    mut buffers: ResMut<Assets<ShaderBuffer>>,
) -> Result {
    let render = |position| origin.to_render(view.place(position));
    let map_corner = render(corner(map.corner()));
    let (lamp, beam) = lights::lamp(&view);
    let (cloud_shift, cloud_blend) = sky::cloud_scroll(&view);
    // With the harmonics off there is only flat ambient light, so the sun goes too.
    let sun = if view.switches.is_on(Switch::ShLighting) { daylight.sunlight } else { Vec3::ZERO };
    let globals: [Vec4; 9] = [
        daylight.sun.extend((view.fire_seconds() % 600.0) as f32),
        sun.extend(daylight.overcast),
        daylight.zenith.extend(cloud_blend),
        daylight.sunset.extend(render(view.feet()).y),
        daylight.haze.extend(daylight.darkness),
        vec4(map_corner.x, map_corner.z, GroundMap::METRES.recip(), REPEAT_METRES.recip()),
        render(lamp).extend(0.0),
        beam.extend(0.0),
        cloud_shift.extend(0.0).extend(0.0),
    ];
    let bytes = bytemuck::cast_slice(&globals);
    Ok(buffers.insert(&GLOBALS, ShaderBuffer::new(bytes, RenderAssetUsages::RENDER_WORLD))?)
}
