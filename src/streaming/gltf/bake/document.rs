//! Reading a `.gltf` or `.glb` file as JSON and buffers of bytes. What they mean is left to Bevy's
//! loader.

use std::borrow::Cow;

use base64::Engine;
use bevy::asset::AssetPath;
use serde_json::Value;

use super::inputs::Inputs;
use crate::streaming::source::LoadError;

pub struct Document<'a> {
    /// Every index in it has been checked.
    pub json: Value,
    buffers: Vec<Vec<u8>>,
    path: &'a AssetPath<'static>,
    inputs: &'a Inputs<'a>,
}

/// An array's items, and none if it is absent.
pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn number(value: &Value) -> Option<usize> {
    value.as_u64().and_then(|number| number.try_into().ok())
}

/// Removes a byte order mark, and converts UTF-16. Some editors on Windows write both.
fn to_utf8(text: &[u8]) -> Cow<'_, [u8]> {
    let wide = |text: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = text.as_chunks().0.iter().copied().map(unit).collect();
        Cow::Owned(String::from_utf16_lossy(&units).into_bytes())
    };
    match text {
        [0xef, 0xbb, 0xbf, rest @ ..] => rest.into(),
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
        _ => text.into(),
    }
}

impl<'a> Document<'a> {
    pub fn read(path: &'a AssetPath<'static>, inputs: &'a Inputs<'a>) -> Result<Self, LoadError> {
        let invalid = |cause: gltf::Error| format!("it is not glTF that Bevy reads: {cause}");
        let file = inputs.read(path)?;
        let (text, mut binary) = match file.starts_with(b"glTF") {
            true => gltf::Glb::from_slice(&file).map(|glb| (glb.json, glb.bin)).map_err(invalid)?,
            false => (to_utf8(&file), None),
        };
        gltf::Gltf::from_slice(&text).map_err(invalid)?;
        let json = serde_json::from_slice(&text)?;
        let mut document = Self { json, buffers: Vec::new(), path, inputs };
        for buffer in items(&document.json["buffers"]) {
            let bytes = match buffer["uri"].as_str() {
                Some(uri) => document.fetch(uri)?,
                None => binary.take().ok_or("a buffer has neither a URI nor a chunk")?.into_owned(),
            };
            document.buffers.push(bytes);
        }
        Ok(document)
    }

    /// Reads a data URI, or a file beside the document.
    fn fetch(&self, uri: &str) -> Result<Vec<u8>, LoadError> {
        let uri = percent_encoding::percent_decode_str(uri).decode_utf8()?;
        match uri.strip_prefix("data:").and_then(|data| data.split_once(',')) {
            Some((kind, data)) if kind.ends_with(";base64") => base64::prelude::BASE64_STANDARD
                .decode(data)
                .map_err(|cause| format!("a data URI is damaged: {cause}").into()),
            Some((_, data)) => Ok(data.into()),
            None => self.inputs.read(&self.path.resolve_embed_str(&uri)?),
        }
    }

    /// The bytes of a buffer view.
    pub fn view(&self, index: usize) -> Result<&[u8], LoadError> {
        let view = &self.json["bufferViews"][index];
        let bytes = || {
            let buffer = self.buffers.get(number(&view["buffer"])?)?;
            let rest = buffer.get(number(&view["byteOffset"]).unwrap_or(0)..)?;
            rest.get(..number(&view["byteLength"])?)
        };
        bytes().ok_or_else(|| format!("buffer view {index} runs past the end of its buffer").into())
    }

    pub fn image_bytes(&self, image: &Value) -> Result<Cow<'_, [u8]>, LoadError> {
        match (number(&image["bufferView"]), image["uri"].as_str()) {
            (Some(view), _) => self.view(view).map(Cow::Borrowed),
            (None, Some(uri)) => self.fetch(uri).map(Cow::Owned),
            (None, None) => Err("it has neither a URI nor a buffer view".into()),
        }
    }
}
