//! Which textures each material reads, and how.

use std::collections::BTreeSet;

use serde::Serialize;
use serde_json::Value;

use super::document::{items, number};

const BASE_COLOR: &str = "baseColorTexture";
/// As a sampler's filter.
const NEAREST: usize = 9728;

pub struct Slot<'a> {
    name: &'a str,
    pub texture: usize,
    pub uv_set: usize,
}

/// Of the core specification and of any extension, all of which name their slots alike.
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

/// What all of a texture's uses ask of its bake.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Usage {
    /// The names of its slots. It is unused if there are none.
    pub slots: BTreeSet<String>,
    /// The alpha under which it is cut out.
    pub cutoff: Option<f32>,
    /// Whether alpha or hard texels matter, both of which luminance correction loses.
    needs_every_texel: bool,
}

impl Usage {
    /// For each texture of the file.
    pub fn of_all(json: &Value) -> Vec<Self> {
        let of_sampler = |texture: &Value| {
            let filter = number(&texture["sampler"]).map(|n| &json["samplers"][n]["magFilter"]);
            Self { needs_every_texel: filter.and_then(number) == Some(NEAREST), ..Self::default() }
        };
        let mut usages: Vec<Self> = items(&json["textures"]).iter().map(of_sampler).collect();
        for material in items(&json["materials"]) {
            let mode = material["alphaMode"].as_str().unwrap_or("OPAQUE");
            for slot in slots(material) {
                let Some(usage) = usages.get_mut(slot.texture) else { continue };
                usage.slots.insert(slot.name.to_owned());
                usage.needs_every_texel |= mode != "OPAQUE";
                if mode == "MASK" && slot.name == BASE_COLOR {
                    let alpha = material["pbrMetallicRoughness"]["baseColorFactor"][3].as_f64();
                    let cutoff = material["alphaCutoff"].as_f64().unwrap_or(0.5);
                    usage.cutoff = Some((cutoff / alpha.unwrap_or(1.0)) as f32);
                }
            }
        }
        usages
    }

    pub fn is_color(&self) -> bool {
        self.slots.iter().all(|slot| slot.ends_with("ColorTexture") || slot == "emissiveTexture")
    }

    pub fn can_be_compressed(&self) -> bool {
        !self.needs_every_texel && self.slots.iter().all(|slot| slot == BASE_COLOR)
    }
}
