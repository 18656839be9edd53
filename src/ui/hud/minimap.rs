//! The map of the front, and the wind.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::{Local, Res, Vec3Swizzles};
use bevy_egui::egui::emath::RectTransform;
use bevy_egui::egui::{self, Align2, Color32, ColorImage, TextureHandle};

use crate::fire::{TILE_CELLS, TILE_SIDE};
use crate::frame::{Burn, BurnMap, ticks};
use crate::play::{Lessons, Playing};
use crate::position::WorldPosition;
use crate::sim::WindAt;
use crate::ui::context::Egui;
use crate::ui::guide::marked_places;
use crate::ui::markers::{self, bearing};
use crate::ui::widgets::*;
use crate::view::palette::Rgb;
use crate::view::{ViewState, map};
use crate::world::{
    ChunkKey, ChunkStore, chunk_at, chunks_apart, chunks_around, corner, ground_position,
};

const RADIUS_CHUNKS: i64 = 4;
const METRES: usize = (2 * RADIUS_CHUNKS as usize + 1) * TILE_SIDE;
const WHOLE: egui::Rect =
    egui::Rect::from_min_max(egui::Pos2::ZERO, egui::pos2(METRES as f32, METRES as f32));
/// As usual, and on a cramped screen.
const POINTS: [f32; 2] = [172.0, 116.0];
/// A level with no home village or landscape is shown close up, with this much round its houses and round the eye.
const MARGIN_METRES: [f32; 2] = [55.0, 20.0];

#[derive(Default)]
pub(super) struct Minimap {
    texture: Option<TextureHandle>,
    land: BTreeMap<ChunkKey, [Rgb; TILE_CELLS]>,
    /// What the texture was made from.
    store: Arc<ChunkStore>,
    centre: ChunkKey,
    burn: BurnMap,
    /// Round the houses, if it is to close in on them.
    houses: Option<egui::Rect>,
}

/// A place on the texture round `centre`, in its metres.
fn within(centre: ChunkKey, position: WorldPosition) -> egui::Pos2 {
    let least = corner(ChunkKey { x: centre.x - RADIUS_CHUNKS, z: centre.z - RADIUS_CHUNKS });
    (position - least).xz().as_vec2().to_array().into()
}

impl Minimap {
    fn refresh(&mut self, context: &egui::Context, view: &ViewState) -> egui::TextureId {
        // Near the houses it holds still. The home village has its ridge in view too.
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
            let land = kept.unwrap_or_else(|| map::land(&view.store.load(key)));
            let [left, top] = [key.x - centre.x, key.z - centre.z]
                .map(|chunks| (chunks + RADIUS_CHUNKS) as usize * TILE_SIDE);
            for (cell, burn) in burn.cells(key).iter().enumerate() {
                image[(left + cell % TILE_SIDE, top + cell / TILE_SIDE)] =
                    markers::color(map::burnt(land[cell], Burn(*burn)));
            }
            self.land.insert(key, land);
        }
        (self.store, self.centre, self.burn) = (Arc::clone(&view.store), centre, burn.clone());
        upload(context, &mut self.texture, image)
    }

    /// The square of the texture to show.
    fn shown(&self, eye: WorldPosition) -> egui::Rect {
        let Some(houses) = self.houses else { return WHOLE };
        let wanted = houses.expand(MARGIN_METRES[0])
            | egui::Rect::from_pos(within(self.centre, eye)).expand(MARGIN_METRES[1]);
        let side = wanted.size().max_elem().min(WHOLE.width());
        let middle = WHOLE.shrink(side / 2.0).clamp(wanted.center());
        egui::Rect::from_center_size(middle, egui::Vec2::splat(side))
    }
}

pub(super) fn show(
    egui: Res<Egui>,
    view: Res<ViewState>,
    playing: Option<Res<Playing>>,
    lessons: Option<Res<Lessons>>,
    mut minimap: Local<Minimap>,
) {
    let scenario = playing.as_ref().map(|playing| playing.live.simulation().scenario());
    let side = POINTS[usize::from(is_cramped(&egui))];
    let texture = minimap.refresh(&egui, &view);
    let (centre, shown) = (minimap.centre, minimap.shown(view.eye.position));
    Card::label("map", Align2::RIGHT_TOP, [8.0, 8.0]).show(&egui, |ui| {
        let picture =
            egui::Image::new((texture, egui::Vec2::splat(side))).uv(shown / METRES as f32);
        let area = ui.add(picture).rect;
        let painter = ui.painter_at(area);
        let place = |position| RectTransform::from_to(shown, area) * within(centre, position);
        markers::people(&painter, &view.frame, view.ghost, place);
        let marked =
            playing.iter().flat_map(|game| marked_places(game, lessons.as_deref(), &view.frame));
        for (cell, _, color) in marked {
            markers::ring(&painter, area.clamp(place(ground_position(cell))), 5.0, color);
        }
        markers::arrow(
            &painter,
            place(view.eye.position),
            bearing(view.eye.look.x) * 6.5,
            Color32::WHITE,
        );
        let north = markers::true_bearing(&view.store, 0.0);
        markers::north_arrow(&painter, area.right_top() + egui::vec2(-15.0, 15.0), north);

        let wind = view.frame.weather.wind;
        let color = if wind.length() > 2.5 { EMBER } else { TEXT };
        ui.horizontal(|ui| {
            markers::vane(ui, wind.normalize_or_zero(), color);
            ui.colored_label(color, format!("Wind {:.1} m/s", wind.length()));
        });
        let mut changes = scenario.into_iter().flat_map(|scenario| scenario.weather.wind_changes());
        // A hurried fire takes the forecast with it, so the clock then says nothing of it.
        let is_due = |next: &WindAt| {
            ticks(next.at.0) > view.frame.tick && view.frame.fire.hurried_speed.is_none()
        };
        if let Some(next) = changes.find(is_due) {
            ui.horizontal(|ui| {
                markers::vane(ui, markers::true_bearing(&view.store, next.toward.0), FAINT);
                note(
                    ui,
                    format!(
                        "Forecast {:.1}, in {}",
                        next.speed.0,
                        clock(ticks(next.at.0) - view.frame.tick)
                    ),
                );
            });
        }
    });
}
