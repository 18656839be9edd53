// The colours that the ground, its grass and the far land share.
#define_import_path backburn::ground_colors

#import backburn::common::globals

// A cover is drawn where its channel of `cover_map` is over this.
const BORDER: f32 = 0.43;
// Dug ground is red clay, unlike any road, ash or mud, with a pale lip along its edge.
const CLAY: vec3<f32> = vec3(0.3, 0.085, 0.03);
const LIP: vec3<f32> = vec3(0.48, 0.22, 0.1);
const SOOT: vec3<f32> = vec3(0.03, 0.027, 0.032);
const ASH: vec3<f32> = vec3(0.17, 0.16, 0.17);
// The factor on the colour of ground that is soaked.
const WET: vec3<f32> = vec3(0.42, 0.52, 0.62);
// The factor on the colour of grass in its lighter patches.
const PATCH: vec3<f32> = vec3(1.2, 1.12, 1.0);

// These index by the order of `Cover`.
fn rock() -> vec3<f32> {
    return globals.cover_colors[3].rgb;
}

fn water() -> vec3<f32> {
    return globals.cover_colors[4].rgb;
}

fn road() -> vec3<f32> {
    return globals.cover_colors[5].rgb;
}

fn cobbles() -> vec3<f32> {
    return globals.cover_colors[6].rgb;
}

fn wheat() -> vec3<f32> {
    return globals.cover_colors[7].rgb;
}
