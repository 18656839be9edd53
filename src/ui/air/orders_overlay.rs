//! Draws the plan and its forecast over the land, and says what each unit is doing.

use bevy::prelude::*;
use bevy_egui::egui::{Color32, Pos2, Rect};

use crate::frame::{Frame, Stage};
use crate::play::{Plan, Prospect};
use crate::ui::map::Map;
use crate::ui::map::markers::{cross, tag};
use crate::ui::widgets::{DANGER, GOLD, clock, unit_color};

fn stop_words(stage: Stage) -> Option<&'static str> {
    match stage {
        Stage::DrivenBack => Some("Driven back by flames"),
        Stage::TooSteep => Some("Too steep"),
        _ => None,
    }
}

/// The lines go from red for the soonest to gold for the latest. Each has its time where it is nearest to `player`.
fn draw_forecast(map: &Map, prospects: &[Prospect], player: Pos2) {
    let mut lines = Vec::new();
    for (n, prospect) in prospects.iter().enumerate() {
        if n > 0 && prospect.square_metres_burnt == prospects[n - 1].square_metres_burnt {
            continue;
        }
        let color = DANGER.lerp_to_gamma(GOLD, n as f32 / 6.0);
        let segments = prospect.edge.iter().map(|ends| ends.map(|end| map.point(end)));
        let shown =
            Vec::from_iter(segments.filter(|ends| ends.iter().all(|end| map.area.contains(*end))));
        for stroke in [(3.0, Color32::from_black_alpha(110)), (1.6, color)] {
            shown.iter().for_each(|ends| _ = map.painter.line_segment(*ends, stroke));
        }
        lines.push((prospect.tick, color, shown));
    }
    let mut taken = vec![Rect::from_center_size(player, [70.0, 60.0].into())];
    for (tick, color, shown) in lines {
        let free = shown
            .iter()
            .map(|[at, _]| *at)
            .filter(|at| !taken.iter().any(|area| area.contains(*at)));
        if let Some(at) = free.min_by(|a, b| a.distance(player).total_cmp(&b.distance(player))) {
            taken.push(tag(&map.painter, at, clock(tick), color).expand2([26.0, 14.0].into()));
        }
    }
}

pub(super) fn draw(map: &Map, frame: &Frame, plan: &Plan) {
    for draft in &plan.drafts {
        map.draw_assignment(*draft, 0.0);
        map.painter.circle(
            map.point(draft.ends()[0]),
            4.0,
            unit_color(draft.unit),
            (1.0, Color32::BLACK),
        );
    }
    draw_forecast(map, &plan.prospects, map.point_of(frame.player.feet));
    let label =
        |at: Pos2, words: String, color| map.area.contains(at).then(|| map.label(at, words, color));
    for (place, stage) in plan.prospects.last().iter().flat_map(|last| &last.stops) {
        cross(&map.painter, map.point(*place));
        stop_words(*stage).and_then(|words| label(map.point(*place), words.into(), DANGER));
    }
    for (actor, deployment) in frame.unit_actors().filter(|(_, it)| !it.has_left) {
        let (name, line) = (deployment.unit.spec().name, deployment.assignment(actor.position));
        let words = match deployment.stage {
            Stage::Coming => Some(format!("{name} in {} s", deployment.seconds_to_arrival)),
            Stage::Working => Some(name.into()),
            stage => stop_words(stage).map(str::to_owned),
        };
        words.and_then(|words| {
            label(
                map.point(line.place_at(deployment.metres_done.into())),
                words,
                unit_color(deployment.unit),
            )
        });
    }
}
