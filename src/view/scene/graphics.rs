use bevy::prelude::Resource;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Quality {
    Low,
    High,
}

/// What is switched within a stage. The stages have switches of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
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
    /// Each with its name, and the least quality that has it.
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

/// What the ground shows in place of itself.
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
    /// With less motion and flashing.
    pub is_calm: bool,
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

    /// The effects become those of that quality, and all else stays.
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

    /// The shader definitions that the effects and the overlay switch on.
    pub(super) fn definitions(&self) -> impl Iterator<Item = &'static str> {
        let effects = [
            (Effect::GroundTextures, "GROUND_TEXTURES"),
            (Effect::HeightFog, "HEIGHT_FOG"),
            (Effect::LampCone, "LAMP_CONE"),
            (Effect::Clouds, "CLOUDS"),
            (Effect::Translucency, "TRANSLUCENCY"),
            (Effect::DepthView, "DEPTH_VIEW"),
        ];
        let on = effects.into_iter().filter_map(|(effect, name)| self.has(effect).then_some(name));
        on.chain(self.overlay.map(|_| "OVERLAY"))
    }

    /// Picks by quality.
    pub(super) fn either<T>(&self, low: T, high: T) -> T {
        if self.quality == Quality::Low { low } else { high }
    }
}
