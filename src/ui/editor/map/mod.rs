//! Draws the editor's map over the whole screen: the `ground`, any `overlay` of fire, and the `level`.
//! The `locator` says where the pointer is, and goes to a typed place.

mod ground;
mod level;
mod locator;
mod overlay;

use bevy::math::DVec2;
use bevy::prelude::*;
use bevy_egui::egui::{self, Pos2};

use self::ground::GroundTexture;
pub(super) use self::locator::{pointer_words, show_locator};
use self::overlay::OverlayTexture;
pub(super) use self::overlay::{OddsLayer, SAVED, WORSE};
use crate::editor::{Editor, Forecast};
use crate::ui::context::Egui;
use crate::ui::map::Map;

pub(super) fn show(
    egui: Res<Egui>,
    editor: Res<Editor>,
    forecast: Res<Forecast>,
    layer: Res<OddsLayer>,
    mut ground: Local<GroundTexture>,
    mut overlay: Local<OverlayTexture>,
) {
    let Some(view) = editor.camera.map else { return };
    let (area, aspect) = (egui.content_rect(), editor.camera.aspect());
    let point = move |place: DVec2| -> Pos2 {
        let screen = view.screen_of(place, aspect);
        area.center() + egui::vec2(screen.x, -screen.y) * area.size() / 2.0
    };
    let map = Map {
        painter: egui.layer_painter(egui::LayerId::background()),
        area,
        metres_per_point: 2.0 * view.half_height_metres / f64::from(area.height()),
        foreshortening: 1.0,
        projection: Box::new(point),
    };
    let corners = [vec2(-1.0, 1.0), vec2(1.0, -1.0)].map(|screen| view.place_at(screen, aspect));
    ground.draw(&map, editor.document.store(), corners);
    overlay.draw_tint(&map, &forecast, *layer);
    level::draw(&map, &editor);
    overlay::draw_lines(&map, &forecast, *layer);
    map.draw_scale(area.right_bottom() - egui::vec2(14.0, 64.0));
}
