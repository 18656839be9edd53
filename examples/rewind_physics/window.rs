//! How the game looks, and the mouse. Nothing here is rewound.

use backburn::rewind::RewindId;
use bevy::prelude::*;
use bevy_egui::input::egui_wants_any_pointer_input;
use bevy_rapier3d::prelude::*;

use crate::rules::{Action, BALL_RADIUS_METRES, BLOCK_METRES, Ball, Block, EYE, FLOOR_SIZE, Hits};

type Look = (Mesh3d, MeshMaterial3d<StandardMaterial>);

#[derive(Resource)]
struct Looks {
    block: Look,
    chained: Look,
    ball: Look,
}

pub fn plugin(app: &mut App) {
    let world = app.world_mut();
    let mut look = |mesh: Mesh, hue: f32, saturation: f32| {
        let material = StandardMaterial::from(Color::hsl(hue, saturation, 0.55));
        (Mesh3d(world.add_asset(mesh)), MeshMaterial3d(world.add_asset(material)))
    };
    let (cube, sphere) =
        (Mesh::from(Cuboid::from_length(BLOCK_METRES)), Sphere::new(BALL_RADIUS_METRES));
    let floor = look(Cuboid::from_size(FLOOR_SIZE).into(), 90.0, 0.15);
    let looks = Looks {
        block: look(cube.clone(), 35.0, 0.7),
        chained: look(cube, 200.0, 0.6),
        ball: look(sphere.into(), 5.0, 0.9),
    };
    world.spawn((floor, Transform::from_xyz(0.0, -FLOOR_SIZE.y / 2.0, 0.0)));
    world.spawn((
        DirectionalLight::default(),
        Transform::default().looking_to(vec3(0.5, -1.0, -0.6), Vec3::Y),
    ));
    app.insert_resource(looks).add_systems(Startup, spawn_camera).add_systems(
        Update,
        (dress, show_hits, read_mouse.run_if(not(egui_wants_any_pointer_input))),
    );
}

fn spawn_camera(mut commands: Commands) {
    commands.spawn((
        Camera3d::default(),
        Transform::from_translation(EYE).looking_at(Vec3::Y * 4.0, Vec3::Y),
    ));
}

/// This serves what a rewind brings back just as it does what is new.
fn dress(
    mut commands: Commands,
    looks: Res<Looks>,
    bare: Query<(Entity, Option<&Block>), (Or<(With<Block>, With<Ball>)>, Without<Mesh3d>)>,
) {
    for (entity, block) in &bare {
        let look = match block {
            Some(Block { is_chained: true }) => &looks.chained,
            Some(_) => &looks.block,
            None => &looks.ball,
        };
        commands.entity(entity).insert(look.clone());
    }
}

fn show_hits(hits: Res<Hits>, mut window: Single<&mut Window>) {
    let title = format!(
        "{} hits. Click to throw, right-click to remove a box, and hold R to rewind.",
        hits.0
    );
    window.reborrow().map_unchanged(|window| &mut window.title).set_if_neq(title);
}

fn read_mouse(
    buttons: Res<ButtonInput<MouseButton>>,
    window: Single<&Window>,
    camera: Single<(&Camera, &GlobalTransform)>,
    physics: ReadRapierContext,
    blocks: Query<&RewindId, With<Block>>,
    mut action: ResMut<Action>,
) {
    let ray = window.cursor_position().and_then(|at| camera.0.viewport_to_world(camera.1, at).ok());
    let (Some(ray), Ok(physics)) = (ray, physics.single()) else { return };
    if buttons.just_pressed(MouseButton::Left) {
        action.throw = Some(*ray.direction);
    }
    if buttons.just_pressed(MouseButton::Right) {
        let hit = physics.cast_ray(ray.origin, *ray.direction, 200.0, true, default());
        action.remove = hit.and_then(|(entity, _)| blocks.get(entity).ok().copied());
    }
}
