//! The minimap in the corner of the HUD, with the wind and its forecast underneath.
//!
//! Its texture has one texel for each square metre of the chunks near the player. The colours of
//! the unburnt land are cached for each chunk, so a change in the fire only has to tint them again.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::math::dvec2;
use bevy::prelude::{Local, Res, Vec3Swizzles};
use bevy_egui::egui::{self, Align2, Color32, ColorImage, TextureHandle, Ui};

use crate::editor::metres_of;
use crate::fire::{Cell, TILE_CELLS, TILE_SIDE};
use crate::frame::{Burn, BurnMap, ticks};
use crate::play::Playing;
use crate::position::WorldPosition;
use crate::sim::{Scenario, WindAt};
use crate::ui::callouts::{MarkedPlaces, is_trail_wanted};
use crate::ui::context::Egui;
use crate::ui::map::{Map, markers};
use crate::ui::objectives::draw_objectives;
use crate::ui::widgets::*;
use crate::view::ViewState;
use crate::view::maps::{burnt_color, land_colors};
use crate::view::palette::Rgb;
use crate::world::{
    ChunkKey, ChunkStore, chunk_at, chunks_apart, chunks_around, corner, ground_position,
};

/// The texture reaches this many chunks to each side of its middle one.
const RADIUS_CHUNKS: i64 = 4;
const METRES: usize = (2 * RADIUS_CHUNKS as usize + 1) * TILE_SIDE;
const WHOLE: egui::Rect =
    egui::Rect::from_min_max(egui::Pos2::ZERO, egui::pos2(METRES as f32, METRES as f32));
const POINTS: f32 = 140.0;
const CRAMPED_POINTS: f32 = 116.0;
/// A level with no home village or landscape is shown close up, with this margin round its houses.
const HOUSE_MARGIN_METRES: f32 = 55.0;
/// The close-up also keeps this margin round the camera, and round the fire that matters.
const PLACE_MARGIN_METRES: f32 = 20.0;

#[derive(Default)]
pub(super) struct Minimap {
    texture: Option<TextureHandle>,
    land: BTreeMap<ChunkKey, [Rgb; TILE_CELLS]>,
    /// What the texture was made from.
    store: Arc<ChunkStore>,
    centre: ChunkKey,
    burn: BurnMap,
    /// The bounds of the houses on the texture, if the map is a close-up of them.
    houses: Option<egui::Rect>,
}

fn north_west(centre: ChunkKey) -> WorldPosition {
    corner(ChunkKey { x: centre.x - RADIUS_CHUNKS, z: centre.z - RADIUS_CHUNKS })
}

/// Where a position is on the texture whose middle chunk is `centre`.
fn within(centre: ChunkKey, position: WorldPosition) -> egui::Pos2 {
    (position - north_west(centre)).xz().as_vec2().to_array().into()
}

impl Minimap {
    fn refresh(&mut self, context: &egui::Context, view: &ViewState) -> egui::TextureId {
        // While the player is near the houses, the map stays centred on those. For the home village
        // it is a chunk further north, to take in the ridge.
        let (player, blueprint) = (chunk_at(view.feet()), view.store.blueprint());
        let north = -(TILE_SIDE as i64) * i64::from(blueprint.has_home());
        let home = blueprint.centre.map(|cell| ChunkKey::locate(cell.offset(0, north)).0);
        let centre =
            home.filter(|home| chunks_apart(player, *home) <= RADIUS_CHUNKS).unwrap_or(player);
        let (is_same_land, burn) = (Arc::ptr_eq(&view.store, &self.store), &view.frame.burn);
        let is_current = is_same_land && centre == self.centre && burn.is(&self.burn);
        if let Some(texture) = self.texture.as_ref().filter(|_| is_current) {
            return texture.id();
        }
        if !is_same_land || centre != self.centre {
            let is_plain = !blueprint.has_home() && blueprint.landscape.is_none();
            let houses = blueprint.houses().map(|house| within(centre, house.position()));
            let houses: Vec<_> = houses.filter(|_| is_plain).collect();
            let is_near = houses.iter().any(|house| WHOLE.contains(*house));
            self.houses = is_near.then(|| egui::Rect::from_points(&houses).intersect(WHOLE));
        }
        let mut known = std::mem::take(&mut self.land);
        let mut image = ColorImage::filled([METRES; 2], Color32::BLACK);
        for key in chunks_around(centre, RADIUS_CHUNKS) {
            let kept = known.remove(&key).filter(|_| is_same_land);
            let land = kept.unwrap_or_else(|| land_colors(&view.store.load(key)));
            let [left, top] = [key.x - centre.x, key.z - centre.z]
                .map(|chunks| (chunks + RADIUS_CHUNKS) as usize * TILE_SIDE);
            for (cell, burn) in burn.cells(key).iter().enumerate() {
                image[(left + cell % TILE_SIDE, top + cell / TILE_SIDE)] =
                    rgb(burnt_color(land[cell], Burn(*burn)));
            }
            self.land.insert(key, land);
        }
        (self.store, self.centre, self.burn) = (Arc::clone(&view.store), centre, burn.clone());
        upload(context, &mut self.texture, image)
    }

