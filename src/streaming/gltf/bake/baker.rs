//! Baking one glTF file from start to end, or finding that the cache already has it.
//!
//! The cache holds a record under the file's name, with the stamps of every file that the last bake
//! read. If those are unchanged, nothing more is read. Otherwise the file is baked again, but each
//! mesh and texture is looked up by a hash of its content first, so only what changed costs any
//! time.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, LazyLock, mpsc};

use bevy::asset::AssetPath;
use bevy::image::CompressedImageFormats;
use bevy::prelude::*;
use bevy::tasks::{Task, TaskPool, TaskPoolBuilder, available_parallelism};
use serde_json::Value;

use super::baked_scene::{BakedPrimitive, BakedScene, Meshes};
use super::cache::{Cache, Digest, digest};
use super::document::{Document, items, number};
use super::inputs::{AssetFolder, InputStamps, Inputs};
use super::mesh::BakedMesh;
use super::split::{geometry_file, scene_graph_file};
use super::texture::{BakedTexture, SourceImage, Usage, slots, uv_scale};
use crate::streaming::source::LoadError;
use crate::streaming::streamer::LOADERS;

/// The most threads in each pool. It is low because each holds several copies of a whole picture.
const MAX_THREADS: usize = 4;

/// Runs one task for each file. It is separate from the loaders, so that a long bake does not stop
/// other scenes from streaming.
static FILE_BAKERS: LazyLock<TaskPool> = LazyLock::new(pool);
/// Runs one task for each mesh or texture. A thread that waits on a pool runs that pool's tasks, so
/// with a single pool, bakes of files would nest.
static PIECE_BAKERS: LazyLock<TaskPool> = LazyLock::new(pool);

fn pool() -> TaskPool {
    let threads = available_parallelism().min(MAX_THREADS);
    TaskPoolBuilder::new().num_threads(threads).thread_name("Baking".into()).build()
}

/// A file for Bevy's loader, and where to send the meshes that it makes.
pub struct MeshRequest {
    pub glb: Vec<u8>,
    pub reply: mpsc::Sender<Result<Meshes<Mesh>, LoadError>>,
}

/// What to bake, and what to leave out when it is loaded.
#[derive(Reflect, Clone, Debug, PartialEq, Eq, Hash)]
pub struct SceneSpec {
    pub path: AssetPath<'static>,
    pub compress: bool,
    pub has_cameras: bool,
    pub has_lights: bool,
}

/// The result of a bake, with the stamps of the files that it read.
pub struct BakeResult {
    pub stamps: InputStamps,
    pub scene: Result<BakedScene, LoadError>,
}

/// What every bake needs from the app.
pub struct Baker {
    pub cache: Cache,
    pub folder: AssetFolder,
    pub formats: CompressedImageFormats,
    /// The settings of Bevy's loader that shape a mesh, in any form that tells them apart.
    pub loader_settings: String,
    pub mesh_requests: mpsc::Sender<MeshRequest>,
}

impl Baker {
    /// Finds or bakes a scene in the background. The task gives `None` if its files still have the
    /// `known` stamps.
    pub fn open(
        self: &Arc<Self>,
        spec: SceneSpec,
        known: Option<InputStamps>,
    ) -> Task<Option<BakeResult>> {
        let baker = Arc::clone(self);
        LOADERS.spawn(async move {
            if known.is_some_and(|known| known.are_current(&baker.folder)) {
                return None;
            }
            let meta = format!("{}.meta", spec.path);
            if baker.folder.root.join(&meta).exists() {
                error!(
                    "{meta} is not read for a streamed scene: give its settings to `GltfPlugin` \
                     or `StreamedScene`, and delete it"
                );
            }
            // A record under the file's own name spares reading all its content at each start.
            let name = format!("{:?} {}", baker.folder.root, spec.path);
            let method = (spec.compress, baker.formats.bits(), &baker.loader_settings);
            let record = digest(name.as_bytes(), &method);
            Some(match baker.cache.fetch::<(InputStamps, BakedScene)>(record) {
                Some((stamps, scene))
                    if stamps.are_current(&baker.folder)
                        && scene.warnings.is_empty()
                        && scene.is_cached(&baker.cache) =>
                {
                    BakeResult { stamps, scene: Ok(scene) }
                }
                last => {
                    let last = last.map(|(_, scene)| scene.digests()).unwrap_or_default();
                    FILE_BAKERS.spawn(async move { baker.renew(&spec, record, &last) }).await
                }
            })
        })
    }

