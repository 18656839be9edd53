//! Picking occluders with nothing marked by hand, for as long as that pays.

use std::any::TypeId;
use std::time::Duration;

use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::VisibleEntities;
use bevy::ecs::entity::EntityHashSet;
use bevy::ecs::entity_disabling::Disabled;
use bevy::prelude::*;

use super::occluder::{Candidate, Candidates};
use super::prepared::Rigid;
use super::{CameraOcclusion, NeverOccluded, OcclusionSettings, OcclusionStats};

/// The least size on screen is multiplied by the first after a frame over the budget, and by the
/// second after any other.
const SIZE_STEPS: [f32; 2] = [1.2, 0.98];
/// A mesh this large on screen is picked whatever the budget. The deadline then cuts it short.
const ALWAYS_LARGE_ENOUGH: f32 = 0.5;
/// The least size never falls below this, from where it could not be multiplied up again.
const SPECK: f32 = 0.001;
/// A camera rests after this many frames in a row that cost more than they saved.
const PATIENCE: u32 = 8;
/// Its first rest is this many frames, and each further one twice as long, up to the second figure.
const REST_FRAMES: [u32; 2] = [4, 32];

/// How each camera picks occluders from the opaque meshes that it draws.
#[derive(Reflect, Clone, Debug, PartialEq)]
#[reflect(Default)]
#[non_exhaustive]
pub struct AutomaticOccluders {
    /// When false only what has an [`Occluder`](super::Occluder) occludes.
    pub enabled: bool,
    /// For drawing one camera's occluders. Past it the furthest are left out, unless some were
    /// marked by hand, and later frames pick only larger ones.
    pub budget: Duration,
    /// The least width of a mesh that is picked, as a share of the screen's height.
    pub min_size: f32,
    /// What drawing a mesh is taken to cost, apart from its vertices. While what is hidden comes to
    /// less than culling took, the camera rests, and only tries again now and then.
    pub cost_per_mesh: Duration,
    /// What drawing a thousand vertices is taken to cost.
    pub cost_per_thousand_vertices: Duration,
    /// What a frame takes beyond this is put down to its meshes too, so a slow GPU gets more culling.
    pub smooth_frame: Duration,
}

impl Default for AutomaticOccluders {
    fn default() -> Self {
        Self {
            enabled: true,
            budget: Duration::from_millis(1),
            min_size: 0.04,
            cost_per_mesh: Duration::from_micros(2),
            cost_per_thousand_vertices: Duration::from_micros(2),
            smooth_frame: Duration::from_millis(17),
        }
    }
}

/// On a mesh or a scene's root: nothing there occludes without an `Occluder` of its own. It is for
/// what seems opaque and is not, such as a mesh whose shader discards fragments.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component)]
pub struct NeverOccludes;

/// Holds one camera's picking to its budget, and rests it while it does not pay.
#[derive(Debug, Default)]
pub(super) struct Governor {
    min_size: f32,
    losses: u32,
    rest_left: u32,
}

impl Governor {
    pub fn is_resting(&self) -> bool {
        self.rest_left > 0
    }

    /// For while occluders are being prepared, and so have not yet shown what they save.
    pub fn forgive(&mut self) {
        (self.losses, self.rest_left) = (0, 0);
    }

    /// After a frame in which the meshes hidden had this many `vertices`.
    pub fn review(
        &mut self,
        settings: &AutomaticOccluders,
        stats: &OcclusionStats,
        vertices: usize,
        frame_time: Duration,
    ) {
        if self.is_resting() || !settings.enabled {
            self.rest_left = self.rest_left.saturating_sub(1);
            return;
        }
        let step = SIZE_STEPS[usize::from(stats.draw_time < settings.budget)];
        self.min_size =
            (self.min_size.max(settings.min_size) * step).clamp(SPECK, ALWAYS_LARGE_ENOUGH);

        let excess = frame_time.saturating_sub(settings.smooth_frame).as_secs_f64();
        let per_mesh = settings.cost_per_mesh.as_secs_f64() + excess / stats.drawn.max(1) as f64;
        let saved = per_mesh * stats.occluded as f64
            + settings.cost_per_thousand_vertices.as_secs_f64() * vertices as f64 / 1000.0;
        let has_paid = saved >= (stats.draw_time + stats.test_time).as_secs_f64();
        self.losses = if has_paid { 0 } else { self.losses.saturating_add(1) };
        if let Some(rests) = self.losses.checked_sub(PATIENCE) {
            self.rest_left =
                REST_FRAMES[0].saturating_mul(2u32.saturating_pow(rests)).min(REST_FRAMES[1]);
        }
    }
}