    /// The square of the texture to show. It takes in these places, as far as it can.
    fn shown(&self, places: impl Iterator<Item = WorldPosition>) -> egui::Rect {
        let Some(houses) = self.houses else { return WHOLE };
        let round =
            |place| egui::Rect::from_pos(within(self.centre, place)).expand(PLACE_MARGIN_METRES);
        let wanted = places.map(round).fold(houses.expand(HOUSE_MARGIN_METRES), egui::Rect::union);
        let side = wanted.size().max_elem().min(WHOLE.width());
        let middle = WHOLE.shrink(side / 2.0).clamp(wanted.center());
        egui::Rect::from_center_size(middle, egui::Vec2::splat(side))
    }
}

pub(super) fn show(
    egui: Res<Egui>,
    view: Res<ViewState>,
    places: MarkedPlaces,
    mut minimap: Local<Minimap>,
) {
    let side = if is_cramped(&egui) { CRAMPED_POINTS } else { POINTS };
    let texture = minimap.refresh(&egui, &view);
    let (marked, way) = (places.all(&view.frame), places.watch.as_ref().and_then(|it| it.way()));
    let scenario = places.playing.as_deref().map(Playing::scenario);
    let fires = marked.iter().map(|place| place.cell).chain(way.map(|way| way.cells[0]));
    let shown = minimap.shown(fires.map(ground_position).chain([view.eye.position]));
    let least =
        metres_of(north_west(minimap.centre)) + dvec2(shown.min.x.into(), shown.min.y.into());
    Card::hud("map", Align2::RIGHT_TOP, [8.0, 8.0]).tight().show(&egui, |ui| {
        ui.spacing_mut().item_spacing = egui::vec2(4.0, 0.0);
        let picture = egui::Image::new((texture, egui::Vec2::splat(side)));
        let area = ui.add(picture.uv(shown / METRES as f32)).rect;
        let map = Map::flat(ui, area, least, shown.width().into());
        let goal = scenario.and_then(|scenario| scenario.objectives.goal.as_ref());
        draw_objectives(&map, &view.frame, goal, false);
        let trail = way.filter(|_| is_trail_wanted(&view.frame));
        for cell in trail.iter().flat_map(|way| way.cells.iter().step_by(4)) {
            map.painter.circle_filled(map.point_of(ground_position(*cell)), 1.2, DANGER);
        }
        for place in &marked {
            let at = area.clamp(map.point_of(ground_position(place.cell)));
            markers::ring(&map.painter, at, 5.0, place.color);
        }
        point_at_far_front(&map, &view, way.map(|way| way.cells[0]));
        map.draw_people(&view.frame, view.ghost, view.eye);
        map.draw_north(&view.store);
        show_wind(ui, &view, scenario);
    });
}

/// An arrow at the map's edge shows where the nearest front is, if none is on the map. `threat` is
/// the fire that has the shortest way to the houses.
fn point_at_far_front(map: &Map, view: &ViewState, threat: Option<Cell>) {
    let to_front = view
        .frame
        .arrivals
        .front()
        .chain(threat)
        .map(|cell| (ground_position(cell) - view.feet()).xz());
    let Some(way) = to_front.min_by(|a, b| a.length().total_cmp(&b.length())) else { return };
    let at = map.point(metres_of(view.feet()) + way);
    if !map.area.contains(at) {
        let edge = map.area.shrink(8.0).clamp(at);
        markers::arrow(&map.painter, edge, way.as_vec2().normalize_or_zero() * 7.0, GOLD);
        map.label(edge, format!("Fire {:.0} m", (way.length() / 10.0).round() * 10.0), GOLD);
    }
}

fn show_wind(ui: &mut Ui, view: &ViewState, scenario: Option<&Scenario>) {
    let wind = view.frame.weather.wind;
    let color = if wind.length() > 2.5 { EMBER } else { TEXT };
    // On a landscape the forecast is for 10 m up, so the gusts at the ground are scaled to match it.
    let mean = view.frame.weather.mean_wind_metres_per_second;
    let speed = wind.length() * mean / view.wind.length().max(f32::EPSILON);
    ui.horizontal(|ui| {
        markers::vane(ui, wind.normalize_or_zero(), color);
        sign(ui, format!("Wind {speed:.1} m/s"), 12.0, color);
    });
    // Hurrying the fire hurries the winds too.
    let (now, fire) = (view.frame.scenario_tick(), view.frame.fire);
    let haste = fire.hurried_speed.zip(fire.speed).map_or(1, |(now, usual)| (now / usual).max(1));
    let is_ahead = |next: &WindAt| ticks(next.at.0) > now;
    if let Some(next) = scenario.and_then(|it| it.weather.wind_changes().find(is_ahead)) {
        let left = clock((ticks(next.at.0) - now) / u64::from(haste));
        ui.horizontal(|ui| {
            markers::vane(ui, markers::true_bearing(&view.store, next.toward.0), FAINT);
            note(ui, format!("Forecast {:.1}, in {left}", next.speed.0));
        });
    }
}
