//! The panel's section for streaming: the memory budget, the streamer's counts, and a map of the
//! chunks that are loaded.

use bevy_egui::egui::{self, Color32, Slider, SliderClamping, Ui};

use crate::editor::metres_of;
use crate::fire::TILE_SIDE;
use crate::platform::IS_BROWSER;
use crate::streaming::Streamer;
use crate::ui::map::Map;
use crate::ui::widgets::{EMBER, note};
use crate::view::{GameSource, StreamKey, StreamingBudget, ViewState};
use crate::world::{SIGHT_CHUNKS, chunks_around, corner};

const CHUNK_POINTS: f32 = 9.0;
const LEGEND: &str = "Round you, north up. Orange chunks are loaded, and grey ones are still wanted. A larger square has a higher priority.";

pub(super) fn megabytes(bytes: u64) -> f32 {
    bytes as f32 / (1 << 20) as f32
}

pub(super) fn show(
    ui: &mut Ui,
    view: &ViewState,
    streamer: &Streamer<GameSource>,
    budget: &mut StreamingBudget,
) {
    let mut asked = budget.bytes >> 20;
    let slider = Slider::new(&mut asked, 1..=256).clamping(SliderClamping::Edits);
    ui.add(slider.logarithmic(true).text("MB"));
    budget.bytes = asked << 20;
    if !IS_BROWSER {
        ui.add(
            Slider::new(&mut budget.disk_millis, 0..=200).text("Slow the disk: ms for each load"),
        );
    }
    let stats = streamer.stats();
    let bytes = [stats.resident_bytes, stats.in_flight_bytes, stats.dying_bytes];
    let [resident, loading, dying] = bytes.map(megabytes);
    note(ui, format!("{resident:.1} MB resident, {loading:.1} loading, {dying:.1} being freed"));
    note(ui, format!("{} waiting, and {} in the fetch queue", stats.waiting, stats.in_flight));
    note(ui, format!("{} known, {} loads, {} reloads", stats.known, stats.loads, stats.reloads));
    note(ui, format!("{} stalls, where the view made a chunk on the spot", view.store.stalls()));

    let across = (2 * SIGHT_CHUNKS + 1) as f32;
    let (_, area) = ui.allocate_space(egui::Vec2::splat(across * CHUNK_POINTS));
    let metres = f64::from(across) * TILE_SIDE as f64;
    let map = Map::flat(ui, area, metres_of(corner(view.eye.chunk())) - metres / 2.0, metres);
    for key in chunks_around(view.eye.chunk(), SIGHT_CHUNKS) {
        let Some(priority) = streamer.priority(&StreamKey::Scenery(key)) else { continue };
        let level = streamer.level(&StreamKey::Scenery(key));
        let color = level.map_or(Color32::GRAY, |_| EMBER);
        let size = egui::Vec2::splat((6.0 + priority.log2()).clamp(1.5, CHUNK_POINTS - 0.5));
        let square = egui::Rect::from_center_size(map.point_of(corner(key)), size);
        map.painter.rect_filled(square, 0, color);
    }
    note(ui, LEGEND);
}