type CameraData = (
    Entity,
    &'static Camera,
    &'static GlobalTransform,
    &'static VisibleEntities,
    &'static CameraOcclusion,
);

pub(super) fn pick_occluders(
    settings: Res<OcclusionSettings>,
    mut candidates: ResMut<Candidates>,
    cameras: Query<CameraData, Without<NeverOccluded>>,
    meshes: Query<(&Aabb, &GlobalTransform), Rigid>,
    exempt: Query<Entity, (With<NeverOccludes>, Allow<Disabled>)>,
    children: Query<&Children, Allow<Disabled>>,
) {
    let mut passed_over: EntityHashSet =
        exempt.iter().flat_map(|root| children.iter_descendants(root).chain([root])).collect();
    candidates
        .0
        .retain(|candidate| candidate.is_vouched_for || !passed_over.contains(&candidate.body));
    if !(settings.enabled && settings.automatic.enabled) {
        return;
    }
    // What has a stand-in is not picked as well.
    passed_over.extend(candidates.0.iter().map(|candidate| candidate.body));

    for (picker, camera, eye, visible, CameraOcclusion { governor, .. }) in &cameras {
        if !camera.is_active || governor.is_resting() {
            continue;
        }
        let (lens, min_size) =
            (camera.clip_from_view(), governor.min_size.max(settings.automatic.min_size));
        for &entity in visible.get(TypeId::of::<Mesh3d>()) {
            let Ok((aabb, transform)) = meshes.get(entity) else { continue };
            let distance =
                transform.affine().transform_point3a(aabb.center).distance(eye.translation_vec3a());
            // A w of one for an orthographic camera, and of the distance for any other.
            let w = lens.w_axis.w - lens.z_axis.w * distance;
            if half_width(aabb, transform) * lens.y_axis.y.abs() >= min_size * w
                && !passed_over.contains(&entity)
            {
                candidates.0.push(Candidate::unmarked(entity, Some(picker)));
            }
        }
    }
}

/// Along the middle one of its three axes, so that a wall is wide and a pole is not.
fn half_width(aabb: &Aabb, transform: &GlobalTransform) -> f32 {
    let axes = transform.affine().matrix3;
    let [a, b, c] = [0, 1, 2].map(|axis| axes.col(axis).length() * aabb.half_extents[axis]);
    a.min(b).max(a.max(b).min(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frame(micros: u64, occluded: usize) -> OcclusionStats {
        OcclusionStats { draw_time: Duration::from_micros(micros), occluded, ..default() }
    }

    /// How many of 1,000 frames were culled.
    fn work(governor: &mut Governor, stats: OcclusionStats, vertices: usize) -> usize {
        let works = |_: &u32| {
            let works = !governor.is_resting();
            governor.review(&default(), &stats, vertices, Duration::from_millis(16));
            works
        };
        (0..1000).filter(works).count()
    }

    #[test]
    fn culling_rests_while_it_saves_less_than_it_costs_and_soon_comes_back() {
        let mut governor = Governor::default();
        assert_eq!(work(&mut governor, frame(100, 60), 0), 1000);
        assert_eq!(work(&mut governor, frame(100, 1), 60_000), 1000);
        assert!((30..50).contains(&work(&mut governor, frame(100, 40), 0)));
        assert!(work(&mut governor, frame(100, 60), 0) >= 1000 - 32);
    }

    #[test]
    fn hiding_a_few_meshes_pays_when_frames_are_slow() {
        for (millis, rests) in [(16, true), (40, false)] {
            let (mut governor, stats) =
                (Governor::default(), OcclusionStats { drawn: 100, ..frame(900, 10) });
            (0..PATIENCE).for_each(|_| {
                governor.review(&default(), &stats, 0, Duration::from_millis(millis))
            });
            assert_eq!(governor.is_resting(), rests);
        }
    }

    #[test]
    fn frames_over_the_budget_raise_the_least_size_and_others_lower_it() {
        let mut governor = Governor::default();
        work(&mut governor, frame(2000, 9999), 0);
        assert_eq!(governor.min_size, ALWAYS_LARGE_ENOUGH);
        work(&mut governor, frame(500, 9999), 0);
        assert!(governor.min_size <= AutomaticOccluders::default().min_size);
    }
}
