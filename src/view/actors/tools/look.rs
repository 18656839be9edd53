//! Defines `ToolLook`, which describes how one of the player's tools is drawn.

use std::f32::consts::FRAC_PI_2;

use bevy::math::Affine3A;
use bevy::prelude::*;

use crate::render::{MeshBuilder, Rgb};
use crate::view::scene::palette;

pub struct ToolLook {
    /// Its icon on the HUD, as strokes on a grid. `ui/typeface/glyphs.rs` explains them.
    pub icon: &'static str,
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
    /// It sprays water, whose colour is a factor on the daylight's.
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
        const LEATHER: Rgb = [104, 68, 48];
        let glove = palette::mix(LEATHER, palette::IRON, 0.3);
        let along = |tilt: Quat, at: Vec3| Affine3A::from_rotation_translation(tilt, at);
        // Four fingers curl round the handle, and the thumb lies along its top.
        for (finger, radius) in [(0.0, 0.052), (1.0, 0.056), (2.0, 0.058), (3.0, 0.058)] {
            let tilt = Quat::from_rotation_y(-0.12) * Quat::from_rotation_x(FRAC_PI_2);
            builder.transform = along(tilt, vec3(0.002, -0.002, 0.027 * finger - 0.118));
            let curl =
                [(0.0, 0.0), (radius - 0.005, 0.0), (radius, 0.013), (radius - 0.005, 0.027)];
            builder.lathe(Vec3::ZERO, &curl, 7, glove);
        }
        let tilt = Quat::from_rotation_y(-0.18) * Quat::from_rotation_x(-1.5);
        builder.transform = along(tilt, vec3(-0.044, 0.04, -0.01));
        let thumb = [(0.024, 0.0), (0.019, 0.07), (0.021, 0.1), (0.015, 0.135), (0.0, 0.145)];
        builder.lathe(Vec3::ZERO, &thumb, 6, LEATHER);
        builder.transform = Affine3A::from_rotation_translation(
            Quat::from_rotation_x(1.75),
            vec3(0.02, -0.015, 0.0),
        );
        builder.lathe(
            Vec3::ZERO,
            &[(0.0, -0.04), (0.055, -0.02), (0.045, 0.06), (0.06, 0.11)],
            6,
            glove,
        );
        builder.lathe(Vec3::ZERO, &[(0.05, 0.1), (0.065, 0.1), (0.08, 0.46)], 6, [206, 150, 40]);
        self.build_alone(builder);
    }
}
