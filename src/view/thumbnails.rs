//! Makes a small picture of a thing that a level can place, for the editor's palette. It needs no GPU.

use bevy::prelude::*;
use image::RgbaImage;

use super::actors::{ActorModel, Outfit};
use super::scenery::{Species, Structure};
use crate::frame::PropKind;
use crate::render::{MeshBuilder, rasterise};
use crate::world::models::Models;
use crate::world::{Thing, ThingKind};

/// It is drawn this many times as large and then shrunk, which smooths its edges.
const OVERSAMPLING: u32 = 3;

/// The thing is seen from in front, above and a little to one side, on a transparent background.
pub fn thumbnail(thing: &Thing, models: &Models, side: u32) -> RgbaImage {
    let (mut builder, mut stretch) = (MeshBuilder::default(), Vec3::ONE);
    let actors: &[ActorModel] = match thing.kind {
        ThingKind::Crate => &[ActorModel::Prop(PropKind::Crate)],
        ThingKind::Barrel => &[ActorModel::Prop(PropKind::Barrel)],
        ThingKind::Cart => &[ActorModel::Cart, ActorModel::Wheel],
        ThingKind::Villager => &[ActorModel::Person(Outfit::Villager(0))],
        _ => &[],
    };
    actors.iter().for_each(|part| part.add_to(&mut builder));
    for part in Structure::standing(thing).into_iter().chain(Structure::trim(thing)) {
        part.add_to(&mut builder, models);
    }
    if let Some(species) = Species::of(thing.kind) {
        species.add_to(&mut builder);
        stretch = thing.metres();
    }
    let turn = Quat::from_rotation_x(0.45) * Quat::from_rotation_y(std::f32::consts::PI - 0.55);
    let floor = if thing.kind.is_actor() { f32::MIN } else { 0.0 };
    let seen = |point: Vec3| turn * (point.with_y(point.y.max(floor)) * stretch);
    let triangles: Vec<_> =
        builder.triangles().map(|(corners, color)| (corners.map(seen), color)).collect();
    image::imageops::thumbnail(&rasterise(&triangles, side * OVERSAMPLING), side, side)
}
