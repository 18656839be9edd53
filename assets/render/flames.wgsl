// Cuts moving tongues of flame out of upright sheets. Their outline is a sum of triangle waves in the
// world's own coordinates, so neighbouring sheets join without a seam.
#import backburn::{stage, smoke_maps, common, common::{globals, lens}}

const RED: vec3<f32> = vec3(0.85, 0.075, 0.008);
const ORANGE: vec3<f32> = vec3(1.5, 0.34, 0.025);
const YELLOW: vec3<f32> = vec3(1.9, 1.05, 0.2);

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) waves: vec4<f32>,
    // As the vertex's `shape`, with the share of the fine tongues at the end.
    @location(1) shape: vec4<f32>,
    @location(4) metres_up_and_sway: vec2<f32>,
    @location(2) @interpolate(flat) fog: vec4<f32>,
#ifdef READS_DEPTH
    @location(3) on_screen: vec3<f32>,
#endif
}

@vertex
fn vertex(
    @location(0) from_eye: vec4<f32>,
    // The phases of three waves, and the metres up.
    @location(1) waves: vec4<f32>,
    // From -1 to 1 across a flame that stands alone, its opacity, and its height.
    @location(2) shape: vec4<f32>,
) -> Varyings {
    var out: Varyings;
    let position = lens.position + from_eye.xyz;
    out.clip = lens.clip_from_world * vec4(position, 1.0);
    out.waves = waves * vec4(1.0, 1.0, 1.0, 0.3) + globals.seconds * vec4(0.55, -0.7, 0.4, -1.25);
    // The fine tongues are all that a low flame has. Far off they would only sparkle.
    let fine = min(1.1 / max(shape.z, 0.1), 0.7) * saturate(1.5 - length(from_eye.xyz) / 50.0);
    out.shape = vec4(shape.xyz, fine);
    // Far off, the sway of a tall flame would be a grid of dots.
    out.metres_up_and_sway = vec2(waves.w, 1.0 - 0.85 * saturate(length(from_eye.xyz) / 60.0 - 0.7) * saturate(shape.z / 4.0 - 0.75));
    // Fire shows through haze that hides all else.
    let fog = smoke_maps::fog(position, out.clip);
    out.fog = vec4(common::tone(fog.rgb), 1.0) * fog.a * fog.a * 0.75;
#ifdef READS_DEPTH
    out.on_screen = out.clip.xyw;
#endif
    return out;
}

// From 0 to 1 and back in each unit.
fn zigzag(phases: vec3<f32>) -> vec3<f32> {
    return abs(fract(phases) * 2.0 - 1.0);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    let across = in.shape.x;
    let up = min(in.metres_up_and_sway.x / max(in.shape.z, 0.01), 1.0);
    // These rise. They sway the tongues, and pinch off their tips.
    let rising = zigzag(in.waves.w * vec3(1.0, 1.6, 2.2) + up * 0.8 + in.waves.yzx - in.waves.zxy);
    let sway = (rising * rising * (3.0 - 2.0 * rising) - 0.5) * in.metres_up_and_sway.y;
    let bend = sway * (0.08 + 0.3 * up);
    var tongues = dot(mix(zigzag(in.waves.xyz + bend), zigzag(in.waves.xyz * 3.0 + bend * 1.4), in.shape.w), vec3(0.36, 0.38, 0.26));
    // A tall flame is one body, with tongues only at its edge.
    tongues = mix(tongues, 0.55, saturate(in.shape.z / 20.0 - 0.15));
    let heat = (tongues * 1.2 + (sway.y + sway.z) * 0.28 * up) * (1.0 - across * across * abs(across)) - up - 0.04;
    var cover = saturate(heat * 22.0) * saturate(min(up * 9.0, 10.0 - up * 10.0)) * in.shape.y;
#ifdef READS_DEPTH
    cover *= saturate(common::metres_behind(in.on_screen) * 6.0);
#endif
    let color = mix(mix(common::tone(RED), common::tone(ORANGE), saturate(heat * 9.0 - 0.5)), common::tone(YELLOW), saturate(heat * 5.0 - 1.4));
#ifdef GLOW
    return vec4(color * (cover * stage::strength * (1.0 - in.fog.a)), 0.0);
#else
    return vec4(color * (1.0 - in.fog.a) + in.fog.rgb, 0.92) * cover;
#endif
}
