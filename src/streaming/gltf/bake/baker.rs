//! One file's bake from start to end, and finding that it is already done.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, LazyLock, mpsc};

use bevy::asset::AssetPath;
use bevy::image::CompressedImageFormats;
use bevy::prelude::*;
use bevy::tasks::{Task, TaskPool, TaskPoolBuilder, available_parallelism};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::cache::{Cache, Digest, digest};
use super::document::{Document, items, number};
use super::inputs::{Folder, Inputs, Stamps};
use super::mesh::BakedMesh;
use super::original::Original;
use super::slots::{Usage, slots, uv_scale};
use super::strip;
use super::texture::BakedTexture;
use crate::streaming::LoadError;
use crate::streaming::streamer::LOADERS;

/// Each holds a whole picture several times over.
const MAX_THREADS: usize = 4;

/// Apart from the loaders, so that a long bake does not stop other scenes from streaming.
static FILE_BAKERS: LazyLock<TaskPool> = LazyLock::new(pool);
/// A thread that waits on a pool runs that pool's tasks, so with only one, bakes would nest.
static PIECE_BAKERS: LazyLock<TaskPool> = LazyLock::new(pool);

fn pool() -> TaskPool {
    let threads = available_parallelism().min(MAX_THREADS);
    TaskPoolBuilder::new().num_threads(threads).thread_name("Baking".into()).build()
}

/// Of each of a file's meshes, each primitive.
pub type Meshes<T> = Vec<Vec<T>>;

/// A file for Bevy's loader, and where to send the meshes that it makes.
pub struct MeshRequest {
    pub glb: Vec<u8>,
    pub reply: mpsc::Sender<Result<Meshes<Mesh>, LoadError>>,
}

