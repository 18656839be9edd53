//! Gathers the triangles of a glTF file's scene, in its rest pose.
//!
//! It walks the tree of nodes, and makes one [`Part`] for each primitive of each visible mesh, with
//! its vertices transformed into the scene's space. A small file can use one mesh many times, so
//! the limits count every use.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use bevy::math::{Mat3, Mat4, Vec2, Vec3, Vec4, Vec4Swizzles};
use gltf::json::accessor::Type;
use gltf::json::mesh::{Mode, Primitive};
use gltf::json::{Index, Material};

use super::accessors::{Accessors, Integers};
use super::file::GltfFile;
use super::images::ImageCache;
use super::json::{get, unread_extension, valid};
use super::material::{BaseColor, PartMaterial, Texture};
use super::pose::{self, MAX_NODES, Morphed};
use crate::files::LevelFolder;

/// The limit for a whole scene, counting each use of a mesh.
const MAX_VERTICES: usize = 4_000_000;
const MAX_INDICES: usize = 3 * MAX_VERTICES;
const DRACO: &str = "KHR_draco_mesh_compression";

/// One node's use of a primitive, with all of its instances, in the scene's space.
pub(super) struct Part {
    pub positions: Vec<Vec3>,
    /// This and the next two are each either empty or as long as `positions`.
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec4>,
    pub indices: Vec<u32>,
    pub material: PartMaterial,
}

/// The transforms that place one node's mesh in the scene.
struct Pose<'a> {
    node: Mat4,
    instances: Vec<Mat4>,
    joints: Option<&'a [Mat4]>,
}

struct Reader<'a> {
    file: &'a GltfFile<'a>,
    accessors: &'a Accessors<'a>,
    images: ImageCache,
    /// This and `indices` are the totals so far, which are checked against the limits.
    vertices: usize,
    indices: usize,
}

/// Reads a model's parts. An error also lists any files that the model needs and lacks.
pub(super) fn parts(folder: &LevelFolder, name: &str) -> Result<Vec<Part>, String> {
    let mut file = GltfFile::open(folder, name)?;
    let parts = file.take_buffers().and_then(|buffers| {
        let accessors = &Accessors::new(&file.root, buffers);
        Reader { file: &file, accessors, images: ImageCache::default(), vertices: 0, indices: 0 }
            .scene()
    });
    parts.map_err(|cause| match file.missing_files() {
        Some(missing) if missing.contains(&cause) => missing,
        Some(missing) => format!("{cause}, and {missing}"),
        None => cause,
    })
}

impl Reader<'_> {
    fn scene(mut self) -> Result<Vec<Part>, String> {
        let (file, accessors) = (self.file, self.accessors);
        let root = &file.root;
        let scene = match root.scene {
            Some(index) => get(root, index)?,
            None => root.scenes.first().ok_or("it has no scene")?,
        };
        let mut nodes: Vec<_> = scene.nodes.iter().map(|node| (*node, Mat4::IDENTITY)).collect();
        let (parents, mut skins) = (pose::parents(root), BTreeMap::new());
        let (mut parts, mut visits) = (Vec::new(), 0);
        while let Some((index, parent)) = nodes.pop() {
            let node = get(root, index)?;
            if !pose::is_visible(node)? {
                continue;
            }
            let transform = parent * pose::transform_of(node);
            if let Some(index) = node.mesh {
                let mesh = get(root, index)?;
                let joints = node.skin.map(|skin| match skins.entry(skin.value()) {
                    Entry::Occupied(known) => Ok(known.into_mut()),
                    Entry::Vacant(new) => {
                        pose::joint_matrices(accessors, &parents, get(root, skin)?)
                            .map(|all| new.insert(all))
                    }
                });
                let joints = joints.transpose()?.map(|all| &all[..]);
                let instances = pose::instances(accessors, node)?;
                let pose = Pose { node: transform, instances, joints };
                let weights =
                    node.weights.as_deref().or(mesh.weights.as_deref()).unwrap_or_default();
                for (own, primitive) in
                    mesh.primitives.iter().zip(&file.meshes[index.value()].primitives)
                {
                    let positions = primitive.attributes.get("POSITION");
                    let vertices = positions.map_or(Ok(0), |index| accessors.count(*index))?;
                    let morphed = Morphed { accessors, primitive, weights, vertices };
                    parts.extend(self.part(own, &morphed, &pose)?);
                }
                visits += mesh.primitives.len();
            }
            let children = node.children.as_deref().unwrap_or_default();
            visits += children.len();
            if visits > MAX_NODES {
                return Err(pose::too_many_nodes());
            }
            nodes.extend(children.iter().map(|child| (*child, transform)));
        }
        Ok(parts)
    }

    /// Reads a material, and says which set of UVs its texture uses.
    fn material(&mut self, index: Option<Index<Material>>) -> Result<(PartMaterial, u32), String> {
        let (root, plain) = (&self.file.root, Material::default());
        let source = index.map_or(Ok(&plain), |index| get(root, index))?;
        let color = BaseColor::of(source)?;
        let mut material = PartMaterial::new(source, color.factor)?;
        let Some(info) = color.texture else { return Ok((material, 0)) };
        let image = self.images.load(self.file, self.accessors, get(root, info.index)?)?;
        let set = material.texture.insert(Texture::new(root, &info, image)?).uv_set;
        Ok((material, set))
    }

    /// Reads one primitive. Returns `None` for points and lines.
    fn part(
        &mut self,
        primitive: &Primitive,
        morphed: &Morphed,
        pose: &Pose,
    ) -> Result<Option<Part>, String> {
        let (root, count) = (&self.file.root, morphed.vertices);
        let mode = valid(&primitive.mode, "a primitive's mode")?;
        if count == 0 || !matches!(mode, Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)
        {
            return Ok(None);
        }
        let is_draco =
            primitive.extensions.as_ref().is_some_and(|all| all.others.contains_key(DRACO));
        if is_draco && get(root, morphed.primitive.attributes["POSITION"])?.buffer_view.is_none() {
            return Err(unread_extension(DRACO));
        }
        let corners = primitive.indices.map_or(Ok(count), |index| self.accessors.count(index))?;
        let copies = pose.instances.len();
        self.vertices = self.vertices.saturating_add(count.saturating_mul(copies.max(1)));
        self.indices = self.indices.saturating_add(corners.saturating_mul(copies.max(1)));
        if self.vertices > MAX_VERTICES || self.indices > MAX_INDICES {
            return Err(format!("it is over the limit of {MAX_VERTICES} vertices or triangles"));
        }

        let read = |index| {
            self.accessors
                .read(index, corners, &[Type::Scalar], Integers::AsMarked, |n| n[0] as u32)
        };
        let order: Vec<u32> =
            primitive.indices.map_or_else(|| Ok((0..count as u32).collect()), read)?;
        if order.iter().any(|index| *index as usize >= count) {
            return Err("a mesh names a vertex that it does not have".into());
        }
        let (positions, normals, indices) =
            transform_instances(morphed, pose, &triangles(mode, &order))?;

        let (material, set) = self.material(primitive.material)?;
        let is_quantized = root.extensions_used.iter().any(|name| name == "KHR_mesh_quantization");
        let integers = if is_quantized { Integers::AsMarked } else { Integers::Normalized };
        let uvs = morphed.read(&format!("TEXCOORD_{set}"), &[Type::Vec2], integers)?;
        let uvs = uvs.into_iter().map(Vec4::xy).collect::<Vec<_>>().repeat(copies);
        let mut colors =
            morphed.read("COLOR_0", &[Type::Vec3, Type::Vec4], Integers::Normalized)?;
        colors.iter_mut().for_each(|color| *color = color.max(Vec4::ZERO).min(Vec4::ONE));
        Ok(Some(Part { positions, normals, uvs, colors: colors.repeat(copies), indices, material }))
    }
}

