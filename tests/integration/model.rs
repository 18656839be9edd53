//! Writing small glTF files.

use std::path::Path;

use bevy::mesh::VertexAttributeValues;
use bevy::prelude::*;
use serde_json::{Value, json};

const FLOAT: u32 = 5126;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;

pub struct Model {
    pub json: Value,
    binary: Vec<u8>,
}

impl Model {
    pub fn new() -> Self {
        let json = json!({ "asset": { "version": "2.0" }, "scenes": [{ "nodes": [] }] });
        Self { json, binary: Vec::new() }
    }

    /// Adds to one of the file's lists, and returns the index.
    pub fn push(&mut self, list: &str, item: Value) -> usize {
        let mut items = self.json[list].as_array().cloned().unwrap_or_default();
        items.push(item);
        self.json[list] = items.clone().into();
        items.len() - 1
    }

    fn accessor(&mut self, bytes: &[u8], component: u32, kind: &str, count: usize) -> usize {
        let view =
            json!({ "buffer": 0, "byteOffset": self.binary.len(), "byteLength": bytes.len() });
        self.binary.extend(bytes);
        let view = self.push("bufferViews", view);
        self.push(
            "accessors",
            json!({ "bufferView": view, "componentType": component, "type": kind, "count": count }),
        )
    }

    pub fn points(&mut self, points: &[[f32; 3]]) -> usize {
        let index = self.accessor(bytemuck::cast_slice(points), FLOAT, "VEC3", points.len());
        for (name, pick) in [("min", Vec3::min as fn(_, _) -> _), ("max", Vec3::max)] {
            let corner = points.iter().copied().map(Vec3::from).reduce(pick).unwrap();
            self.json["accessors"][index][name] = json!(corner.to_array());
        }
        index
    }

    pub fn primitive(&mut self, mesh: &Mesh, material: Value) -> Value {
        let mut primitive = json!({ "material": self.push("materials", material) });
        for (name, attribute) in [
            ("POSITION", Mesh::ATTRIBUTE_POSITION),
            ("NORMAL", Mesh::ATTRIBUTE_NORMAL),
            ("TEXCOORD_0", Mesh::ATTRIBUTE_UV_0),
            ("TEXCOORD_1", Mesh::ATTRIBUTE_UV_1),
            ("COLOR_0", Mesh::ATTRIBUTE_COLOR),
            ("JOINTS_0", Mesh::ATTRIBUTE_JOINT_INDEX),
            ("WEIGHTS_0", Mesh::ATTRIBUTE_JOINT_WEIGHT),
        ] {
            let Some(values) = mesh.attribute(attribute) else { continue };
            let (bytes, count) = (values.get_bytes(), values.len());
            primitive["attributes"][name] = json!(match values {
                VertexAttributeValues::Float32x3(points) => self.points(points),
                VertexAttributeValues::Float32x2(_) => self.accessor(bytes, FLOAT, "VEC2", count),
                VertexAttributeValues::Float32x4(_) => self.accessor(bytes, FLOAT, "VEC4", count),
                _ => self.accessor(bytes, UNSIGNED_SHORT, "VEC4", count),
            });
        }
        if let Some(indices) = mesh.indices() {
            let wide: Vec<u32> = indices.iter().map(|index| index as u32).collect();
            let bytes = bytemuck::cast_slice(&wide);
            primitive["indices"] = self.accessor(bytes, UNSIGNED_INT, "SCALAR", wide.len()).into();
        }
        primitive
    }

    /// Puts `node` in the scene.
    pub fn node(&mut self, node: Value) -> usize {
        let index = self.push("nodes", node);
        self.json["scenes"][0]["nodes"].as_array_mut().unwrap().push(index.into());
        index
    }

    /// Puts `node` in the scene, with a mesh of this one primitive. Returns the mesh's index.
    pub fn place(&mut self, primitive: Value, mut node: Value) -> usize {
        let mesh = self.push("meshes", json!({ "primitives": [primitive] }));
        node["mesh"] = mesh.into();
        self.node(node);
        mesh
    }

    /// What a material's slot holds to show the picture in this file.
    pub fn texture(&mut self, uri: &str) -> Value {
        let source = self.push("images", json!({ "uri": uri }));
        json!({ "index": self.push("textures", json!({ "source": source })) })
    }

    /// Writes `path`, and a `.bin` beside it.
    pub fn save(&self, path: &Path) {
        let (mut json, binary) = (self.json.clone(), path.with_extension("bin"));
        let uri = binary.file_name().unwrap().to_str();
        json["buffers"] = json!([{ "uri": uri, "byteLength": self.binary.len() }]);
        std::fs::write(&binary, &self.binary).unwrap();
        std::fs::write(path, json.to_string()).unwrap();
    }
}

/// A material with only a base colour texture.
pub fn painted(texture: Value) -> Value {
    json!({ "pbrMetallicRoughness": { "baseColorTexture": texture, "metallicFactor": 0 } })
}
