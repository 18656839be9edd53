use bevy::math::{Affine3A, DMat4, DVec3};
use bevy::prelude::*;
use bevy::tasks::TaskPoolBuilder;
use proptest::prelude::*;

use crate::occlusion::*;
use crate::rng::{HashRng, Stream};

const NEAR: f64 = 0.5;
const SIZE: UVec2 = UVec2::new(64, 40);

/// Looks down -z from zero.
fn camera() -> DMat4 {
    DMat4::perspective_infinite_reverse_rh(1.2, 1.6, NEAR)
}

fn hidden(mut culler: Culler, meshes: &[OccluderMesh], boxes: &[Bounds]) -> Vec<bool> {
    culler.draw(camera(), meshes.iter().map(|mesh| (mesh, &Affine3A::IDENTITY)), None);
    let mut sightings = vec![Sighting::default(); boxes.len()];
    culler.test(boxes, &mut sightings, None);
    sightings.into_iter().map(Sighting::is_hidden).collect()
}

fn hides(meshes: &[OccluderMesh], min: [f32; 3], max: [f32; 3]) -> bool {
    hidden(Culler::new(SIZE), meshes, &[Bounds::new(min.into(), max.into())])[0]
}

fn block(min: [f32; 3], max: [f32; 3]) -> OccluderMesh {
    OccluderMesh::cuboid(Bounds::new(min.into(), max.into())).unwrap()
}

/// A sheet of `side` by `side` quads, whose front is toward +z when `at` keeps x and y.
fn sheet(side: u32, mut at: impl FnMut(f32, f32) -> Vec3) -> (Vec<Vec3>, Vec<u32>) {
    let unit = |n: u32| n as f32 / side as f32 * 2.0 - 1.0;
    let positions =
        (0..(side + 1).pow(2)).map(|n| at(unit(n % (side + 1)), unit(n / (side + 1)))).collect();
    let corners = (0..side * side).map(|n| n / side * (side + 1) + n % side);
    (
        positions,
        corners.flat_map(|n| [n, n + 1, n + side + 2, n, n + side + 2, n + side + 1]).collect(),
    )
}

fn occluder((positions, indices): (Vec<Vec3>, Vec<u32>), two_sided: bool) -> OccluderMesh {
    OccluderMesh::new(&positions, &indices, two_sided).unwrap()
}

#[test]
fn object_behind_a_thin_gap_stays_visible() {
    let fence = |gap: f32| {
        [
            block([-9.0, -9.0, -10.1], [0.1, 9.0, -10.0]),
            block([0.1 + gap, -9.0, -10.1], [9.0, 9.0, -10.0]),
        ]
    };
    assert!(!hides(&fence(0.002), [-1.0, -1.0, -21.0], [1.0, 1.0, -20.0]));
    assert!(hides(&fence(-1.0), [-1.0, -1.0, -21.0], [1.0, 1.0, -20.0]));
}

#[test]
fn a_mesh_of_triangles_smaller_than_a_pixel_has_no_cracks() {
    let wall =
        occluder(sheet(160, |x, y| vec3(x * 8.0, y * 8.0, (x * 9.0).sin() * 0.3 - 10.0)), false);
    assert!(hides(&[wall], [-9.0, -9.0, -21.0], [9.0, 9.0, -20.0]));
}

#[test]
fn only_a_two_sided_mesh_occludes_from_behind() {
    for two_sided in [false, true] {
        let wall = occluder(sheet(3, |x, y| vec3(-x * 8.0, y * 8.0, -10.0)), two_sided);
        assert_eq!(hides(&[wall], [-1.0, -1.0, -21.0], [1.0, 1.0, -20.0]), two_sided);
    }
}

#[test]
fn a_floor_through_the_near_plane_hides_a_cellar_that_crosses_it_too() {
    let floor = [occluder(sheet(1, |x, y| vec3(x * 1e4, -1.0, -y * 1e4)), false)];
    assert!(hides(&floor, [-3.0, -9.0, -12.0], [3.0, -5.0, 12.0]));
    assert!(!hides(&floor, [-3.0, -9.0, -12.0], [3.0, -0.9, 12.0]));
}

