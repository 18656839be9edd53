//! Works out where the vertices of a glTF scene are before any animation plays.
//!
//! The steps are in the order that the format specifies. Morph targets are added at their default
//! weights. Then each vertex is placed by the joints of its skin, or else by its mesh's node, once
//! for each GPU instance.

use bevy::math::{Mat4, Quat, Vec3, Vec4};
use gltf::json::accessor::Type;
use gltf::json::{Node, Root, Skin};
use serde::Deserialize;

use super::accessors::{Accessors, Integers, floats};
use super::file::{Attributes, Primitive};
use super::json::{extension, get};

/// The limit of nodes in a scene, counting each use. It also limits joints and instances.
pub(super) const MAX_NODES: usize = 100_000;

pub(super) fn too_many_nodes() -> String {
    format!("it is over the limit of {MAX_NODES} nodes or instances, or its nodes form a circle")
}

fn compose(scale: Vec3, rotation: Vec4, translation: Vec3) -> Mat4 {
    let rotation = Quat::from_vec4(rotation.normalize_or(Vec4::W));
    Mat4::from_scale_rotation_translation(scale, rotation, translation)
}

/// A node's transform relative to its parent.
pub(super) fn transform_of(node: &Node) -> Mat4 {
    node.matrix.as_ref().map(Mat4::from_cols_array).unwrap_or_else(|| {
        compose(
            node.scale.map_or(Vec3::ONE, Vec3::from),
            node.rotation.map_or(Vec4::W, |rotation| rotation.0.into()),
            node.translation.map_or(Vec3::ZERO, Vec3::from),
        )
    })
}

/// Reads `KHR_node_visibility`. A hidden node hides its children too.
pub(super) fn is_visible(node: &Node) -> Result<bool, String> {
    #[derive(Deserialize)]
    struct Visibility {
        visible: Option<bool>,
    }
    let others = node.extensions.as_ref().map(|all| &all.others);
    let own: Option<Visibility> = extension(others, "KHR_node_visibility")?;
    Ok(own.and_then(|own| own.visible).unwrap_or(true))
}

/// The transform of each instance of a node's mesh, relative to the node.
pub(super) fn instances(accessors: &Accessors, node: &Node) -> Result<Vec<Mat4>, String> {
    #[derive(Deserialize)]
    struct Instancing {
        attributes: Attributes,
    }
    let others = node.extensions.as_ref().map(|all| &all.others);
    let own: Option<Instancing> = extension(others, "EXT_mesh_gpu_instancing")?;
    let attributes = own.map(|own| own.attributes).unwrap_or_default();
    let count = attributes.values().next().map_or(Ok(1), |first| accessors.count(*first))?;
    if count > MAX_NODES {
        return Err(too_many_nodes());
    }
    let read = |name: &str, shape, default: Vec4| match attributes.get(name) {
        Some(index) => {
            accessors.read(*index, count, &[shape], Integers::AsMarked, |all| floats(all).into())
        }
        None => Ok(vec![default; count]),
    };
    let scales = read("SCALE", Type::Vec3, Vec4::ONE)?;
    let rotations = read("ROTATION", Type::Vec4, Vec4::W)?;
    let translations = read("TRANSLATION", Type::Vec3, Vec4::ZERO)?;
    let instance =
        |n: usize| compose(scales[n].truncate(), rotations[n], translations[n].truncate());
    Ok((0..count).map(instance).collect())
}

/// A primitive's attributes, with its morph targets added at these weights.
pub(super) struct Morphed<'a> {
    pub accessors: &'a Accessors<'a>,
    pub primitive: &'a Primitive,
    pub weights: &'a [f32],
    pub vertices: usize,
}

