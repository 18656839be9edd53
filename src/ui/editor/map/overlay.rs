//! Lays the forecast or the odds over the editor's map: a tint where fire gets, and lines of when.

use std::sync::Arc;

use bevy::math::DVec2;
use bevy::prelude::*;
use bevy_egui::egui::{Color32, ColorImage, Pos2, Shape, TextureHandle};

use crate::editor::{Comparison, FireMap, Forecast, Outlook, metres_of, time_color};
use crate::fire::COARSE_METRES;
use crate::ui::map::Map;
use crate::ui::map::markers::tag;
use crate::ui::widgets::{TEXT, hours_and_minutes, upload};
use crate::view::maps::{MapArea, chance_color};
use crate::world::map::cells;

const MAX_TEXELS: u32 = 700;
/// The labels of two lines keep this far apart.
const TAG_POINTS: f32 = 46.0;
/// Where the breaks lower the chance, and where they raise it.
pub const SAVED: Color32 = Color32::from_rgb(40, 190, 255);
pub const WORSE: Color32 = Color32::from_rgb(255, 130, 30);

/// Which odds the map shows.
#[derive(Resource, Clone, Copy, Default, PartialEq)]
pub enum OddsLayer {
    #[default]
    WithBreaks,
    Without,
    Change,
}

/// What a tint is of. The odds take the place of the forecast while both are on.
enum Source {
    Outlook(Arc<Outlook>),
    Odds(Arc<Comparison>, OddsLayer),
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Outlook(a), Self::Outlook(b)) => Arc::ptr_eq(a, b),
            (Self::Odds(a, own), Self::Odds(b, layer)) => Arc::ptr_eq(a, b) && own == layer,
            _ => false,
        }
    }
}

fn color_of(color: Color) -> Color32 {
    let [r, g, b] = color.to_srgba().to_u8_array_no_alpha();
    Color32::from_rgb(r, g, b)
}

impl Source {
    fn of(forecast: &Forecast, layer: OddsLayer) -> Option<Self> {
        let odds = forecast.comparison().map(|comparison| Self::Odds(comparison, layer));
        odds.or_else(|| forecast.outlook().map(Self::Outlook))
    }

    fn fires(&self) -> &FireMap {
        match self {
            Self::Outlook(outlook) => &outlook.map,
            Self::Odds(both, OddsLayer::WithBreaks) => &both.with_breaks,
            Self::Odds(both, _) => both.without.as_ref().unwrap_or(&both.with_breaks),
        }
    }

    fn tint(&self, place: DVec2) -> Color32 {
        let chance = |fires: &FireMap| fires.odds.chance(fires.odds.at(place));
        match self {
            Self::Outlook(outlook) => {
                outlook.map.odds.at(place).mean_second().map_or(Color32::TRANSPARENT, |second| {
                    color_of(time_color(second as f32 / outlook.seconds as f32))
                        .gamma_multiply(0.45)
                })
            }
            Self::Odds(both, OddsLayer::Change) if both.without.is_some() => {
                let saved = chance(self.fires()) - chance(&both.with_breaks);
                if saved > 0.0 { SAVED } else { WORSE }.gamma_multiply(saved.abs().sqrt())
            }
            Self::Odds(..) => {
                let (chance, opacity) = (chance(self.fires()), 228);
                let [r, g, b] = chance_color(chance);
                Color32::from_rgba_unmultiplied(r, g, b, opacity * u8::from(chance > 0.0))
            }
        }
    }
}

#[derive(Default)]
pub struct OverlayTexture {
    texture: Option<TextureHandle>,
    shown: Option<(Source, MapArea)>,
}

impl OverlayTexture {
    pub(super) fn draw_tint(&mut self, map: &Map, forecast: &Forecast, layer: OddsLayer) {
        let source = Source::of(forecast, layer);
        self.shown.take_if(|(known, _)| Some(&*known) != source.as_ref());
        if let Some(source) = source.filter(|_| self.shown.is_none())
            && let Some([least, most]) = source.fires().odds.bounds()
        {
            let cells_across = (most - least).max_element() as u32 / COARSE_METRES as u32;
            let area = MapArea::between([least, most], cells_across.min(MAX_TEXELS));
            let texels = cells(area.size).map(|texel| source.tint(area.place(texel))).collect();
            upload(
                map.painter.ctx(),
                &mut self.texture,
                ColorImage::new(area.size.as_usizevec2().into(), texels),
            );
            self.shown = Some((source, area));
        }
        if let Some((texture, (_, area))) = self.texture.as_ref().zip(self.shown.as_ref()) {
            map.draw_picture(texture, *area);
        }
    }
}

/// Each line is named where it is furthest from the first, and clear of other names.
pub(super) fn draw_lines(map: &Map, forecast: &Forecast, layer: OddsLayer) {
    let segment = |[from, to]: [DVec2; 2], color: Color32| {
        Shape::line_segment([map.point(from), map.point(to)], (1.2, color))
    };
    if let Some(prediction) = forecast.prediction() {
        for (second, pieces) in &prediction.lines {
            map.painter.extend(
                pieces.iter().map(|piece| {
                    segment(piece.map(metres_of), color_of(prediction.color(*second)))
                }),
            );
        }
    }
    let is_change = |source: &Source| matches!(source, Source::Odds(both, OddsLayer::Change) if both.without.is_some());
    let Some(source) = Source::of(forecast, layer).filter(|source| !is_change(source)) else {
        return;
    };
    let lines = &source.fires().isochrones;
    map.painter.extend(
        lines
            .iter()
            .flat_map(|line| &line.pieces)
            .map(|piece| segment(*piece, Color32::from_white_alpha(170))),
    );
    let Some(origin) =
        lines.iter().find_map(|line| line.pieces.first()).map(|piece| map.point(piece[0]))
    else {
        return;
    };
    let mut taken: Vec<Pos2> = Vec::new();
    for line in lines {
        let points = line.pieces.iter().map(|piece| map.point(piece[0]));
        let is_free = |at: &Pos2| {
            map.area.shrink(70.0).contains(*at)
                && taken.iter().all(|other| other.distance(*at) > TAG_POINTS)
        };
        if let Some(at) =
            points.filter(is_free).max_by(|a, b| a.distance(origin).total_cmp(&b.distance(origin)))
        {
            tag(&map.painter, at, hours_and_minutes(line.second), TEXT);
            taken.push(at);
        }
    }
}