#[test]
fn a_near_fold_hides_what_is_in_front_of_a_far_fold_of_the_same_mesh() {
    let hills = occluder(
        sheet(40, |x, y| {
            vec3(x * 60.0, -(y * std::f32::consts::TAU).cos() * 6.0, -y * 30.0 - 30.0)
        }),
        false,
    );
    assert!(hides(&[hills], [-1.0, -1.0, -31.0], [1.0, 1.0, -30.0]));
}

#[test]
fn boxes_that_are_not_finite_or_hold_the_eye_stay_visible() {
    let wall = [block([-99.0, -99.0, -3.0], [99.0, 99.0, -2.0])];
    let odd = [f32::NAN, f32::INFINITY]
        .map(|x| Bounds { min: vec3(0.0, 0.0, -9.0), max: vec3(x, 1.0, -8.0) });
    assert_eq!(hidden(Culler::new(SIZE), &wall, &odd), [false; 2]);
    assert!(!hides(&wall, [-9.0; 3], [9.0; 3]));
}

#[test]
fn bad_meshes_are_refused_by_name() {
    let error = |positions: &[Vec3], indices: &[u32]| {
        OccluderMesh::new(positions, indices, false).unwrap_err()
    };
    assert_eq!(error(&[Vec3::X], &[0, 0]), OccluderError::NotTriangles);
    assert_eq!(error(&[Vec3::X], &[0, 0, 7]), OccluderError::BadIndex(7));
    assert_eq!(error(&[Vec3::NAN], &[0, 0, 0]), OccluderError::NotFinite(0));
}

#[test]
fn a_large_object_behind_an_opening_at_the_screens_edge_stays_visible() {
    let edge = 10.0 * 0.6f32.tan() * 1.6;
    for (wall_end, is_hidden) in [(edge - 0.01, false), (edge + 0.1, true)] {
        let wall = [block([-99.0, -99.0, -10.1], [wall_end, 99.0, -10.0])];
        assert_eq!(hides(&wall, [5.0, -500.0, -900.0], [900.0, 500.0, -20.0]), is_hidden);
    }
}

#[test]
fn a_wall_against_the_camera_hides_only_until_the_near_plane_cuts_it() {
    for (face, is_hidden) in [(-0.51, true), (-0.49, false), (0.5, false)] {
        assert_eq!(
            hides(
                &[block([-9.0, -9.0, -3.0], [9.0, 9.0, face])],
                [-1.0, -1.0, -9.0],
                [1.0, 1.0, -8.0]
            ),
            is_hidden
        );
    }
}

#[test]
fn nothing_hides_itself_or_its_coplanar_neighbour() {
    let wall = ([-90.0, -90.0, -31.0], [90.0, 90.0, -30.0]);
    let panel = sheet(4, |x, y| vec3(x * 90.0, y * 90.0, -30.0));
    for shape in [[block(wall.0, wall.1)], [occluder(panel, false)]] {
        assert!(
            !hides(&shape, wall.0, wall.1) && !hides(&shape, [1.0, 1.0, -30.0], [2.0, 2.0, -30.0])
        );
        assert!(hides(&shape, [1.0, 1.0, -30.1], [2.0, 2.0, -30.1]));
    }
}

fn hides_through(
    camera: DMat4,
    size: UVec2,
    mesh: &OccluderMesh,
    transform: Affine3A,
    centre: Vec3,
) -> bool {
    let (mut culler, mut sightings) = (Culler::new(size), [Sighting::default()]);
    culler.draw(camera, [(mesh, &transform)], None);
    culler.test(&[Bounds::new(centre - 0.5, centre + 0.5)], &mut sightings, None);
    sightings[0].is_hidden()
}

#[test]
fn orthographic_cameras_and_odd_buffer_sizes_work() {
    let flat = DMat4::orthographic_rh(-10.0, 10.0, -10.0, 10.0, 100.0, 0.0);
    let shapes = [
        block([-4.0, -4.0, -11.0], [4.0, 4.0, -10.0]),
        occluder(sheet(3, |x, y| vec3(x * 4.0, y * 4.0, -10.0)), false),
    ];
    for (size, shape) in [uvec2(37, 91), uvec2(250, 33)]
        .into_iter()
        .flat_map(|size| shapes.iter().map(move |shape| (size, shape)))
    {
        let hidden = [vec3(2.5, 0.0, -50.0), vec3(3.6, 0.0, -50.0), vec3(0.0, 0.0, -5.0)]
            .map(|at| hides_through(flat, size, shape, Affine3A::IDENTITY, at));
        assert_eq!(hidden, [true, false, false]);
    }
}

