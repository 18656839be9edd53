//! Draws flags and washing, from both sides. The frame has the nearest few, which move in the wind. The
//! rest are drawn hanging still.

use bevy::prelude::*;

use crate::frame::{CLOTH_MASSES, ClothLook, cloth_at_rest};
use crate::render::DynamicMesh;
use crate::view::scene::{FrameMesh, ViewState, palette, shading};
use crate::world::{ThingKind, corner};

const LINEN: palette::Rgb = [240, 236, 226];
/// A cloth that hangs still is drawn within this distance.
const STILL_METRES: f32 = 100.0;
/// A cloth of the frame whose corner is this near to that of a placed one is the same cloth.
const SAME_METRES: f32 = 0.1;

pub fn add_faces(view: Res<ViewState>, mut mesh: ResMut<FrameMesh>) {
    let mut held_corners = Vec::new();
    for cloth in &view.frame.cloths {
        let before = view.previous.cloths.iter().find(|before| before.id == cloth.id);
        let places = view.points(before.map(|before| &before.points[..]), &cloth.points);
        held_corners.push(places[0]);
        add_cloth(&places, cloth.look, &mut mesh);
    }
    for placed in &view.store.blueprint().placed {
        let is_hung = matches!(placed.thing.kind, ThingKind::Flag | ThingKind::Washing);
        let is_near = is_hung && view.eye.to(placed.position()).xz().length() < STILL_METRES;
        let Some((places, look)) = is_near.then(|| cloth_at_rest(&placed.thing)).flatten() else {
            continue;
        };
        let chunk = view.store.chunk(placed.key);
        let foot = view.eye.to(corner(placed.key) + chunk.foot(&placed.thing));
        let places = places.map(|place| foot + place);
        let is_still = held_corners.iter().all(|moving| moving.distance(places[0]) > SAME_METRES);
        // The land that an old session stores may lack what the village has today.
        if is_still && chunk.things.contains(&placed.thing) {
            add_cloth(&places, look, &mut mesh);
        }
    }
}

/// `places` are its points, as vectors from the eye.
fn add_cloth(places: &[Vec3], look: ClothLook, mesh: &mut DynamicMesh) {
    let [wide, long] = CLOTH_MASSES;
    let (is_washing, variant) = (look.is_washing, usize::from(look.variant % 4));
    for (row, column) in
        (0..long - 1).flat_map(|row| (0..wide - 1).map(move |column| (row, column)))
    {
        let color = match is_washing {
            true if row == 1 => palette::TUNICS[variant],
            // A flag has the bands of a windsock.
            false if row % 2 == 0 => [236, 120, 40],
            _ => LINEN,
        };
        let corner = |(down, across): (usize, usize)| places[(row + down) * wide + column + across];
        let [a, b, c, d] = [(0, 0), (0, 1), (1, 1), (1, 0)].map(corner);
        for triangle in [[a, b, c], [a, c, d], [c, b, a], [d, c, a]] {
            mesh.face(&triangle, color, shading::CLOTH);
        }
    }
}
