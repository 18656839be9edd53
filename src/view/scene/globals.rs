//! What every shader is told of the frame.

use bevy::prelude::*;
use strum::VariantArray;

use super::draws::{DrawList, Globals};
use super::meshes::cover_look;
use super::scenery::{grass_metres, ground_slides};
use super::sky::{self, Daylight};
use super::terrain::GroundMap;
use super::textures::REPEAT_METRES;
use super::{Graphics, ViewState, ViewSystems, lights};
use crate::position::RenderOrigin;
use crate::world::landscape::Sampler;
use crate::world::{Cover, corner};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, write_globals.in_set(ViewSystems::RenderSpace));
}

/// The shadows add their own part later.
fn write_globals(
    view: Res<ViewState>,
    graphics: Res<Graphics>,
    origin: Res<RenderOrigin>,
    daylight: Res<Daylight>,
    map: Res<GroundMap>,
    mut list: ResMut<DrawList>,
) {
    let render = |position| origin.to_render(view.place(position));
    let Daylight { sun, sunlight, zenith, haze, sunset, overcast, darkness, .. } = *daylight;
    let (lamp, beam) = lights::lamp(&view);
    let (cloud_shift, cloud_blend) = sky::cloud_scroll(&view);
    let covers = std::array::from_fn(|cover| cover_look(Cover::VARIANTS[cover]));
    list.globals = Globals {
        sun,
        seconds: (view.fire_seconds() % 600.0) as f32,
        sunlight,
        overcast,
        zenith,
        cloud_blend,
        sunset,
        ground_height: render(view.feet()).y,
        haze,
        darkness,
        map_corner: render(corner(map.corner())).xz(),
        map_scale: GroundMap::METRES.recip(),
        layer_scale: REPEAT_METRES.recip(),
        lamp: render(lamp),
        grass_metres: grass_metres(&graphics),
        beam: beam.extend(0.0),
        cloud_shift,
        // The outermost ring is not centred on the eye.
        horizon_metres: view
            .store
            .blueprint()
            .landscape
            .as_ref()
            .map_or(0.0, |_| Sampler::HORIZON_METRES as f32 * 0.94),
        world_seconds: (view.seconds() % 600.0) as f32,
        eye: render(view.eye.position),
        rain: view.frame.weather.rain,
        ground_slides: ground_slides(&graphics, &view),
        cover_colors: covers.map(|(color, _)| color.extend(0.0) / 255.0),
        cover_shares: covers.map(|(_, shares)| shares.extend(0.0).extend(0.0)),
        ..default()
    };
}
