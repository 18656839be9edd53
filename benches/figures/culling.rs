use backburn::occlusion::{Bounds, Culler, OccluderMesh, Sighting};
use backburn::rng::{HashRng, Stream};
use bevy::math::{Affine3A, DMat4, DVec3, Vec3, vec3};
use bevy::tasks::{TaskPool, TaskPoolBuilder};

use crate::measure::{best, ratio, seconds};

/// Buildings on a 30 m grid round a crossing, and twenty small boxes for each in the quarter ahead.
struct City {
    buildings: Vec<OccluderMesh>,
    boxes: Vec<Bounds>,
}

impl City {
    fn new(side: i64) -> Self {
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
        let buildings = (0..side * side).map(building).collect();
        let small_box = |_| {
            let ahead = rng.unit_f32().sqrt() * side as f32 * 15.0;
            let corner = vec3(ahead * rng.between(-1.0, 1.0), 0.0, -ahead);
            Bounds::new(corner, corner + Vec3::splat(rng.between(0.5, 2.0)))
        };
        Self { buildings, boxes: (0..side * side * 20).map(small_box).collect() }
    }

    fn cull(&self, culler: &mut Culler, pool: Option<&TaskPool>) -> f64 {
        let camera = DMat4::perspective_infinite_reverse_rh(60f64.to_radians(), 16.0 / 9.0, 0.5)
            * DMat4::look_to_rh(DVec3::Y * 1.7, DVec3::new(0.1, 0.0, -1.0).normalize(), DVec3::Y);
        let mut sightings = vec![Sighting::default(); self.boxes.len()];
        seconds(|| {
            culler.draw(
                camera,
                self.buildings.iter().map(|mesh| (mesh, &Affine3A::IDENTITY)),
                pool,
            );
            culler.test(&self.boxes, &mut sightings, pool);
        })
    }
}

pub fn run() {
    let (town, city, helper) =
        (City::new(22), City::new(71), TaskPoolBuilder::new().num_threads(1).build());
    let mut cullers = [Culler::scalar(Culler::DEFAULT_SIZE), Culler::new(Culler::DEFAULT_SIZE)];
    ratio("scalar twin / SIMD, with 10,000 boxes", best(200, |n| town.cull(&mut cullers[n], None)));
    ratio(
        "one thread / two, with 100,000 boxes",
        best(600, |n| city.cull(&mut cullers[1], (n == 1).then_some(&helper))),
    );
}
