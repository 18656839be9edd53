//! A small picture of a thing, drawn without the GPU, for a palette.

use bevy::prelude::*;
use image::{Rgba, RgbaImage};

use super::builder::MeshBuilder;
use super::models::Model;
use super::plants::Species;
use crate::frame::PropKind;
use crate::view::palette;
use crate::world::models::Models;
use crate::world::{Thing, ThingKind};

/// It is drawn this many times as large, and then shrunk.
const OVERSAMPLING: u32 = 3;

/// From in front, above and a little to one side. What is not the thing is clear.
pub fn portrait(thing: &Thing, models: &Models, side: u32) -> RgbaImage {
    let (mut builder, mut stretch) = (MeshBuilder::default(), Vec3::ONE);
    let parts = match thing.kind {
        ThingKind::Crate => vec![Model::Prop(PropKind::Crate)],
        ThingKind::Barrel => vec![Model::Prop(PropKind::Barrel)],
        ThingKind::Cart => vec![Model::Cart, Model::Wheel],
        ThingKind::Villager => vec![Model::Person(0)],
        _ => Model::standing(thing).into_iter().chain(Model::trim(thing)).collect(),
    };
    parts.into_iter().for_each(|part| part.add_to(&mut builder, models));
    if let Some(species) = Species::of(thing.kind) {
        species.add_to(&mut builder);
        stretch = thing.metres();
    }
    let turn = Quat::from_rotation_x(0.45) * Quat::from_rotation_y(std::f32::consts::PI - 0.55);
    let floor = if thing.kind.is_actor() { f32::MIN } else { 0.0 };
    let seen = |point: Vec3| turn * (point.with_y(point.y.max(floor)) * stretch);
    let triangles: Vec<_> =
        builder.triangles().map(|(corners, color)| (corners.map(seen), color)).collect();
    image::imageops::thumbnail(&draw(&triangles, side * OVERSAMPLING), side, side)
}

/// Looking along -z, with all of them just in the picture.
fn draw(triangles: &[([Vec3; 3], palette::Rgb)], side: u32) -> RgbaImage {
    let points = triangles.iter().flat_map(|(corners, _)| corners.map(Vec3::truncate));
    let bounds = points.fold(Rect::EMPTY, |bounds, point| bounds.union_point(point));
    let zoom = vec2(0.94, -0.94) * side as f32 / bounds.size().max_element();
    let (mut picture, mut depths) =
        (RgbaImage::new(side, side), vec![f32::MIN; (side * side) as usize]);
    for (corners, color) in triangles {
        let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalize_or_zero();
        let [r, g, b] = palette::shade(*color, 0.8 + 0.4 * normal.dot(vec3(-0.4, 0.7, 0.6)));
        let [p, q, s] =
            corners.map(|corner| (corner.xy() - bounds.center()) * zoom + side as f32 / 2.0);
        let (first, last) =
            (p.min(q).min(s).as_uvec2(), p.max(q).max(s).as_uvec2().min(UVec2::splat(side - 1)));
        let pixels = (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| uvec2(x, y)));
        for pixel in pixels.take_while(|_| normal.z > 0.0) {
            let at = pixel.as_vec2() + 0.5;
            let weights = Vec3::from(
                [(q, s), (s, p), (p, q)].map(|(from, to)| (to - from).perp_dot(at - from)),
            );
            let weights = weights / weights.element_sum();
            let depth = weights.dot(corners.map(|corner| corner.z).into());
            let nearest = &mut depths[(pixel.y * side + pixel.x) as usize];
            if weights.min_element() >= 0.0 && depth > *nearest {
                *nearest = depth;
                picture.put_pixel(pixel.x, pixel.y, Rgba([r, g, b, 255]));
            }
        }
    }
    picture
}
