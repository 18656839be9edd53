//! Turns the sheets of flame into quads that lean with the wind, sorted from far to near for blending.

use bevy::prelude::*;

use super::sheets::{Edge, Sheet};
use super::visible_fires::VisibleFires;
use crate::frame::EYE_METRES;
use crate::render::{CameraCulling, DrawList, QUAD_CORNERS, Quad, ViewKind};
use crate::view::far_land::{FarFlame, FarLand};
use crate::view::scene::{ViewState, materials};
use crate::view::terrain::ChunkRange;
use crate::world::{CHUNK_METRES, corner};

/// The tongues are the sum of three waves that cross. Each has a whole number of periods to a chunk
/// along x and z, so that sheets match at its borders.
const WAVES: [Vec2; 3] = [vec2(19.0, 3.0), vec2(-8.0, 14.0), vec2(-11.0, -21.0)];
/// A flame leans this far for each metre a second of wind, and no further than `MAX_LEAN`.
const LEAN: f32 = 0.16;
const MAX_LEAN: f32 = 1.1;
/// Out to here every small flame is drawn. Further off they thin out, and the fronts remain.
const SMALL_FLAME_METRES: f32 = 45.0;
/// Flames within this distance are also drawn into the cube map for reflections.
const REFLECTED_METRES: f32 = 80.0;

/// From close by, a front's sheets would show as flat, with cut ends. So between these distances they sink,
/// and flames that stand alone and face the eye rise in their place.
const HANDOVER_METRES: [f32; 2] = [11.0, 22.0];

/// A sheet as it is drawn from here, and the flames that stand in for it.
fn handed_over(sheet: Sheet, least: Vec3) -> impl Iterator<Item = Sheet> {
    let Sheet::Between(a, b) = sheet else { return [Some(sheet), None].into_iter().flatten() };
    let far = |edge: Edge| {
        let metres = (least + edge.foot).length();
        f32::inverse_lerp(HANDOVER_METRES[0], HANDOVER_METRES[1], metres).clamp(0.0, 1.0)
    };
    let scaled = |edge: Edge, share: f32| Edge { metres: edge.metres * share.sqrt(), ..edge };
    let middle = Edge { foot: a.foot.midpoint(b.foot), metres: a.metres.midpoint(b.metres) * 1.15 };
    let half = 0.5 * a.foot.distance(b.foot) + 0.22 * middle.metres;
    let sheet = Sheet::Between(scaled(a, far(a)), scaled(b, far(b)));
    let single = Sheet::Single(scaled(middle, 1.0 - far(middle)), half);
    [(far(a) + far(b) > 0.0).then_some(sheet), (far(middle) < 1.0).then_some(single)]
        .into_iter()
        .flatten()
}

/// A flame of the far land. It faces the eye from above too, and is never too small to see.
fn far_quad(FarFlame { foot, metres }: FarFlame, focal_pixels: f32) -> Quad {
    /// The height that the shader shapes it for.
    const SHAPE_METRES: f32 = 4.0;
    let (toward, distance) = foot.normalize_and_length();
    let right = toward.cross(Vec3::Y).normalize_or(Vec3::X);
    let size = metres.max(2.0 * distance / focal_pixels);
    // It is brought forward, so that the ground never cuts it.
    let foot = foot - toward * size * 2.0;
    QUAD_CORNERS.map(|corner| {
        let (up, phase) = (corner.y.max(0.0), metres * 37.0 + corner.x * 0.4);
        let position = foot + (right * corner.x + right.cross(toward) * (up * 2.2 - 0.4)) * size;
        let waves = (vec3(1.0, -0.7, 1.3) * phase).extend(up * SHAPE_METRES);
        [position.extend(0.0), waves, vec4(corner.x, 1.0, SHAPE_METRES, 0.0)]
    })
}

