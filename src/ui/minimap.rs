//! The map of the front, and the wind.

use std::collections::BTreeMap;

use bevy::prelude::{Local, Res, Result, Vec2, Vec3Swizzles};
use bevy_egui::EguiContexts;
use bevy_egui::egui::{self, Align2, Color32, ColorImage, TextureHandle};

use super::style::{Card, EMBER, SAFE, TEXT, upload};
use crate::fire::{TILE_CELLS, TILE_SIDE};
use crate::play::Director;
use crate::position::WorldPosition;
use crate::sim::{ActorKind, Burn, BurnMap};
use crate::view::palette::Rgb;
use crate::view::{Shown, map};
use crate::world::{ChunkKey, HOME, chunk_at, chunks_apart, chunks_around, corner};

const RADIUS_CHUNKS: i64 = 4;
const METRES: usize = (2 * RADIUS_CHUNKS as usize + 1) * TILE_SIDE;
const POINTS: f32 = 172.0;

#[derive(Default)]
pub(super) struct Minimap {
    texture: Option<TextureHandle>,
    land: BTreeMap<ChunkKey, [Rgb; TILE_CELLS]>,
    /// What the texture was made from.
    seed: u64,
    centre: ChunkKey,
    burn: BurnMap,
}

impl Minimap {
    fn refresh(&mut self, context: &egui::Context, shown: &Shown) -> egui::TextureId {
        // Near home it holds still, with the ridge and the village both in view.
        let (player, home) =
            (chunk_at(shown.feet()), ChunkKey { z: HOME.square.z - 1, ..HOME.square });
        let centre = if chunks_apart(player, home) <= RADIUS_CHUNKS { home } else { player };
        let (seed, burn) = (shown.atlas.seed(), &shown.frame.burn);
        if let Some(texture) = self
            .texture
            .as_ref()
            .filter(|_| (seed, centre) == (self.seed, self.centre) && burn.is(&self.burn))
        {
            return texture.id();
        }
        let mut known = std::mem::take(&mut self.land);
        let mut image = ColorImage::filled([METRES; 2], Color32::BLACK);
        for key in chunks_around(centre, RADIUS_CHUNKS) {
            let land = known
                .remove(&key)
                .filter(|_| seed == self.seed)
                .unwrap_or_else(|| map::land(&shown.atlas.load(key)));
            let [left, top] = [key.x - centre.x, key.z - centre.z]
                .map(|chunks| (chunks + RADIUS_CHUNKS) as usize * TILE_SIDE);
            for (cell, burn) in burn.cells(key).iter().enumerate() {
                let [r, g, b] = map::burnt(land[cell], Burn(*burn));
                image[(left + cell % TILE_SIDE, top + cell / TILE_SIDE)] =
                    Color32::from_rgb(r, g, b);
            }
            self.land.insert(key, land);
        }
        (self.seed, self.centre, self.burn) = (seed, centre, burn.clone());
        upload(context, &mut self.texture, image)
    }
}

fn arrow(painter: &egui::Painter, middle: egui::Pos2, along: Vec2, color: Color32) {
    let corners = [along, along.perp() * 0.65 - along * 0.8, -along.perp() * 0.65 - along * 0.8];
    let corners = corners.map(|corner| middle + egui::vec2(corner.x, corner.y));
    painter.add(egui::Shape::convex_polygon(corners.to_vec(), color, (1.0, Color32::BLACK)));
}

pub(super) fn show(
    mut contexts: EguiContexts,
    shown: Res<Shown>,
    director: Option<Res<Director>>,
    mut minimap: Local<Minimap>,
) -> Result {
    let context = &*contexts.ctx_mut()?;
    if !super::shows_hud(director.as_deref()) {
        return Ok(());
    }
    let texture = minimap.refresh(context, &shown);
    let least = corner(ChunkKey {
        x: minimap.centre.x - RADIUS_CHUNKS,
        z: minimap.centre.z - RADIUS_CHUNKS,
    });
    Card::label("map", Align2::RIGHT_TOP, [8.0, 8.0]).show(context, |ui| {
        let area = ui.image((texture, egui::Vec2::splat(POINTS))).rect;
        let painter = ui.painter_at(area);
        let place = |position: WorldPosition| {
            area.min
                + egui::Vec2::from(
                    ((position - least).xz().as_vec2() * POINTS / METRES as f32).to_array(),
                )
        };
        for villager in
            shown.frame.actors.iter().filter(|actor| actor.kind() == ActorKind::Villager)
        {
            painter.circle(place(villager.position()), 2.5, SAFE, (1.0, Color32::BLACK));
        }
        arrow(
            &painter,
            place(shown.eye.position),
            Vec2::from_angle(shown.eye.look.x).rotate(Vec2::NEG_Y) * 6.5,
            Color32::WHITE,
        );
        painter.text(
            area.center_top(),
            Align2::CENTER_TOP,
            "N",
            egui::FontId::proportional(12.0),
            Color32::WHITE,
        );

        let wind = shown.frame.gauges.wind();
        let color = if wind.length() > 2.5 { EMBER } else { TEXT };
        ui.horizontal(|ui| {
            let (vane, _) = ui.allocate_exact_size(egui::Vec2::splat(18.0), egui::Sense::hover());
            arrow(ui.painter(), vane.center(), wind.normalize_or_zero() * 8.0, color);
            ui.colored_label(color, format!("Wind {:.1} m/s", wind.length()));
        });
    });
    Ok(())
}
