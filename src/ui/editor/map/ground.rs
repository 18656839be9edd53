//! The picture of the ground under the editor's map. It is drawn again in the background as the map
//! moves, and meanwhile the last one is stretched to fit.

use std::sync::Arc;

use bevy::math::DVec2;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};
use bevy_egui::egui::{Color32, ColorImage, TextureHandle};

use crate::ui::map::Map;
use crate::ui::widgets::{NIGHT, upload};
use crate::view::maps::{MapArea, ground_picture};
use crate::world::ChunkStore;

const PIXELS: u32 = 900;
/// It reaches this share of the screen's size past each edge.
const MARGIN: f64 = 0.1;

#[derive(Default)]
pub struct GroundTexture {
    texture: Option<TextureHandle>,
    /// What the texture shows, and of which level.
    shown: Option<(MapArea, Arc<ChunkStore>)>,
    drawing: Option<Task<(MapArea, Arc<ChunkStore>, ColorImage)>>,
}

impl GroundTexture {
    /// `corners` are those of the screen, to the north-west and the south-east.
    pub(super) fn draw(&mut self, map: &Map, store: &Arc<ChunkStore>, [least, most]: [DVec2; 2]) {
        if let Some((area, store, image)) = self.drawing.as_mut().and_then(check_ready) {
            upload(map.painter.ctx(), &mut self.texture, image);
            (self.shown, self.drawing) = (Some((area, store)), None);
        }
        let margin = (most - least) * MARGIN;
        let wanted = MapArea::between([least - margin, most + margin], PIXELS);
        // Only generated ground shows what the level has sculpted.
        let is_same_ground = |known: &Arc<ChunkStore>| {
            Arc::ptr_eq(known, store)
                || store.blueprint().landscape.is_some() && store.is_revision_of(known)
        };
        let will_do = |(area, known): &(MapArea, Arc<ChunkStore>)| {
            let covers = area.north_west.cmple(least).all() && area.south_east().cmpge(most).all();
            covers && area.metres_per_pixel < 1.1 * wanted.metres_per_pixel && is_same_ground(known)
        };
        if self.drawing.is_none() && !self.shown.as_ref().is_some_and(will_do) {
            let store = Arc::clone(store);
            self.drawing = Some(AsyncComputeTaskPool::get().spawn(async move {
                let image = ColorImage::from_rgb(
                    wanted.size.as_usizevec2().into(),
                    &ground_picture(store.blueprint(), wanted),
                );
                (wanted, store, image)
            }));
        }
        map.painter.rect_filled(map.area, 0, Color32::from_rgb(NIGHT.r(), NIGHT.g(), NIGHT.b()));
        if let Some((texture, (area, _))) = self.texture.as_ref().zip(self.shown.as_ref()) {
            map.draw_picture(texture, *area);
        }
    }
}
