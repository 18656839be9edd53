//! Property tests that compare the culler with ray casts and its scalar kernel, in random scenes.

use bevy::math::{Affine3A, DMat4, DVec2, DVec3, dvec2};
use bevy::prelude::*;
use bevy::tasks::TaskPoolBuilder;
use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;

use super::scenes::{SIZE, Scene, sheet};
use crate::occlusion::{Culler, Sighting};

const KINDS: [fn(&mut Scene); 3] = [Scene::add_rough, Scene::add_fine, Scene::add_flawed_pieces];

/// No ray gets past the depth of its pixel, or reaches a box that was culled.
fn check_against_rays(mut scene: Scene) -> TestCaseResult {
    let (mut culler, rays) = (Culler::new(SIZE), scene.rays());
    // Some of the boxes are tested against what was drawn for the others.
    let (boxes, mut sightings) =
        (scene.boxes.clone(), vec![Sighting::default(); scene.boxes.len()]);
    scene.boxes.truncate(scene.rng.below(50) as usize);
    let mut hidden = scene.hidden(&mut culler, None);
    culler.test(&boxes, &mut sightings, None);
    hidden.extend(sightings[hidden.len()..].iter().map(|sighting| sighting.is_hidden()));
    scene.draw(&mut culler, None);
    let rows: Vec<&[f32]> = culler.rows().collect();
    let scale = SIZE.as_dvec2() * dvec2(0.5, -0.5);
    let pixels = || (0..SIZE.y).flat_map(|y| (0..SIZE.x).map(move |x| uvec2(x, y)));
    let anywhere = dvec2(scene.rng.unit_f64(), scene.rng.unit_f64());
    let within = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE, anywhere];
    let grid = within.into_iter().flat_map(|within| {
        pixels().map(move |pixel| (pixel, (pixel.as_dvec2() + within - scale.abs()) / scale))
    });
    let grazing = rays.grazing().map(|at| ((at * scale + scale.abs()).as_uvec2(), at));
    for (pixel, at) in grid.chain(grazing) {
        let depth = f64::from(rows[pixel.y as usize][pixel.x as usize]);
        prop_assert!(
            depth == 0.0 || depth <= rays.depth_at(at),
            "{pixel} is open to {depth} at {at}"
        );
    }

    for (bounds, _) in boxes.iter().zip(hidden).filter(|(_, hidden)| *hidden) {
        for n in 0..64 {
            let share = DVec3::new(f64::from(n % 4), f64::from(n / 4 % 4), f64::from(n / 16)) / 3.0;
            let point = bounds.min.as_dvec3() + (bounds.max - bounds.min).as_dvec3() * share;
            let clip = scene.camera * point.extend(1.0);
            let at = clip.truncate() / clip.w;
            let is_framed = clip.w > 0.0 && at.z > 0.0 && at.abs().max_element() < 1.0;
            prop_assert!(!is_framed || rays.depth_at(at.truncate()) > at.z, "{point} can be seen");
        }
    }
    Ok(())
}

/// The pixels that nothing was drawn in.
fn open_pixels(culler: &Culler) -> usize {
    culler.rows().flatten().filter(|depth| **depth == 0.0).count()
}