#[test]
fn uneven_scales_count_and_mirrored_meshes_hide_only_what_either_winding_would() {
    let (cube, panel) =
        (block([-1.0; 3], [1.0; 3]), occluder(sheet(2, |x, y| vec3(x, y, 0.0)), false));
    let place = |scale: Vec3, z: f32| {
        Affine3A::from_scale_rotation_translation(scale, Quat::IDENTITY, Vec3::Z * z)
    };
    let hidden = |mesh, transform, at| hides_through(camera(), SIZE, mesh, transform, at);
    for x in [8.0, -8.0] {
        let slab = place(vec3(x, 2.0, 0.5), -10.0);
        assert!(
            hidden(&cube, slab, vec3(10.0, 0.0, -20.0))
                && !hidden(&cube, slab, vec3(0.0, 6.0, -20.0))
        );
    }
    assert!(!hidden(&cube, place(vec3(-5.0, 5.0, 5.0), 0.0), Vec3::Z * -20.0));
    assert!(!hidden(&panel, place(vec3(8.0, 8.0, -1.0), -10.0), Vec3::Z * -20.0));
    assert!(!hidden(&panel, place(vec3(-8.0, 8.0, 1.0), -10.0), Vec3::Z * -20.0));
}

/// Random occluders of every awkward kind, as meshes and as bare triangles, and boxes among them.
struct Scene {
    meshes: Vec<OccluderMesh>,
    triangles: Vec<([DVec3; 3], bool)>,
    boxes: Vec<Bounds>,
}

impl Scene {
    fn new(seed: u64) -> Self {
        let mut rng = HashRng::new(seed, Stream::default());
        let jitter =
            |rng: &mut HashRng, by: f32| Vec3::from([(); 3].map(|()| rng.between(-by, by)));
        let (mut meshes, mut triangles) = (Vec::new(), Vec::new());
        for _ in 0..rng.range(1..6) {
            let (centre, two_sided) = (jitter(&mut rng, 6.0) - Vec3::Z * 6.0, rng.chance(1, 2));
            let turn = Quat::from_scaled_axis(jitter(&mut rng, 1.5));
            let (positions, mut indices) = match rng.below(4) {
                0 => {
                    let solid =
                        block((centre - jitter(&mut rng, 5.0).abs()).into(), (centre + 1.0).into());
                    (
                        solid.parts[0].positions.clone(),
                        solid.parts[0].triangles.iter().flat_map(|t| t.vertices).collect(),
                    )
                }
                1 => (
                    (0..6).map(|_| centre + jitter(&mut rng, 9.0)).collect(),
                    (0..24).map(|_| rng.below(6) as u32).collect(),
                ),
                _ => {
                    let roughness = rng.unit_f32().powi(3) * 3.0;
                    sheet(rng.range(1..12) as u32, |x, y| {
                        centre + turn * vec3(x * 7.0, y * 7.0, 0.0) + jitter(&mut rng, roughness)
                    })
                }
            };
            if rng.chance(1, 4) {
                indices.swap(0, 1);
            }
            let corners = |t: &[u32; 3]| (t.map(|n| positions[n as usize].as_dvec3()), two_sided);
            triangles.extend(indices.as_chunks().0.iter().map(corners));
            meshes.push(occluder((positions, indices), two_sided));
        }
        let boxes = (0..150).map(|_| {
            let (corner, size) =
                (jitter(&mut rng, 10.0) - Vec3::Z * 10.0, rng.unit_f32().powi(3) * 6.0);
            Bounds::new(corner, corner + jitter(&mut rng, size))
        });
        Self { boxes: boxes.collect(), meshes, triangles }
    }

