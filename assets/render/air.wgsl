// What hangs in the air between the eye and the surface that the depth buffer holds.
#import bevy_pbr::{mesh_view_bindings::view, prepass_utils}
#import bevy_pbr::view_transformations::{frag_coord_to_ndc, position_ndc_to_view}
#import backburn::{common, common::globals}

// Mist thins by a factor of e in this height.
const MIST_METRES: f32 = 7.0;
const MIST_PER_METRE: f32 = 0.0016;
const BEAM_METRES: f32 = 16.0;
const BEAM_STEPS: u32 = 10u;
const LAMPLIGHT: vec3<f32> = vec3(1.0, 0.74, 0.42);

@vertex
fn vertex(@location(0) corner: vec3<f32>) -> @builtin(position) vec4<f32> {
    return vec4(corner.xy, 1.0, 1.0);
}

// The beam's strength at a point. It fades along its length and toward its edge.
fn beam_at(position: vec3<f32>) -> f32 {
    let offset = position - globals.lamp.xyz;
    let along = saturate(1.0 - length(offset) / BEAM_METRES);
    return smoothstep(0.92, 0.985, dot(normalize(offset), globals.beam.xyz)) * along * along;
}

@fragment
fn fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    var out = vec4(0.0);
#ifdef DEPTH_PREPASS
    // Depth is reversed and infinite: the sky's zero is brought in to a few kilometres.
    let depth = max(prepass_utils::prepass_depth(pixel, 0u), 1e-5);
    let in_view = position_ndc_to_view(vec3(frag_coord_to_ndc(pixel).xy, depth));
    let position = (view.world_from_view * vec4(in_view, 1.0)).xyz;
    let metres = length(in_view);
    let ray = (position - view.world_position) / metres;

#ifdef HEIGHT_FOG
    // The density falls exponentially with height, which has a closed integral along the ray.
    let path = min(metres, common::SIGHT_METRES);
    let climb = max(ray.y * path / MIST_METRES, -2.5) + 1e-4;
    let at_eye = exp(min((globals.ground_height - view.world_position.y) / MIST_METRES, 0.5));
    let thickness = MIST_PER_METRE * (1.0 + 3.0 * globals.overcast) * at_eye * path * (1.0 - exp(-climb)) / climb;
    out = vec4(common::tone(common::horizon(ray)), 1.0) * (1.0 - exp(-thickness));
#endif

#ifdef LAMP_CONE
    var lit = 0.0;
    let stride = min(metres, BEAM_METRES) / f32(BEAM_STEPS);
    for (var index = 0u; index < BEAM_STEPS; index++) {
        let along = (f32(index) + 0.5) * stride;
        let soft = smoothstep(0.3, 2.0, along) * saturate(metres - along);
        lit += beam_at(view.world_position + ray * along) * soft * stride;
    }
    out += vec4(LAMPLIGHT * (lit * 0.012 + beam_at(position) * 0.05) * (0.25 + globals.darkness), 0.0);
#endif

#ifdef DEPTH_VIEW
    let within = fract((position - vec3(globals.map_corner.x, 0.01, globals.map_corner.y)) / 4.0);
    out = vec4(within * within * saturate(1.0 - metres / 300.0), 1.0);
#endif
#endif
    return out;
}
