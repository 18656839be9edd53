//! Splitting a glTF file into the two smaller ones that Bevy's loader is given.
//!
//! The *geometry* file has only the meshes, and is loaded once, to bake them. The *scene graph*
//! file has everything else, and is loaded at each start. Each of its meshes is a single point and
//! each texture a single colour, which streaming then replaces. Both are made by editing the JSON,
//! and keep every index as it was.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::document::{Document, items, number};
use super::texture::placeholder_file;
use crate::streaming::source::LoadError;

/// Enough for one element of any accessor.
const ZEROS: [u8; 64] = [0; 64];
/// glTF's primitive mode for points, for which Bevy makes no normals or tangents.
const POINTS: u32 = 0;
const CLEARCOAT: &str = "KHR_materials_clearcoat";

fn items_mut<'a>(
    object: &'a mut Value,
    key: &str,
) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    object.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten()
}

fn retain(object: &mut Value, keep: impl Fn(&str) -> bool) {
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|key, _| keep(key));
    }
}

/// The buffer views that these accessors read.
fn views_of<'a>(json: &Value, accessors: impl Iterator<Item = &'a Value>) -> BTreeSet<usize> {
    let views = accessors.filter_map(number).flat_map(|index| {
        let accessor = &json["accessors"][index];
        [accessor, &accessor["sparse"]["indices"], &accessor["sparse"]["values"]]
    });
    views.filter_map(|part| number(&part["bufferView"])).collect()
}

fn mesh_views(json: &Value) -> BTreeSet<usize> {
    let primitives = items(&json["meshes"]).iter().flat_map(|mesh| items(&mesh["primitives"]));
    let accessors = primitives.flat_map(|primitive| {
        let sets = items(&primitive["targets"]).iter().chain([&primitive["attributes"]]);
        sets.filter_map(Value::as_object)
            .flat_map(|set| set.values())
            .chain([&primitive["indices"]])
    });
    views_of(json, accessors)
}

fn skin_views(json: &Value) -> BTreeSet<usize> {
    views_of(json, items(&json["skins"]).iter().map(|skin| &skin["inverseBindMatrices"]))
}

fn animation_views(json: &Value) -> BTreeSet<usize> {
    let samplers = items(&json["animations"]).iter().flat_map(|clip| items(&clip["samplers"]));
    views_of(json, samplers.flat_map(|sampler| [&sampler["input"], &sampler["output"]]))
}

fn image_views(json: &Value) -> BTreeSet<usize> {
    items(&json["images"]).iter().filter_map(|image| number(&image["bufferView"])).collect()
}

/// Keeps only what shapes a mesh, so that moving a node or changing a material or light leaves this
/// file the same.
pub fn geometry_file(document: &Document) -> Result<Vec<u8>, LoadError> {
    let mut json = document.json.clone();
    let needed = &mesh_views(&json) | &skin_views(&json);
    let dropped = &(&image_views(&json) | &animation_views(&json)) - &needed;
    retain(&mut json, |key| {
        !["scene", "scenes", "animations", "cameras", "samplers"].contains(&key)
    });
    json.get_mut("extensions")
        .into_iter()
        .for_each(|all| retain(all, |key| key != "KHR_lights_punctual"));
    json["textures"] = json!([{}]);
    // Bevy makes tangents for these two slots.
    for material in items_mut(&mut json, "materials") {
        let had = std::mem::replace(material, json!({}));
        if had["normalTexture"].is_object() {
            material["normalTexture"] = json!({ "index": 0 });
        }
        if had["extensions"][CLEARCOAT]["clearcoatNormalTexture"].is_object() {
            material["extensions"][CLEARCOAT]["clearcoatNormalTexture"] = json!({ "index": 0 });
        }
    }
    items_mut(&mut json, "nodes")
        .for_each(|node| retain(node, |key| ["mesh", "skin"].contains(&key)));
    to_glb(document, json, &dropped, &[])
}

/// Turns each primitive into one point, with the bounds, skin and morph targets that it had. Each
/// texture that has a URI in `texture_uris` is read from there.
pub fn scene_graph_file(
    document: &Document,
    texture_uris: &[Option<String>],
) -> Result<Vec<u8>, LoadError> {
    let mut json = document.json.clone();
    let needed = &skin_views(&json) | &animation_views(&json);
    let dropped = &(&image_views(&json) | &mesh_views(&json)) - &needed;
    let zeros = items(&json["bufferViews"]).len();
    let mut accessors = items(&json["accessors"]).to_vec();
    for primitive in items_mut(&mut json, "meshes").flat_map(|mesh| items_mut(mesh, "primitives")) {
        retain(primitive, |key| key != "indices");
        primitive["mode"] = POINTS.into();
        items_mut(primitive, "targets").for_each(|target| *target = json!({}));
        let attributes = &mut primitive["attributes"];
        retain(attributes, |key| ["POSITION", "JOINTS_0", "WEIGHTS_0"].contains(&key));
        for index in attributes.as_object_mut().into_iter().flat_map(|set| set.values_mut()) {
            let Some(mut accessor) = number(index).and_then(|n| accessors.get(n)).cloned() else {
                continue;
            };
            retain(&mut accessor, |key| !["sparse", "byteOffset"].contains(&key));
            (accessor["bufferView"], accessor["count"]) = (zeros.into(), 1.into());
            *index = accessors.len().into();
            accessors.push(accessor);
        }
    }
    json["accessors"] = accessors.into();
    to_glb(document, json, &dropped, texture_uris)
}

/// Puts all but the `dropped` views in one buffer, and adds a view of zeros after them.
fn to_glb(
    document: &Document,
    mut json: Value,
    dropped: &BTreeSet<usize>,
    texture_uris: &[Option<String>],
) -> Result<Vec<u8>, LoadError> {
    let (mut views, mut binary) = (items(&json["bufferViews"]).to_vec(), Vec::new());
    let mut place = |view: &mut Value, bytes: &[u8]| {
        (view["buffer"], view["byteOffset"]) = (0.into(), binary.len().into());
        view["byteLength"] = bytes.len().into();
        binary.extend(bytes);
        binary.resize(binary.len().next_multiple_of(4), 0);
    };
    for (index, view) in views.iter_mut().enumerate() {
        place(view, if dropped.contains(&index) { &ZEROS[..4] } else { document.view(index)? });
    }
    for bytes in [&ZEROS[..], &placeholder_file([u8::MAX; 4])] {
        let mut view = json!({});
        place(&mut view, bytes);
        views.push(view);
    }

    let mut images = vec![json!({ "bufferView": views.len() - 1, "mimeType": "image/ktx2" })];
    for (index, texture) in items_mut(&mut json, "textures").enumerate() {
        let uri = texture_uris.get(index).and_then(Option::as_ref);
        texture["source"] = uri.map_or(0, |_| images.len()).into();
        images.extend(uri.map(|uri| json!({ "uri": uri })));
    }
    (json["images"], json["bufferViews"]) = (images.into(), views.into());
    json["buffers"] = json!([{ "byteLength": binary.len() }]);

    let text = serde_json::to_vec(&json)?;
    // The writer works the length out for itself, but does not check that it fits.
    let length = u32::try_from(text.len() + binary.len() + ZEROS.len())
        .map_err(|_| "it has over 4 GB of meshes or animations: split it into several files")?;
    let header = gltf::binary::Header { magic: *b"glTF", version: 2, length };
    Ok(gltf::Glb { header, json: text.into(), bin: Some(binary.into()) }.to_vec()?)
}
