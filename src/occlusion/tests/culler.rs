//! Tests of the culler without an `App`, in small scenes whose answers are known.

use bevy::math::{Affine3A, DMat4};
use bevy::prelude::*;

use super::scenes::{SIZE, Triangles, camera, sheet};
use crate::occlusion::*;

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

fn occluder((positions, indices): Triangles, two_sided: bool) -> OccluderMesh {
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
    assert!(hides(&fence(0.0), [-1.0, -1.0, -21.0], [1.0, 1.0, -20.0]));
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
fn uneven_scales_count_and_a_mirrored_meshs_fronts_stay_fronts() {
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
    assert!(hidden(&panel, place(vec3(-8.0, 8.0, 1.0), -10.0), Vec3::Z * -20.0));
}

#[test]
fn a_projection_without_reverse_depth_hides_nothing() {
    let wall = block([-90.0, -90.0, -21.0], [90.0, 90.0, -20.0]);
    let in_front = [Bounds::new(vec3(0.0, 0.0, -6.0), vec3(1.0, 1.0, -5.0))];
    let (lens, mut sightings) = (DMat4::perspective_rh(1.0, 1.0, 0.1, 99.0), [Sighting::default()]);
    Culler::new(SIZE).cull(lens, [(&wall, &Affine3A::IDENTITY)], &in_front, &mut sightings, None);
    assert!(!sightings[0].is_hidden());
}
