//! How a file's materials use each texture, which decides how its mips are made and whether it may
//! be compressed. A *slot* is a material's field for a texture, such as `normalTexture`.

use std::collections::BTreeSet;

use serde::Serialize;
use serde_json::Value;

use crate::streaming::gltf::bake::document::{items, number};

const BASE_COLOR: &str = "baseColorTexture";
const EMISSIVE: &str = "emissiveTexture";
/// glTF's code for a sampler that does not interpolate.
const NEAREST: usize = 9728;

pub struct Slot<'a> {
    name: &'a str,
    pub texture: usize,
    pub uv_set: usize,
}

/// A material's slots, in the core specification and in any extension. All have names that end in
/// `Texture`.
pub fn slots(material: &Value) -> Vec<Slot<'_>> {
    let fields = material.as_object().into_iter().flatten().filter(|(name, _)| *name != "extras");
    let found = fields.flat_map(|(name, field)| match number(&field["index"]) {
        Some(texture) if name.ends_with("Texture") => {
            // Bevy has two sets, and reads the first in place of any other.
            vec![Slot { name, texture, uv_set: (field["texCoord"] == 1).into() }]
        }
        _ => slots(field),
    });
    found.collect()
}

/// The least that its UVs are scaled by. Bevy applies the base colour's transform to every slot.
pub fn uv_scale(material: &Value) -> f32 {
    let extensions = &material["pbrMetallicRoughness"][BASE_COLOR]["extensions"];
    let scale =
        items(&extensions["KHR_texture_transform"]["scale"]).iter().filter_map(Value::as_f64);
    scale.map(f64::abs).reduce(f64::min).unwrap_or(1.0) as f32
}

/// What a material makes of a texture's alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub enum Alpha {
    /// It is ignored, or is data like the other channels.
    Plain,
    Blended,
    /// Texels with less alpha than this are cut out.
    CutOut(u8),
}

impl Alpha {
    fn of_base_color(material: &Value) -> Self {
        match material["alphaMode"].as_str() {
            Some("BLEND") => Self::Blended,
            Some("MASK") => {
                let factor = material["pbrMetallicRoughness"]["baseColorFactor"][3].as_f64();
                let cutoff = material["alphaCutoff"].as_f64().unwrap_or(0.5);
                Self::CutOut((255.0 * cutoff / factor.unwrap_or(1.0)).ceil() as u8)
            }
            _ => Self::Plain,
        }
    }
}

/// What all of a texture's uses ask of its bake.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Usage {
    /// The names of its slots. It is unused if there are none.
    pub slots: BTreeSet<String>,
    alphas: BTreeSet<Alpha>,
    /// Whether it is magnified with no filtering, as pixel art is.
    has_hard_texels: bool,
}

impl Usage {
    /// The usage of each texture in the file.
    pub fn of_all(json: &Value) -> Vec<Self> {
        let of_sampler = |texture: &Value| {
            let filter = number(&texture["sampler"]).map(|n| &json["samplers"][n]["magFilter"]);
            Self { has_hard_texels: filter.and_then(number) == Some(NEAREST), ..Self::default() }
        };
        let mut usages: Vec<Self> = items(&json["textures"]).iter().map(of_sampler).collect();
        for material in items(&json["materials"]) {
            for slot in slots(material) {
                let Some(usage) = usages.get_mut(slot.texture) else { continue };
                usage.slots.insert(slot.name.to_owned());
                usage.alphas.insert(match slot.name {
                    BASE_COLOR => Alpha::of_base_color(material),
                    _ => Alpha::Plain,
                });
            }
        }
        usages
    }

    pub fn is_color(&self) -> bool {
        self.slots.iter().all(|slot| slot.ends_with("ColorTexture") || slot == EMISSIVE)
    }

    /// The way to make its mips that harms none of its uses.
    pub fn alpha(&self) -> Alpha {
        match self.alphas.first() {
            Some(Alpha::Plain) | None => Alpha::Plain,
            Some(only) if self.alphas.len() == 1 => *only,
            Some(_) => Alpha::Blended,
        }
    }

    /// Luminance correction loses alpha and hard texels.
    pub fn can_be_compressed(&self) -> bool {
        !self.has_hard_texels
            && self.slots.iter().eq([BASE_COLOR])
            && self.alphas.iter().eq([&Alpha::Plain])
    }

    /// A colour that draws no attention, for a picture whose mean is not known.
    pub fn neutral_color(&self) -> [u8; 4] {
        match self.slots.first().map(String::as_str) {
            Some(slot) if slot.ends_with("ormalTexture") => [128, 128, 255, 255],
            Some(EMISSIVE) => [0, 0, 0, 255],
            Some(BASE_COLOR) if self.alpha() != Alpha::Plain => [128, 128, 128, 0],
            Some(BASE_COLOR) => [128, 128, 128, 255],
            // Unoccluded, rough and not metal.
            _ => [255, 255, 0, 255],
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn an_atlas_keeps_its_coverage_only_if_all_its_materials_cut_it_alike() {
        let usage = |modes: &[(&str, f32)]| {
            let material = |(mode, cutoff): &(&str, f32)| json!({ "alphaMode": mode, "alphaCutoff": cutoff, "pbrMetallicRoughness": { BASE_COLOR: { "index": 0 } } });
            let materials: Vec<_> = modes.iter().map(material).collect();
            Usage::of_all(&json!({ "textures": [{}], "materials": materials })).remove(0)
        };
        assert_eq!(usage(&[("MASK", 0.5), ("MASK", 0.5)]).alpha(), Alpha::CutOut(128));
        assert_eq!(usage(&[("MASK", 0.5), ("MASK", 0.9)]).alpha(), Alpha::Blended);
        assert_eq!(usage(&[("BLEND", 0.5), ("MASK", 0.5)]).alpha(), Alpha::Blended);
        let mixed = usage(&[("MASK", 0.5), ("OPAQUE", 0.5)]);
        assert!(mixed.alpha() == Alpha::Plain && !mixed.can_be_compressed());
        assert!(usage(&[("OPAQUE", 0.5)]).can_be_compressed());
    }
}