/// `least` is the vector from the eye to the corner of the sheet's chunk.
fn quad(sheet: Sheet, least: Vec3, wind: Vec3) -> Option<Quad> {
    let (edges, taper, opacity) = match sheet {
        Sheet::Between(a, b) | Sheet::OnBuilding(a, b) => ([a, b], 0.0, 1.0),
        Sheet::Single(edge, half) => {
            let from_eye = (least + edge.foot).with_y(0.0);
            let toward = from_eye.normalize_or(Vec3::X);
            let reach = SMALL_FLAME_METRES * half.max(1.0).powi(2);
            // It stands in front of its tree's trunk.
            let foot = edge.foot - toward * half * 0.6;
            let side =
                |sign: f32| Edge { foot: foot + toward.cross(Vec3::Y) * half * sign, ..edge };
            ([side(-1.0), side(1.0)], 1.0, (4.0 - 4.0 * from_eye.length() / reach).min(1.0))
        }
    };
    let lean = (Vec3::Y + (wind * LEAN).clamp_length_max(MAX_LEAN)).normalize();
    // Both edges are drawn as tall as the taller, so that a leaning quad cannot fold over.
    let tallest = edges[0].metres.max(edges[1].metres);
    // The wall of a crown fire would fill the whole picture from further off.
    let clear_metres = (tallest - 10.0).max(2.0);
    let vertex = |(side, up): (usize, f32)| {
        let Edge { foot, metres } = edges[side];
        let waves = Vec3::from(WAVES.map(|wave| wave.dot(foot.xz()) / CHUNK_METRES));
        // Whoever stands in the fire must still see the way out.
        let clear_of_eye =
            ((least + foot + Vec3::Y * EYE_METRES).length() / clear_metres - 0.4).clamp(0.0, 1.0);
        // From above it leans back, or it would be seen edge on.
        let away = (least + foot).normalize_or_zero();
        let back = away * (-away.y - 0.3).max(0.0) * 1.3;
        let position = least + foot + (lean + back.with_y(0.0)) * up - Vec3::Y * 0.15;
        let across = taper * (2.0 * side as f32 - 1.0);
        [position.extend(0.0), waves.extend(up), vec4(across, opacity * clear_of_eye, metres, 0.0)]
    };
    (opacity > 0.0).then(|| [(0, 0.0), (1, 0.0), (1, tallest), (0, tallest)].map(vertex))
}

fn middle(quad: &Quad) -> Vec3 {
    quad.iter().map(|vertex| vertex[0].xyz()).sum::<Vec3>() / 4.0
}

pub fn draw(
    view: Res<ViewState>,
    culling: Res<CameraCulling>,
    fires: Res<VisibleFires>,
    far: Res<FarLand>,
    range: Res<ChunkRange>,
    mut list: ResMut<DrawList>,
) {
    let wind = view.wind_at(view.eye.position);
    let quads = fires.sheets.iter().flat_map(|(key, sheet)| {
        let least = view.eye.to(corner(*key));
        handed_over(*sheet, least).filter_map(move |sheet| quad(sheet, least, wind))
    });
    let far = far.flames(view.eye).filter(|flame| flame.foot.xz().length() > range.metres);
    let quads = quads.chain(far.map(|flame| far_quad(flame, culling.focal_pixels)));
    let mut quads: Vec<_> = quads.map(|quad| (middle(&quad), quad)).collect();
    quads.sort_by(|a, b| b.0.xz().length_squared().total_cmp(&a.0.xz().length_squared()));
    let is_seen = |(middle, quad): &&(Vec3, Quad)| {
        let reaches = quad.iter().map(|vertex| vertex[0].xyz().distance(*middle));
        culling.is_in_frustum(culling.eye + middle, reaches.fold(0.0, f32::max))
    };
    list.draw_quads(&materials::FLAMES, quads.iter().filter(is_seen).map(|(_, quad)| *quad));
    if list.views.iter().any(|face| face.view == ViewKind::Surroundings) {
        let near = quads.iter().filter(|(middle, _)| middle.length() < REFLECTED_METRES);
        // That stage draws only the fronts of things, and a sheet may face either way.
        let both_sides = |(_, [a, b, c, d]): &(Vec3, Quad)| [[*a, *b, *c, *d], [*d, *c, *b, *a]];
        let draw = list.add_quads(&materials::FLAMES, near.flat_map(both_sides));
        let faces = list.views.iter_mut().filter(|face| face.view == ViewKind::Surroundings);
        faces.for_each(|face| face.draws.push(draw.clone()));
    }
}