/// What to bake, and what to leave out when it is loaded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Recipe {
    pub path: AssetPath<'static>,
    pub compress: bool,
    pub has_cameras: bool,
    pub has_lights: bool,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct BakedPrimitive {
    pub mesh: BakedMesh,
    /// Each texture of its material, and the length on the mesh over which that repeats.
    pub textures: Vec<(usize, f32)>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct BakedScene {
    pub skeleton: Vec<u8>,
    pub meshes: Meshes<BakedPrimitive>,
    /// Those in use, each with the file name by which the skeleton asks for its stand-in. Textures
    /// that are alike have one name in every scene, so Bevy gives them one handle.
    pub textures: Vec<Option<(String, BakedTexture)>>,
    /// What could not be read, in a scene that can still be shown.
    pub warnings: Vec<String>,
    /// Of all the above.
    pub digest: Digest,
    geometry: Digest,
}

impl BakedScene {
    fn each_mesh(&self) -> impl Iterator<Item = &BakedMesh> {
        self.meshes.iter().flatten().map(|primitive| &primitive.mesh)
    }

    fn each_texture(&self) -> impl Iterator<Item = &BakedTexture> {
        self.textures.iter().flatten().map(|(_, texture)| texture)
    }

    fn is_whole(&self, cache: &Cache) -> bool {
        self.each_mesh().all(|mesh| mesh.is_whole(cache))
            && self.each_texture().all(|texture| texture.is_whole(cache))
    }

    fn digests(&self) -> BTreeSet<Digest> {
        let meshes = self.each_mesh().map(|mesh| mesh.digest);
        meshes
            .chain(self.each_texture().map(|texture| texture.digest))
            .chain([self.geometry])
            .collect()
    }
}

pub struct Opened {
    pub stamps: Stamps,
    pub scene: Result<BakedScene, LoadError>,
}

pub struct Baker {
    pub cache: Cache,
    pub folder: Folder,
    pub formats: CompressedImageFormats,
    /// The settings of Bevy's loader that shape a mesh, in any form that tells them apart.
    pub loader_settings: String,
    pub mesh_requests: mpsc::Sender<MeshRequest>,
}

impl Baker {
    /// Gives nothing if the files are still as `known` has them.
    pub fn open(self: &Arc<Self>, recipe: Recipe, known: Option<Stamps>) -> Task<Option<Opened>> {
        let baker = Arc::clone(self);
        LOADERS.spawn(async move {
            if known.is_some_and(|known| known.are_current(&baker.folder)) {
                return None;
            }
            let meta = format!("{}.meta", recipe.path);
            if baker.folder.root.join(&meta).exists() {
                error!(
                    "{meta} is not read for a streamed scene: give its settings to `GltfPlugin` \
                     or `StreamedScene`, and delete it"
                );
            }
            // A record under the file's own name spares reading all its content at each start.
            let name = format!("{:?} {}", baker.folder.root, recipe.path);
            let method = (recipe.compress, baker.formats.bits(), &baker.loader_settings);
            let record = digest(name.as_bytes(), &method);
            Some(match baker.cache.fetch::<(Stamps, BakedScene)>(record) {
                Some((stamps, scene))
                    if stamps.are_current(&baker.folder)
                        && scene.warnings.is_empty()
                        && scene.is_whole(&baker.cache) =>
                {
                    Opened { stamps, scene: Ok(scene) }
                }
                last => {
                    let last = last.map(|(_, scene)| scene.digests()).unwrap_or_default();
                    FILE_BAKERS.spawn(async move { baker.renew(&recipe, record, &last) }).await
                }
            })
        })
    }

    /// Bakes what has changed, and removes what only the `last` version needed.
    fn renew(&self, recipe: &Recipe, record: Digest, last: &BTreeSet<Digest>) -> Opened {
        self.cache.remove_abandoned();
        let inputs = Inputs::new(&self.folder);
        // The glTF crate panics on some unsound files. Bevy's loader catches that too.
        let scene = catch_unwind(AssertUnwindSafe(|| self.bake(recipe, &inputs)))
            .unwrap_or_else(|_| Err("it is not sound glTF: try it in a glTF validator".into()));
        let stamps = inputs.into_stamps();
        // Without this record the next start is only slower, so a read-only cache will do.
        if let Ok(scene) = &scene
            && stamps.are_on_disk()
            && self.cache.store(record, &(&stamps, scene)).is_ok()
        {
            last.difference(&scene.digests()).for_each(|unused| self.cache.remove(*unused));
        }
        Opened { stamps, scene }
    }

    fn bake(&self, recipe: &Recipe, inputs: &Inputs) -> Result<BakedScene, LoadError> {
        let document = &Document::read(&recipe.path, inputs)?;
        let (json, glb) = (&document.json, strip::geometry(document)?);
        let geometry = digest(&glb, &self.loader_settings);
        let is_whole = |meshes: &Meshes<BakedMesh>| {
            meshes.iter().flatten().all(|mesh| mesh.is_whole(&self.cache))
        };
        let meshes = self.cache.fetch_or_bake(geometry, is_whole, || self.bake_meshes(glb))?;
        let meshes = meshes.into_iter().zip(items(&json["meshes"])).map(|(baked, mesh)| {
            let primitives = baked.into_iter().zip(items(&mesh["primitives"]));
            primitives.map(|(mesh, primitive)| with_textures(mesh, primitive, json)).collect()
        });

        let (usages, mut warnings) = (Usage::of_all(json), Vec::new());
        let compress = recipe.compress && self.formats.contains(CompressedImageFormats::BC);
        // Many textures may show one image, which is baked once for each way that it is used.
        let mut jobs: Vec<(usize, &Usage)> = Vec::new();
        let mut job_of = |(texture, usage): (&Value, _)| {
            let job = (
                number(&texture["source"])?,
                Some(usage).filter(|usage: &&Usage| !usage.slots.is_empty())?,
            );
            jobs.iter().position(|known| *known == job).or_else(|| {
                jobs.push(job);
                Some(jobs.len() - 1)
            })
        };
        let places: Vec<_> =
            items(&json["textures"]).iter().zip(&usages).map(&mut job_of).collect();
        let baked =
            in_parallel(&jobs, |(image, usage)| self.bake_image(document, *image, usage, compress));
        let or_magenta = |baked: Result<BakedTexture, String>| {
            baked
                .map_err(|warning| warnings.push(warning))
                .unwrap_or_else(|()| BakedTexture::magenta())
        };
        let baked: Vec<BakedTexture> = baked.into_iter().map(or_magenta).collect();
        let named = |(texture, place): (&Value, Option<usize>)| {
            let sampler = number(&texture["sampler"]).map(|n| json["samplers"][n].to_string());
            let (baked, (_, usage)) = (&baked[place?], jobs[place?]);
            let name = digest(&baked.digest.to_le_bytes(), &(sampler, &usage.slots));
            Some((format!("{name:032x}.ktx2"), baked.clone()))
        };
        let textures: Vec<_> = items(&json["textures"]).iter().zip(places).map(named).collect();

        let uris: Vec<_> =
            textures.iter().map(|texture| Some(texture.as_ref()?.0.clone())).collect();
        let skeleton = strip::skeleton(document, &uris)?;
        let meshes: Meshes<_> = meshes.collect();
        let digest = digest(&skeleton, &(&meshes, &warnings));
        Ok(BakedScene { skeleton, meshes, textures, warnings, digest, geometry })
    }

    fn bake_meshes(&self, glb: Vec<u8>) -> Result<Meshes<BakedMesh>, LoadError> {
        let (reply, meshes) = mpsc::channel();
        _ = self.mesh_requests.send(MeshRequest { glb, reply });
        let meshes = meshes.recv().map_err(|_| "the app has ended")??;
        let all: Vec<(usize, &Mesh)> = (meshes.iter().enumerate())
            .flat_map(|(index, primitives)| primitives.iter().map(move |mesh| (index, mesh)))
            .collect();
        let mut baked = in_parallel(&all, |(index, mesh)| {
            BakedMesh::bake(mesh, &self.cache)
                .map_err(|cause| format!("mesh {index}: {cause}").into())
        })
        .into_iter();
        meshes.iter().map(|primitives| baked.by_ref().take(primitives.len()).collect()).collect()
    }

    fn bake_image(
        &self,
        document: &Document,
        index: usize,
        usage: &Usage,
        compress: bool,
    ) -> Result<BakedTexture, String> {
        let image = &document.json["images"][index];
        let uri = image["uri"].as_str().filter(|uri| !uri.starts_with("data:"));
        let kind = uri.or(image["mimeType"].as_str()).unwrap_or_default();
        let extension = &kind.rsplit(['.', '/', '-']).next().unwrap_or_default().to_lowercase();
        let bake = |file| {
            Original { file, extension, usage, compress, formats: self.formats }.bake(&self.cache)
        };
        document.image_bytes(image).and_then(bake).map_err(|cause| {
            let name = uri.map_or_else(|| format!("image {index}"), str::to_owned);
            format!("{name} is shown in magenta: {cause}")
        })
    }
}

fn with_textures(mesh: BakedMesh, primitive: &Value, json: &Value) -> BakedPrimitive {
    let material = number(&primitive["material"]).map_or(&Value::Null, |n| &json["materials"][n]);
    let repeat = |set: usize| mesh.units_per_uv[set] / uv_scale(material);
    let textures = slots(material).iter().map(|slot| (slot.texture, repeat(slot.uv_set))).collect();
    BakedPrimitive { mesh, textures }
}

fn in_parallel<T: Sync, R: Send + 'static>(jobs: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let work = &work;
    PIECE_BAKERS.scope(|scope| jobs.iter().for_each(|job| scope.spawn(async move { work(job) })))
}
