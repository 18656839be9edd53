//! Draws each hose as a tube through its simulated points. It swells under pressure, and has a gap where
//! it has burnt through.

use bevy::prelude::*;

use crate::render::Rgb;
use crate::view::scene::{FrameMesh, ViewState, palette, shading};

const CANVAS: Rgb = [226, 206, 160];
/// Its radius when it is slack, and when it is under pressure.
const RADIUS_METRES: [f32; 2] = [0.036, 0.05];
const SIDES: usize = 4;

/// Adds a point between each two, on a Catmull-Rom spline. It never dips below both, where the ground may be.
fn smoothed(points: &[Vec3]) -> Vec<Vec3> {
    let at = |n: usize| points[n.saturating_sub(1).min(points.len() - 1)];
    let between = |n: usize| ((at(n + 1) + at(n + 2)) * 9.0 - at(n) - at(n + 3)) / 16.0;
    let raised = |n: usize| between(n).with_y(between(n).y.max(at(n + 1).y.min(at(n + 2).y)));
    (0..points.len() - 1).flat_map(|n| [points[n], raised(n)]).chain([at(points.len())]).collect()
}

pub fn add_faces(view: Res<ViewState>, mut mesh: ResMut<FrameMesh>) {
    let player = view.frame.player_body().filter(|_| view.is_first_person);
    for hose in &view.frame.hoses {
        let before = view.previous.hoses.iter().find(|before| before.id == hose.id);
        let mut points = view.points(before.map(|before| &before.points[..]), &hose.points);
        if player.is_some_and(|player| Some(player.id) == hose.holder) {
            // It ends under the nozzle that the player sees.
            points[hose.points.len() - 1] = view.eye.rotation() * vec3(0.36, -0.62, -0.2);
        }
        let (points, radius) = (smoothed(&points), RADIUS_METRES[usize::from(hose.is_pressurised)]);
        let ring = |n: usize| {
            let along = (points[(n + 1).min(points.len() - 1)] - points[n.saturating_sub(1)])
                .normalize_or(Vec3::X);
            let side = along.cross(Vec3::Y).normalize_or(Vec3::Z) * radius;
            [side, side.cross(along), -side, along.cross(side)].map(|spoke| points[n] + spoke)
        };
        for n in 0..points.len() - 1 {
            let color = match hose.burnt_link.map(|link| usize::from(link).abs_diff(n / 2)) {
                Some(0) => continue,
                Some(1 | 2) => palette::CHAR,
                _ if n + 2 == points.len() => palette::BRASS,
                _ if n % 10 == 0 => palette::OIL_RED,
                _ => CANVAS,
            };
            let [from, to] = [n, n + 1].map(ring);
            for (a, b) in (0..SIDES).map(|side| (side, (side + 1) % SIDES)) {
                mesh.face(&[from[a], to[a], to[b], from[b]], color, shading::INERT);
            }
        }
    }
}