proptest! {
    #![proptest_config(crate::seeded(200))]
    #[test]
    fn rough_meshes_hide_nothing_that_a_ray_reaches(seed: u64) {
        check_against_rays(Scene::of(seed, Scene::add_rough))?;
    }

    #[test]
    fn clusters_of_fine_meshes_hide_nothing_that_a_ray_reaches(seed: u64) {
        check_against_rays(Scene::of(seed, Scene::add_fine))?;
    }

    #[test]
    fn pieces_that_touch_or_nearly_do_hide_nothing_that_a_ray_reaches(seed: u64) {
        check_against_rays(Scene::of(seed, Scene::add_flawed_pieces))?;
    }

    #[test]
    fn pieces_that_share_edges_leave_no_seam(seed: u64) {
        let (mut scene, mut culler) = (Scene::empty(seed), Culler::new(SIZE));
        scene.add_pieces(Affine3A::IDENTITY, |_| vec![Vec3::ZERO]);
        let eye = (scene.jitter(0.8) + Vec3::Z * 3.4).as_dvec3();
        let up = scene.jitter(1.0).with_z(0.0).normalize().as_dvec3();
        scene.camera *= DMat4::look_to_rh(eye, DVec3::NEG_Z, up);
        scene.draw(&mut culler, None);
        prop_assert_eq!(open_pixels(&culler), 0);
        check_against_rays(scene)?;
    }

    #[test]
    fn a_far_mesh_is_drawn_from_a_coarse_level_that_lies_behind_it(seed: u64) {
        let (mut scene, mut culler) = (Scene::empty(seed), Culler::new(SIZE));
        let distance = scene.rng.between(20.0, 40.0);
        let wall = sheet(24, |x, y| vec3(x * 50.0, y * 50.0, -distance) + scene.jitter(0.3));
        scene.add(&wall, Affine3A::IDENTITY, false);
        let drawn = scene.draw(&mut culler, None);
        prop_assert!(drawn * 50 < wall.1.len() / 3, "{drawn} clusters were drawn");
        let furthest = 0.5 / (distance * 1.1);
        prop_assert!(culler.rows().flatten().all(|depth| *depth > furthest));
        check_against_rays(scene)?;
    }

    #[test]
    fn drawing_only_where_the_boxes_are_hides_as_many(seed: u64, kind in 0..KINDS.len()) {
        let (mut scene, mut culler) = (Scene::of(seed, KINDS[kind]), Culler::new(SIZE));
        scene.boxes.retain(|bounds| bounds.min.distance(bounds.max) < 1.0);
        let mut sightings = vec![Sighting::default(); scene.boxes.len()];
        scene.draw(&mut culler, None);
        culler.test(&scene.boxes, &mut sightings, None);
        let whole: Vec<bool> = sightings.into_iter().map(Sighting::is_hidden).collect();
        prop_assert_eq!(scene.hidden(&mut culler, None), whole);
    }

    #[test]
    fn all_three_paths_give_the_same_answers(seed: u64, kind in 0..KINDS.len()) {
        let scene = Scene::of(seed, KINDS[kind]);
        let [plain, portable, fastest] = [Culler::scalar, Culler::portable, Culler::new]
            .map(|new| scene.hidden(&mut new(SIZE), None));
        prop_assert_eq!(&portable, &plain);
        prop_assert_eq!(&fastest, &plain);
    }
}

#[test]
fn threads_and_earlier_frames_change_no_answer() {
    let mut scene = Scene::empty(1);
    for seed in 0..120 {
        let other = Scene::of(seed, KINDS[seed as usize % KINDS.len()]);
        let apart = Affine3A::from_translation(scene.jitter(60.0) - Vec3::Z * 90.0);
        scene.placed.extend(other.placed.into_iter().map(|(mesh, at)| (mesh, apart * at)));
        scene.boxes.extend(other.boxes.iter().map(|bounds| bounds.transformed(&apart)));
    }
    let alone = scene.hidden(&mut Culler::new(Culler::DEFAULT_SIZE), None);
    assert!(alone.contains(&true) && alone.contains(&false));

    let (mut culler, pool) =
        (Culler::new(Culler::DEFAULT_SIZE), TaskPoolBuilder::new().num_threads(2).build());
    let mut sightings = vec![Sighting::default(); scene.boxes.len()];
    for _ in 0..3 {
        assert_eq!(scene.hidden(&mut culler, Some(&pool)), alone);
        let drawn = scene.draw(&mut culler, Some(&pool));
        assert!(drawn > scene.draw(&mut Culler::new(culler.size()), None), "tasks drew some twice");
        culler.test(&scene.boxes, &mut sightings, Some(&pool));
        assert!(sightings.iter().map(|sighting| sighting.is_hidden()).eq(alone.iter().copied()));
    }
}