    /// The exact test: whether a triangle lies between the near plane and `point`.
    fn blocks(&self, point: DVec3) -> bool {
        self.triangles.iter().any(|&([a, b, c], two_sided)| {
            let volume = a.dot(b.cross(c));
            let sides =
                [a.cross(b), b.cross(c), c.cross(a)].map(|side| side.dot(point) * volume.signum());
            let along = volume.abs() / sides.iter().sum::<f64>();
            (volume < 0.0 || two_sided)
                && sides.iter().all(|side| *side >= 0.0)
                && along < 1.0
                && -point.z * along >= NEAR
        })
    }
}

proptest! {
    #![proptest_config(crate::seeded(300))]
    #[test]
    fn no_ray_reaches_a_culled_box(seed: u64) {
        let scene = Scene::new(seed);
        for (bounds, hidden) in scene.boxes.iter().zip(hidden(Culler::new(SIZE), &scene.meshes, &scene.boxes)) {
            for n in (0..64).filter(|_| hidden) {
                let share = DVec3::new(f64::from(n % 4), f64::from(n / 4 % 4), f64::from(n / 16)) / 3.0;
                let point = bounds.min.as_dvec3() + (bounds.max - bounds.min).as_dvec3() * share;
                let framed = point.z < -NEAR && camera().project_point3(point).truncate().abs().max_element() < 1.0;
                prop_assert!(!framed || scene.blocks(point), "{point} of {bounds:?} can be seen");
            }
        }
    }

    #[test]
    fn no_ray_gets_past_the_depth_of_its_pixel(seed: u64) {
        let (scene, mut culler) = (Scene::new(seed), Culler::new(SIZE));
        culler.draw(camera(), scene.meshes.iter().map(|mesh| (mesh, &Affine3A::IDENTITY)), None);
        let (mut rng, world_from_clip) = (HashRng::new(seed, Stream::named("rays")), camera().inverse());
        for (n, depth) in culler.rows().flatten().enumerate().filter(|(_, depth)| **depth > 0.0) {
            for within in [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [rng.unit_f64(), rng.unit_f64()]] {
                let pixel = uvec2(n as u32 % SIZE.x, n as u32 / SIZE.x).as_dvec2() + bevy::math::DVec2::from(within);
                let clip = pixel / SIZE.as_dvec2() * 2.0 - 1.0;
                let point = world_from_clip.project_point3(DVec3::new(clip.x, -clip.y, f64::from(*depth)));
                prop_assert!(scene.blocks(point), "pixel {pixel} is open to depth {depth}");
            }
        }
    }

    #[test]
    fn all_three_paths_give_the_same_answers(seed: u64) {
        let Scene { meshes, boxes, .. } = Scene::new(seed);
        let mut portable = Culler::new(SIZE);
        portable.kernel = simd::run_portable;
        let plain = hidden(Culler::scalar(SIZE), &meshes, &boxes);
        prop_assert_eq!(&hidden(Culler::new(SIZE), &meshes, &boxes), &plain);
        prop_assert_eq!(&hidden(portable, &meshes, &boxes), &plain);
    }
}

#[test]
fn threads_and_last_frames_sightings_change_no_answer() {
    let scenes: Vec<Scene> = (0..60).map(Scene::new).collect();
    let mut meshes = scenes[1].meshes.clone();
    meshes.push(occluder(sheet(120, |x, y| vec3(x * 6.0, y * 9.0, (y * 5.0).sin() - 9.0)), false));
    let boxes: Vec<Bounds> = scenes.into_iter().flat_map(|scene| scene.boxes).collect();
    let alone = hidden(Culler::new(SIZE), &meshes, &boxes);
    assert!(alone.contains(&true) && alone.contains(&false));

    let (mut culler, pool) = (Culler::new(SIZE), TaskPoolBuilder::new().num_threads(2).build());
    let mut sightings = vec![Sighting::default(); boxes.len()];
    for _ in 0..2 {
        culler.draw(camera(), meshes.iter().map(|mesh| (mesh, &Affine3A::IDENTITY)), Some(&pool));
        culler.test(&boxes, &mut sightings, Some(&pool));
        assert!(sightings.iter().map(|sighting| sighting.is_hidden()).eq(alone.iter().copied()));
    }
}
