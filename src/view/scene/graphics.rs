//! The player's graphics settings: the quality, the effects that are on, and comfort. They are passed
//! on to the renderer from here.

use bevy::prelude::*;
use strum::VariantNames;

use super::globals::Globals;
use super::materials;
use super::order::ViewSystems;
use crate::render::{Quality, RenderSettings};

/// Something that can be switched within a stage. Its name is the one that a stage's `when` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum Effect {
    Embers,
    Clouds,
    MeshDetail,
    LampBounce,
    Radiosity,
    Translucency,
    GroundTextures,
    HeightFog,
    LampCone,
    Antialiasing,
    DepthView,
}

impl Effect {
    /// Each effect with its label in the panel, and the lowest quality that has it.
    pub const ALL: [(Self, &str, Option<Quality>); 11] = [
        (Self::Embers, "Embers and sparks", Some(Quality::Low)),
        (Self::Clouds, "Clouds", Some(Quality::Low)),
        (Self::MeshDetail, "Levels of detail", Some(Quality::Low)),
        (Self::LampBounce, "Lamp bounce", Some(Quality::Low)),
        (Self::Radiosity, "Fire and sun bounce", Some(Quality::Low)),
        (Self::Translucency, "Light through leaves", Some(Quality::Low)),
        (Self::GroundTextures, "Ground textures", Some(Quality::High)),
        (Self::HeightFog, "Height fog", Some(Quality::High)),
        (Self::LampCone, "Lamp cone", Some(Quality::High)),
        (Self::Antialiasing, "Antialiasing", Some(Quality::High)),
        (Self::DepthView, "Debug view: world position from depth", None),
    ];
}

/// A quantity of the fire that the ground can show as a heat map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlay {
    Heat,
    Fuel,
    Moisture,
}

#[derive(Resource, Clone, Copy, Debug, PartialEq)]
pub struct Graphics {
    pub quality: Quality,
    /// A bit for each [`Effect`].
    effects: u32,
    pub overlay: Option<Overlay>,
    /// From the top of the picture to the bottom.
    pub field_of_view_degrees: f32,
    /// Whether motion and flashing are reduced.
    pub is_calm: bool,
}

pub fn plugin(app: &mut App) {
    let follow = |graphics: Res<Graphics>, mut settings: ResMut<RenderSettings>| {
        settings.set_if_neq(graphics.render_settings());
    };
    let settings = app.world().resource::<Graphics>().render_settings();
    app.insert_resource(settings).add_systems(
        Update,
        follow.run_if(resource_changed::<Graphics>).in_set(ViewSystems::Prepare),
    );
}

impl Graphics {
    pub const DEFAULT_FIELD_OF_VIEW: f32 = 65.0;

    pub fn new(quality: Quality) -> Self {
        let field_of_view_degrees = Self::DEFAULT_FIELD_OF_VIEW;
        let mut graphics =
            Self { quality, effects: 0, overlay: None, field_of_view_degrees, is_calm: false };
        graphics.set_quality(quality);
        graphics
    }

    /// Sets the effects to that quality's defaults, and leaves the other settings as they are.
    pub fn set_quality(&mut self, quality: Quality) {
        self.quality = quality;
        for (effect, _, least) in Effect::ALL {
            self.set(effect, least == Some(Quality::Low) || least == Some(quality));
        }
    }

    pub fn has(&self, effect: Effect) -> bool {
        self.effects >> effect as u32 & 1 == 1
    }

    pub fn set(&mut self, effect: Effect, on: bool) {
        self.effects = self.effects & !(1 << effect as u32) | u32::from(on) << effect as u32;
    }

    pub fn render_settings(&self) -> RenderSettings {
        use Effect::*;
        let name = |effect: Effect| self.has(effect).then_some(Effect::VARIANTS[effect as usize]);
        // Shaders test for these with `#ifdef`, by their names in capitals.
        let in_shaders = [GroundTextures, HeightFog, LampCone, Clouds, Translucency, DepthView];
        let defines =
            in_shaders.into_iter().filter_map(name).chain(self.overlay.map(|_| "overlay"));
        RenderSettings {
            quality: self.quality,
            materials: materials::ALL,
            effects: Effect::VARIANTS,
            defines: defines.map(str::to_uppercase).collect(),
            effects_on: Effect::ALL.iter().filter_map(|(effect, ..)| name(*effect)).collect(),
            globals_bytes: size_of::<Globals>(),
            has_antialiasing: self.has(Effect::Antialiasing),
            has_lod: self.has(Effect::MeshDetail),
        }
    }

    /// Picks one of two values by the quality.
    pub fn either<T>(&self, low: T, high: T) -> T {
        if self.quality == Quality::Low { low } else { high }
    }
}