/// Returns every instance's positions and normals in the scene's space, and three indices for each triangle.
fn transform_instances(
    morphed: &Morphed,
    pose: &Pose,
    triangles: &[[u32; 3]],
) -> Result<(Vec<Vec3>, Vec<Vec3>, Vec<u32>), String> {
    let points = morphed.read("POSITION", &[Type::Vec3], Integers::AsMarked)?;
    let blends = pose.joints.map_or(Ok(None), |joints| morphed.skinned(joints))?;
    // Normals that cannot be read leave the faces flat, as missing ones do.
    let own_normals =
        morphed.read("NORMAL", &[Type::Vec3], Integers::Normalized).unwrap_or_default();
    let (mut positions, mut normals, mut indices) = (Vec::new(), Vec::new(), Vec::new());
    for instance in &pose.instances {
        let (first, rigid) = (positions.len(), pose.node * *instance);
        // Joints place a skinned mesh, and its own node does not.
        let matrix = |vertex: usize| blends.as_ref().map_or(rigid, |all| *instance * all[vertex]);
        positions.extend((0..points.len()).map(|n| matrix(n).transform_point3(points[n].xyz())));
        let turned = |(n, normal): (usize, &Vec4)| {
            (Mat3::from_mat4(matrix(n)).inverse().transpose() * normal.xyz()).normalize_or_zero()
        };
        normals.extend(own_normals.iter().enumerate().map(turned));
        for &[a, b, c] in triangles {
            let [p, q, r] = [a, b, c].map(|n| positions[first + n as usize]);
            // A part that is hidden by scaling it to nothing must not add to the model's size.
            if p != q || q != r {
                // A mirror image has the other winding.
                let is_mirrored = matrix(a as usize).determinant() < 0.0;
                let corners = if is_mirrored { [a, c, b] } else { [a, b, c] };
                indices.extend(corners.map(|n| n + first as u32));
            }
        }
    }
    match positions.iter().all(|point| point.abs().cmplt(Vec3::splat(1e12)).all()) {
        true => Ok((positions, normals, indices)),
        false => Err("a vertex is not a number, or is absurdly far away".into()),
    }
}

/// Converts the indices of a list, a strip or a fan into separate triangles.
fn triangles(mode: Mode, order: &[u32]) -> Vec<[u32; 3]> {
    let strip = |(n, three): (usize, &[u32])| [three[n % 2], three[1 - n % 2], three[2]];
    match mode {
        Mode::TriangleStrip => order.windows(3).enumerate().map(strip).collect(),
        Mode::TriangleFan => order.windows(3).map(|three| [order[0], three[1], three[2]]).collect(),
        _ => order.as_chunks().0.to_vec(),
    }
}