    /// Bakes what has changed, and removes what only the `last` version needed.
    fn renew(&self, spec: &SceneSpec, record: Digest, last: &BTreeSet<Digest>) -> BakeResult {
        self.cache.remove_abandoned();
        let inputs = Inputs::new(&self.folder);
        // The glTF crate panics on some unsound files. Bevy's loader catches that too.
        let scene = catch_unwind(AssertUnwindSafe(|| self.bake(spec, &inputs)))
            .unwrap_or_else(|_| Err("it is not sound glTF: try it in a glTF validator".into()));
        let stamps = inputs.into_stamps();
        // Without this record the next start is only slower, so a read-only cache will do.
        if let Ok(scene) = &scene
            && stamps.are_on_disk()
            && self.cache.store(record, &(&stamps, scene)).is_ok()
        {
            last.difference(&scene.digests()).for_each(|unused| self.cache.remove(*unused));
        }
        BakeResult { stamps, scene }
    }

    fn bake(&self, spec: &SceneSpec, inputs: &Inputs) -> Result<BakedScene, LoadError> {
        let document = &Document::read(&spec.path, inputs)?;
        let (json, glb) = (&document.json, geometry_file(document)?);
        let geometry = digest(&glb, &self.loader_settings);
        let is_cached = |meshes: &Meshes<BakedMesh>| {
            meshes.iter().flatten().all(|mesh| mesh.is_cached(&self.cache))
        };
        let meshes = self.cache.fetch_or_bake(geometry, is_cached, || self.bake_meshes(glb))?;
        let meshes = meshes.into_iter().zip(items(&json["meshes"])).map(|(baked, mesh)| {
            let primitives = baked.into_iter().zip(items(&mesh["primitives"]));
            primitives.map(|(mesh, primitive)| with_textures(mesh, primitive, json)).collect()
        });

        let mut warnings = Vec::new();
        let textures = self.bake_textures(document, spec.compress, &mut warnings);
        let uris: Vec<_> =
            textures.iter().map(|texture| Some(texture.as_ref()?.0.clone())).collect();
        let scene_graph = scene_graph_file(document, &uris)?;
        let meshes: Meshes<_> = meshes.collect();
        let digest = digest(&scene_graph, &(&meshes, &warnings));
        Ok(BakedScene { scene_graph, meshes, textures, warnings, digest, geometry })
    }

    /// Has Bevy's loader make the meshes of `glb`, and bakes each.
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

    /// Bakes each texture that is in use, and names it. One that cannot be read adds a warning.
    fn bake_textures(
        &self,
        document: &Document,
        compress: bool,
        warnings: &mut Vec<String>,
    ) -> Vec<Option<(String, BakedTexture)>> {
        let (json, usages) = (&document.json, Usage::of_all(&document.json));
        let compress = compress && self.formats.contains(CompressedImageFormats::BC);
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
        let baked: Vec<BakedTexture> = (baked.into_iter())
            .map(|baked| baked.map_err(|warning| warnings.push(warning)))
            .map(|baked| baked.unwrap_or_else(|()| BakedTexture::magenta()))
            .collect();
        let named = |(texture, place): (&Value, Option<usize>)| {
            let sampler = number(&texture["sampler"]).map(|n| json["samplers"][n].to_string());
            let (baked, (_, usage)) = (&baked[place?], jobs[place?]);
            let name = digest(&baked.digest.to_le_bytes(), &(sampler, &usage.slots));
            Some((format!("{name:032x}.ktx2"), baked.clone()))
        };
        items(&json["textures"]).iter().zip(places).map(named).collect()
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
            SourceImage { file, extension, usage, compress, formats: self.formats }
                .bake(&self.cache)
        };
        document.image_bytes(image).and_then(bake).map_err(|cause| {
            let name = uri.map_or_else(|| format!("image {index}"), str::to_owned);
            format!("{name} is shown in magenta: {cause}")
        })
    }
}

/// Pairs a mesh with the textures of its material.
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
