use backburn::occlusion::{Bounds, Culler, OccluderMesh, Sighting};
use backburn::rng::{HashRng, Stream};
use bevy::math::{Affine3A, DMat4, DVec3, Vec3, vec3};
use bevy::tasks::{TaskPool, TaskPoolBuilder};

use crate::measure::{best, ratio, seconds};

/// Occluders round zero, and small boxes in the quarter ahead.
struct Scene {
    occluders: Vec<OccluderMesh>,
    boxes: Vec<Bounds>,
    eye_height: f64,
}

fn small_boxes(count: i64, reach: f32, ground: fn(Vec3) -> f32) -> Vec<Bounds> {
    let mut rng = HashRng::new(2, Stream::default());
    let small_box = |_| {
        let ahead = rng.unit_f32().sqrt() * reach;
        let place = vec3(ahead * rng.between(-1.0, 1.0), 0.0, -ahead);
        let corner = place.with_y(ground(place));
        Bounds::new(corner, corner + Vec3::splat(rng.between(0.5, 2.0)))
    };
    (0..count).map(small_box).collect()
}

fn hill_height(Vec3 { x, z, .. }: Vec3) -> f32 {
    let waves = [(0.011, 0.017, 9.0), (-0.043, 0.029, 4.0), (0.071, 0.113, 1.5)];
    waves.iter().map(|(a, b, height)| (a * x + b * z).sin() * height).sum()
}

/// Positions and indices of `side` by `side` quads, each 4 m wide.
fn hill_triangles(side: u32) -> (Vec<Vec3>, Vec<u32>) {
    let along = |n: u32| n as f32 * 4.0 - side as f32 * 2.0;
    let places =
        (0..(side + 1).pow(2)).map(|n| vec3(along(n % (side + 1)), 0.0, along(n / (side + 1))));
    let corners = (0..side * side).map(|n| n / side * (side + 1) + n % side);
    (
        places.map(|place| place.with_y(hill_height(place))).collect(),
        corners
            .flat_map(|n| [0, side + 1, 1, 1, side + 1, side + 2].map(|step| n + step))
            .collect(),
    )
}

fn prepare((positions, indices): &(Vec<Vec3>, Vec<u32>)) -> OccluderMesh {
    OccluderMesh::new(positions, indices, false).unwrap()
}

impl Scene {
    /// Buildings on a 30 m grid, and twenty boxes for each.
    fn city(side: i64) -> Self {
        let mut rng = HashRng::new(1, Stream::default());
        let building = |n: i64| {
            let corner =
                vec3((n % side - side / 2) as f32, 0.0, (n / side - side / 2) as f32) * 30.0;
            let [a, b, c, d] = [(); 4].map(|()| rng.between(3.0, 7.0));
            OccluderMesh::cuboid(Bounds::new(
                corner + vec3(a, 0.0, b),
                corner + vec3(30.0 - c, rng.between(10.0, 60.0), 30.0 - d),
            ))
            .unwrap()
        };
        let occluders = (0..side * side).map(building).collect();
        let boxes = small_boxes(side * side * 20, side as f32 * 15.0, |_| 0.0);
        Self { occluders, boxes, eye_height: 1.7 }
    }

    /// One mesh, seen from as high as its tops.
    fn hills(side: u32, boxes: i64) -> Self {
        let boxes = small_boxes(boxes, side as f32 * 2.0, hill_height);
        Self { occluders: vec![prepare(&hill_triangles(side))], boxes, eye_height: 14.0 }
    }

    fn cull(&self, culler: &mut Culler, pool: Option<&TaskPool>) -> f64 {
        let forward = DVec3::new(0.1, 0.0, -1.0).normalize();
        let camera = DMat4::perspective_infinite_reverse_rh(60f64.to_radians(), 16.0 / 9.0, 0.5)
            * DMat4::look_to_rh(DVec3::Y * self.eye_height, forward, DVec3::Y);
        let mut sightings = vec![Sighting::default(); self.boxes.len()];
        let occluders = self.occluders.iter().map(|mesh| (mesh, &Affine3A::IDENTITY));
        seconds(|| culler.cull(camera, occluders, &self.boxes, &mut sightings, pool))
    }
}

pub fn run() {
    for (name, scene) in [("a town", Scene::city(22)), ("hills", Scene::hills(96, 5000))] {
        let mut cullers =
            [Culler::scalar, Culler::portable, Culler::new].map(|new| new(Culler::DEFAULT_SIZE));
        let [scalar, portable, fastest] = best(200, |n| scene.cull(&mut cullers[n], None));
        ratio(&format!("scalar twin / fastest, {name}"), [scalar, fastest]);
        ratio(&format!("portable / fastest, {name}"), [portable, fastest]);
    }

    let helper = TaskPoolBuilder::new().num_threads(1).build();
    for (name, scene) in [
        ("5,000 buildings and 100,000 boxes", Scene::city(71)),
        ("500,000 triangles of hills and 100,000 boxes", Scene::hills(500, 100_000)),
        ("those hills and 400,000 boxes", Scene::hills(500, 400_000)),
    ] {
        let mut cullers = [(); 3].map(|()| Culler::new(Culler::DEFAULT_SIZE));
        let [alone, shared, apart] = best(1000, |n| match (n, &mut cullers) {
            (0, [own, ..]) => scene.cull(own, None),
            (1, [_, own, _]) => scene.cull(own, Some(&helper)),
            (_, [own, _, other]) => seconds(|| {
                helper.scope(|scope| {
                    scope.spawn(async { scene.cull(other, None) });
                    scene.cull(own, None);
                })
            }),
        });
        ratio(&format!("one thread / two, {name}"), [alone, shared]);
        ratio("  the same for two whole frames, which share nothing", [2.0 * alone, apart]);
    }

    let meshes = [hill_triangles(500), hill_triangles(50)];
    let each = |n: usize| seconds(|| prepare(&meshes[n])) * 3.0 / meshes[n].1.len() as f64;
    ratio("preparing a triangle, among 500,000 / among 5,000", best(3, each));
}