impl Morphed<'_> {
    /// Reads an attribute for each vertex, or nothing if the primitive lacks it. Components that
    /// the attribute does not have, such as a colour's alpha, are 1.
    pub fn read(
        &self,
        name: &str,
        shapes: &[Type],
        integers: Integers,
    ) -> Result<Vec<Vec4>, String> {
        let Self { accessors, primitive, weights, vertices } = *self;
        let Some(index) = primitive.attributes.get(name) else { return Ok(Vec::new()) };
        let mut all =
            accessors.read(*index, vertices, shapes, integers, |all| Vec4::from(floats(all)))?;
        accessors.spend(weights.len())?;
        for (target, weight) in primitive.targets.iter().zip(weights) {
            let Some(index) = target.get(name).filter(|_| *weight != 0.0) else { continue };
            let shift = |all: &[f64]| {
                Vec4::from(std::array::from_fn(|n| all.get(n).map_or(0.0, |it| *it as f32)))
            };
            let shifts = accessors.read(*index, vertices, shapes, integers, shift)?;
            all.iter_mut().zip(shifts).for_each(|(value, shift)| *value += shift * *weight);
        }
        Ok(all)
    }

    /// Linear blend skinning: each vertex's weighted sum of the matrices of its joints. Returns
    /// `None` if the primitive has no joints.
    pub fn skinned(&self, joints: &[Mat4]) -> Result<Option<Vec<Mat4>>, String> {
        let mut blends = Vec::new();
        for set in 0.. {
            let named = self.read(&format!("JOINTS_{set}"), &[Type::Vec4], Integers::AsMarked)?;
            let weights =
                self.read(&format!("WEIGHTS_{set}"), &[Type::Vec4], Integers::Normalized)?;
            if named.is_empty() || weights.is_empty() {
                break;
            }
            blends.resize(self.vertices, Mat4::ZERO);
            for (blend, (named, weights)) in blends.iter_mut().zip(named.iter().zip(weights)) {
                for n in (0..4).filter(|n| weights[*n] != 0.0) {
                    let joint = joints.get(named[n] as usize);
                    *blend += *joint.ok_or("a vertex names a joint that its skin does not have")?
                        * weights[n];
                }
            }
        }
        // The last number of a blend is the sum of its weights, which rounding may have left off 1.
        // A vertex with no weight at all goes with the first joint.
        let first = joints.first().copied().unwrap_or_default();
        for blend in &mut blends {
            *blend = if blend.w_axis.w == 0.0 { first } else { *blend / blend.w_axis.w };
        }
        Ok(Some(blends).filter(|blends| !blends.is_empty()))
    }
}

/// The parent of each node that has one.
pub(super) fn parents(root: &Root) -> Vec<Option<usize>> {
    let mut parents = vec![None; root.nodes.len()];
    for (parent, node) in root.nodes.iter().enumerate() {
        for child in node.children.iter().flatten() {
            parents.get_mut(child.value()).into_iter().for_each(|slot| *slot = Some(parent));
        }
    }
    parents
}

/// For each joint of a skin, the matrix from the mesh's space to the scene's.
pub(super) fn joint_matrices(
    accessors: &Accessors,
    parents: &[Option<usize>],
    skin: &Skin,
) -> Result<Vec<Mat4>, String> {
    let (root, count) = (accessors.root, skin.joints.len());
    if count > MAX_NODES {
        return Err(too_many_nodes());
    }
    let matrix = |all: &[f64]| Mat4::from_cols_array(&floats(all));
    let mut matrices = match skin.inverse_bind_matrices {
        Some(index) => accessors.read(index, count, &[Type::Mat4], Integers::AsMarked, matrix)?,
        None => vec![Mat4::IDENTITY; count],
    };
    for (matrix, joint) in matrices.iter_mut().zip(&skin.joints) {
        get(root, *joint)?;
        let ancestors = std::iter::successors(Some(joint.value()), |node| parents[*node]);
        for (depth, node) in ancestors.enumerate() {
            if depth == root.nodes.len() {
                return Err(too_many_nodes());
            }
            accessors.spend(16)?;
            *matrix = transform_of(&root.nodes[node]) * *matrix;
        }
    }
    Ok(matrices)
}
