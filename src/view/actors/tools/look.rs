//! Defines `ToolLook`, which describes how one of the player's tools is drawn.

use std::f32::consts::FRAC_PI_2;

use bevy::math::Affine3A;
use bevy::prelude::*;

use crate::render::MeshBuilder;
use crate::view::scene::palette;

pub struct ToolLook {
    /// Adds its mesh at full size, with the hand at the origin and the working end toward +y.
    pub build: fn(&mut MeshBuilder),
    /// How it tilts up before the player's eyes while it is in use.
    pub first_person_tilt: Swing,
    /// How an echo or a villager holds it.
    pub grip: Grip,
    pub spray: Option<Spray>,
}

/// An angle that swings to and fro: its middle, and how far it goes to each side, in radians.
#[derive(Clone, Copy)]
pub struct Swing(pub f32, pub f32);

#[derive(Clone, Copy)]
pub struct Grip {
    /// How far the arms are raised from hanging down.
    pub arms: Swing,
    /// How far the tool tilts up from pointing ahead.
    pub tilt: Swing,
}

/// The particles that a tool throws while it is in use.
pub struct Spray {
    pub source: SpraySource,
    pub count: u64,
    /// Linear and premultiplied.
    pub color: Vec4,
    /// The radius of the patch on which it falls.
    pub spread_metres: f32,
    /// The radius of the ring that shows the player where the tool acts.
    pub ring_metres: f32,
}

#[derive(PartialEq)]
pub enum SpraySource {
    Nozzle,
    /// A nozzle with a small flame on it.
    Wick,
    /// The ground where the tool acts.
    Ground,
}

impl Swing {
    /// `wave` goes between -1 and 1.
    pub fn radians(self, wave: f32) -> f32 {
        self.0 + self.1 * wave
    }
}

impl Grip {
    /// Held out in front, and kept still.
    pub const POINTING: Self = Self { arms: Swing(0.9, 0.0), tilt: Swing(0.1, 0.0) };
    /// Swung at the ground.
    pub const CHOPPING: Self = Self { arms: Swing(0.55, 0.35), tilt: Swing(-0.7, 0.3) };
}

impl ToolLook {
    /// Adds the tool, pointing toward -z.
    pub fn build_alone(&self, builder: &mut MeshBuilder) {
        builder.transform = Affine3A::from_rotation_x(-FRAC_PI_2);
        (self.build)(builder);
    }

    /// The same, with the player's glove and sleeve.
    pub fn build_with_hand(&self, builder: &mut MeshBuilder) {
        let glove = palette::shade(palette::PLANK, 0.8);
        builder.cuboid(vec3(0.0, -0.02, 0.0), vec3(0.09, 0.1, 0.12), glove);
        builder.cuboid(vec3(0.01, -0.04, 0.26), vec3(0.11, 0.11, 0.4), [206, 150, 40]);
        self.build_alone(builder);
    }
}
