//! How each tool looks, in the hand and at work.

use std::f32::consts::FRAC_PI_2;

use bevy::math::Affine3A;
use bevy::prelude::*;

use super::builder::MeshBuilder;
use crate::frame::Tool;
use crate::view::palette::{self, BRASS, OIL_RED, PLANK, STONE};

pub struct ToolModel {
    /// Full size, with the hand at the origin and the working end toward +y.
    build: fn(&mut MeshBuilder),
    /// In radians, while it is in use: how far it tilts up, and how far it swings from there.
    pub stroke: (f32, f32),
    pub spray: Option<Spray>,
}

/// What a tool throws about while it is in use.
pub struct Spray {
    pub source: SpraySource,
    pub count: u64,
    pub color: Vec4,
    /// In metres: how wide it falls, and the radius of the ring that shows where the tool acts.
    pub radii: (f32, f32),
}

#[derive(PartialEq)]
pub enum SpraySource {
    Nozzle,
    /// A nozzle with a small flame on it.
    Wick,
    Ground,
}

impl ToolModel {
    pub fn of(tool: Tool) -> Self {
        use SpraySource::*;
        let spray = |source, count, color, radii| Some(Spray { source, count, color, radii });
        let (build, stroke, spray): (fn(&mut MeshBuilder), _, _) = match tool {
            Tool::Water => (nozzle, (0.05, 0.0), spray(Nozzle, 130, WATER, (1.5, 2.3))),
            Tool::Shovel => (shovel, (-0.3, 0.3), spray(Ground, 12, SOIL, (1.0, 1.5))),
            Tool::Torch => (torch, (-0.35, 0.0), spray(Wick, 10, FUEL, (0.1, 0.5))),
            Tool::Hand => (fingers, (0.05, 0.0), None),
            Tool::Axe => (axe, (0.25, 0.55), None),
        };
        Self { build, stroke, spray }
    }
}

const WATER: Vec4 = vec4(0.36, 0.52, 0.75, 0.55);
const SOIL: Vec4 = vec4(0.1, 0.06, 0.03, 1.0);
const FUEL: Vec4 = vec4(1.5, 0.78, 0.14, 0.3);

/// With the hand and sleeve, pointing toward -z.
pub(super) fn held_tool(builder: &mut MeshBuilder, tool: Tool) {
    builder.cuboid(vec3(0.0, -0.02, 0.0), vec3(0.09, 0.1, 0.12), palette::shade(PLANK, 0.8));
    builder.cuboid(vec3(0.01, -0.04, 0.26), vec3(0.11, 0.11, 0.4), [206, 150, 40]);
    bare_tool(builder, tool);
}

pub(super) fn bare_tool(builder: &mut MeshBuilder, tool: Tool) {
    builder.transform = Affine3A::from_rotation_x(-FRAC_PI_2);
    (ToolModel::of(tool).build)(builder);
}

fn nozzle(builder: &mut MeshBuilder) {
    let pipe = [(0.035, 0.0), (0.035, 0.2), (0.05, 0.2), (0.05, 0.25), (0.018, 0.46), (0.03, 0.5)];
    builder.lathe(Vec3::ZERO, &pipe, 8, BRASS);
}

fn shovel(builder: &mut MeshBuilder) {
    let outline = [(-0.11, 0.6), (0.11, 0.6), (0.11, 0.82), (0.0, 0.94), (-0.11, 0.82)];
    let blade = |z: f32| outline.map(|(x, y)| vec3(x, y, z + y * 0.25 - 0.15));
    builder.lathe(Vec3::ZERO, &[(0.02, -0.2), (0.02, 0.62)], 6, PLANK);
    builder.prism(&blade(-0.008), &blade(0.008), STONE);
}

fn axe(builder: &mut MeshBuilder) {
    let outline = [(0.5, -0.04), (0.44, 0.17), (0.64, 0.17), (0.6, -0.04)];
    let head = |x: f32| outline.map(|(y, z)| vec3(x * (0.2 - z), y, -z));
    builder.lathe(Vec3::ZERO, &[(0.02, -0.15), (0.018, 0.62)], 6, PLANK);
    builder.prism(&head(-0.12), &head(0.12), STONE);
}

fn torch(builder: &mut MeshBuilder) {
    let spout = [(0.012, 0.15), (0.012, 0.5), (0.028, 0.52), (0.0, 0.58)];
    let can = [(0.0, 0.0), (0.075, 0.0), (0.075, 0.17), (0.0, 0.21)];
    builder.lathe(Vec3::Z * 0.06, &spout, 6, BRASS);
    builder.transform = Affine3A::IDENTITY;
    builder.lathe(vec3(0.0, -0.1, -0.14), &can, 8, OIL_RED);
}

fn fingers(builder: &mut MeshBuilder) {
    for n in [0.0, 1.0, 2.0, 3.0] {
        builder.cuboid(vec3(n * 0.023 - 0.035, 0.1, 0.01), vec3(0.019, 0.1, 0.025), PLANK);
    }
}
