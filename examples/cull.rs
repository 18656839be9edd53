//! Culls the boxes of a JSON scene, and prints which are hidden and how long that took.
//!
//! `cargo run --example cull -- SCENE.json` prints `{"views":[{"hidden":[indices],"micros":N}]}`. It takes `--threads N`,
//! `--portable` or `--scalar`, `--width` and `--height`, and `--whole` to draw the whole buffer.
//! `micros` is the best of 25 runs of all per-frame work. Y is up, fronts are counter-clockwise, and a box is its least
//! corner and then its greatest.
//!
//! ```json
//! {"occluders": [{"positions": [[-5,-5,-9], [5,-5,-9], [0,5,-9]], "indices": [0,1,2], "two_sided": false}],
//!  "views": [{"eye": [0,0,0], "target": [0,0,-1], "fov_y_degrees": 60, "aspect": 1.78, "near": 0.5,
//!             "boxes": [[0,0,-21, 1,1,-20]]}]}
//! ```

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use backburn::occlusion::{Bounds, Culler, OccluderMesh, Sighting};
use bevy::math::{Affine3A, DMat4, DVec3, UVec2, Vec3};
use bevy::tasks::{TaskPool, TaskPoolBuilder};
use clap::{Parser, value_parser};
use serde::{Deserialize, Serialize};

/// Each view is timed this often, and the best time is reported.
const RUNS: usize = 25;

/// Prints the hidden boxes of each view of a scene, as JSON.
#[derive(Parser)]
struct Arguments {
    scene: PathBuf,
    #[arg(long, default_value_t = 1, value_parser = value_parser!(u16).range(1..=256))]
    threads: u16,
    /// Use the plain twin of the vector code.
    #[arg(long)]
    scalar: bool,
    /// Use the vector code of CPUs that have no AVX2.
    #[arg(long, conflicts_with = "scalar")]
    portable: bool,
    /// Draw the whole buffer, and not only where there are boxes.
    #[arg(long)]
    whole: bool,
    /// The depth buffer's width.
    #[arg(long, default_value_t = Culler::DEFAULT_SIZE.x)]
    width: u32,
    /// The depth buffer's height.
    #[arg(long, default_value_t = Culler::DEFAULT_SIZE.y)]
    height: u32,
}

#[derive(Deserialize)]
struct Scene {
    occluders: Vec<Shape>,
    views: Vec<View>,
}

#[derive(Deserialize)]
struct Shape {
    positions: Vec<[f32; 3]>,
    indices: Vec<u32>,
    #[serde(default)]
    two_sided: bool,
}

#[derive(Deserialize)]
struct View {
    eye: [f64; 3],
    target: [f64; 3],
    fov_y_degrees: f64,
    aspect: f64,
    near: f64,
    boxes: Vec<[f32; 6]>,
}

#[derive(Serialize)]
struct Answer {
    hidden: Vec<usize>,
    micros: f64,
}

fn cull(
    culler: &mut Culler,
    meshes: &[OccluderMesh],
    view: &View,
    whole: bool,
    pool: Option<&TaskPool>,
) -> Result<Answer, String> {
    let forward = (DVec3::from(view.target) - DVec3::from(view.eye)).try_normalize();
    let lens_works = view.near > 0.0
        && view.aspect > 0.0
        && view.fov_y_degrees > 0.0
        && view.fov_y_degrees < 180.0;
    let forward = forward.filter(|_| lens_works).ok_or(
        "it needs a target apart from its eye, a positive near and aspect, and a field of view under 180 degrees",
    )?;
    let up = if forward.x == 0.0 && forward.z == 0.0 { DVec3::Z } else { DVec3::Y };
    let camera = DMat4::perspective_infinite_reverse_rh(
        view.fov_y_degrees.to_radians(),
        view.aspect,
        view.near,
    ) * DMat4::look_to_rh(view.eye.into(), forward, up);
    let boxes: Vec<Bounds> = view
        .boxes
        .iter()
        .map(|b| Bounds::new(Vec3::from_slice(b), Vec3::from_slice(&b[3..])))
        .collect();

    let mut sightings = vec![Sighting::default(); boxes.len()];
    let mut micros = f64::INFINITY;
    for _ in 0..RUNS {
        // Forgetting where boxes were seen makes every run a first frame.
        sightings.fill(Sighting::default());
        let start = Instant::now();
        let occluders = meshes.iter().map(|mesh| (mesh, &Affine3A::IDENTITY));
        if whole {
            culler.draw(camera, occluders, pool);
            culler.test(&boxes, &mut sightings, pool);
        } else {
            culler.cull(camera, occluders, &boxes, &mut sightings, pool);
        }
        micros = micros.min(start.elapsed().as_secs_f64() * 1e6);
    }
    Ok(Answer { hidden: (0..boxes.len()).filter(|n| sightings[*n].is_hidden()).collect(), micros })
}

fn run(arguments: &Arguments) -> Result<Vec<Answer>, String> {
    let bytes = std::fs::read(&arguments.scene).map_err(|error| error.to_string())?;
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    let scene: Scene =
        serde_json::from_str(&text).map_err(|error| format!("not a scene: {error}"))?;
    let meshes = scene.occluders.iter().enumerate().map(|(n, shape)| {
        let positions: Vec<Vec3> = shape.positions.iter().copied().map(Vec3::from).collect();
        OccluderMesh::new(&positions, &shape.indices, shape.two_sided)
            .map_err(|error| format!("occluder {n}: {error}"))
    });
    let meshes = meshes.collect::<Result<Vec<_>, _>>()?;

    // The calling thread works too.
    let helpers = usize::from(arguments.threads - 1);
    let pool = (helpers > 0).then(|| TaskPoolBuilder::new().num_threads(helpers).build());
    let size = UVec2::new(arguments.width, arguments.height);
    let mut culler = match (arguments.scalar, arguments.portable) {
        (true, _) => Culler::scalar(size),
        (_, true) => Culler::portable(size),
        _ => Culler::new(size),
    };
    let answer = |(n, view)| {
        cull(&mut culler, &meshes, view, arguments.whole, pool.as_ref())
            .map_err(|error| format!("view {n}: {error}"))
    };
    scene.views.iter().enumerate().map(answer).collect()
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    match run(&arguments) {
        Ok(views) => {
            println!("{}", serde_json::json!({ "views": views }));
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {}: {error}", arguments.scene.display());
            ExitCode::from(2)
        }
    }
}
