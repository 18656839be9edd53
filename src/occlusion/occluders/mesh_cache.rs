//! Preparing each candidate's `Mesh` as an [`OccluderMesh`], and keeping the result until the mesh
//! changes or falls out of use.
//!
//! Small meshes are prepared within the frame, and others on the async pool.

use bevy::mesh::morph::MeshMorphWeights;
use bevy::mesh::skinning::SkinnedMesh;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task, TaskPool};

use super::candidates::{Candidates, Occluder, Opacity};
use crate::occlusion::bounds::Bounds;
use crate::occlusion::mesh::{OccluderError, OccluderMesh, triangles_of};

/// This many triangles are prepared within a frame, in about half a millisecond. Others go to
/// tasks.
const TRIANGLES_PER_FRAME: usize = 256;
/// A mesh that is only picked waits while this many tasks are out, to leave the pool to the game.
const MAX_TASKS: usize = 4;
/// A picked mesh waits until it has not changed for this many frames, so water and cloth are left
/// alone.
const FRAMES_TO_SETTLE: u64 = 30;
/// A picked mesh is forgotten after this many frames without being picked, which is about a minute.
const FRAMES_TO_KEEP: u64 = 3600;

/// Selects the meshes that are drawn in the shape that their asset has.
pub type Rigid = (Without<SkinnedMesh>, Without<MeshMorphWeights>);

enum State {
    /// It changed in the frame with this number, and is yet to be prepared.
    Changed(u64),
    Preparing(Task<Result<OccluderMesh, OccluderError>>),
    Ready(Result<OccluderMesh, OccluderError>),
}

struct Entry {
    state: State,
    /// The last frame in which it was picked, or `None` once it has been marked by hand.
    last_picked: Option<u64>,
}

#[derive(Resource)]
pub struct MeshCache {
    /// Scaled to fit each [`Occluder::Box`].
    pub unit_cube: Option<OccluderMesh>,
    meshes: HashMap<AssetId<Mesh>, Entry>,
    frame: u64,
    /// Whether a task is out, or a picked mesh was prepared in this frame.
    pub is_busy: bool,
}

impl Default for MeshCache {
    fn default() -> Self {
        let unit_cube = OccluderMesh::cuboid(Bounds::new(Vec3::ZERO, Vec3::ONE)).ok();
        Self { unit_cube, meshes: default(), frame: FRAMES_TO_SETTLE, is_busy: false }
    }
}

impl MeshCache {
    pub fn get(&self, id: AssetId<Mesh>) -> Option<&OccluderMesh> {
        let State::Ready(mesh) = &self.meshes.get(&id)?.state else { return None };
        mesh.as_ref().ok()
    }
}

impl Entry {
    /// Only what was marked by hand is worth a warning.
    fn finish(&mut self, id: AssetId<Mesh>, mesh: Result<OccluderMesh, OccluderError>) {
        if let (Err(error), None) = (&mesh, self.last_picked) {
            warn!("mesh {id} cannot occlude: {error}");
        }
        self.state = State::Ready(mesh);
    }
}

pub fn prepare_meshes(
    cache: ResMut<MeshCache>,
    mut events: MessageReader<AssetEvent<Mesh>>,
    assets: If<Res<Assets<Mesh>>>,
    candidates: Res<Candidates>,
    meshes: Query<(Option<&Occluder>, &Mesh3d), Rigid>,
) {
    let MeshCache { meshes: entries, frame, is_busy, .. } = cache.into_inner();
    *frame += 1;
    for event in events.read() {
        match event {
            AssetEvent::Modified { id } => {
                entries.entry(*id).and_modify(|entry| entry.state = State::Changed(*frame));
            }
            AssetEvent::Removed { id } | AssetEvent::Unused { id } => drop(entries.remove(id)),
            _ => {}
        }
    }
    let mut tasks = 0;
    entries.retain(|id, entry| {
        if let State::Preparing(task) = &mut entry.state {
            match check_ready(task) {
                Some(mesh) => entry.finish(*id, mesh),
                None => tasks += 1,
            }
        }
        entry.last_picked.is_none_or(|last| *frame - last < FRAMES_TO_KEEP)
    });

    let mut triangles_left = TRIANGLES_PER_FRAME;
    *is_busy = false;
    for candidate in
        candidates.0.iter().filter(|candidate| candidate.opacity() != Opacity::SeeThrough)
    {
        let Ok((None | Some(Occluder::OwnMesh), handle)) = meshes.get(candidate.entity) else {
            continue;
        };
        let entry = entries
            .entry(handle.id())
            .or_insert(Entry { state: State::Changed(0), last_picked: Some(0) });
        entry.last_picked = entry.last_picked.and(candidate.picked_by).map(|_| *frame);
        let (State::Changed(when), Some(mesh)) = (&entry.state, assets.get(handle)) else {
            continue;
        };
        if candidate.picked_by.is_some() && (*frame - when < FRAMES_TO_SETTLE || tasks >= MAX_TASKS)
        {
            continue;
        }
        let triangles = triangles_of(mesh);
        let count = triangles.as_ref().map_or(0, |(_, indices)| indices.len() / 3);
        let prepare = move || {
            triangles
                .and_then(|(positions, indices)| OccluderMesh::new(&positions, &indices, false))
        };
        if let Some(left) = triangles_left.checked_sub(count) {
            *is_busy |= candidate.picked_by.is_some();
            triangles_left = left;
            entry.finish(handle.id(), prepare());
        } else if when < frame {
            // Not in the frame of a change: one that changes in each would never see its task
            // finish.
            let pool = AsyncComputeTaskPool::get_or_init(TaskPool::default);
            entry.state = State::Preparing(pool.spawn(async move { prepare() }));
            tasks += 1;
        }
    }
    *is_busy |= tasks > 0;
}
