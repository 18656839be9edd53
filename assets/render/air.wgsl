// A full-screen pass for the beam of the player's lamp in the air, from the depth buffer.
#import backburn::{stage, common, common::{globals, lens}}

const BEAM_METRES: f32 = 16.0;
const BEAM_STEPS: u32 = 6u;
const LAMPLIGHT: vec3<f32> = vec3(1.0, 0.74, 0.42);

// The beam's strength at a point. It fades along its length and toward its edge.
fn beam_at(position: vec3<f32>) -> f32 {
    let offset = position - globals.lamp;
    let along = saturate(1.0 - length(offset) / BEAM_METRES);
    return smoothstep(0.92, 0.985, dot(normalize(offset), globals.beam.xyz)) * along * along;
}

@fragment
fn fragment(@location(0) uv: vec2<f32>) -> @location(0) vec4<f32> {
    var out = vec4(0.0);
    // Depth is reversed and infinite: the sky's zero is brought in to a few kilometres.
    let pixel = common::texel_at(uv, textureDimensions(stage::depth));
    let depth = max(textureLoad(stage::depth, pixel, 0), 1e-5);
    let point = lens.world_from_clip * vec4(common::clip_of(uv), depth, 1.0);
    let position = point.xyz / point.w;
    let metres = distance(position, lens.position);
    let ray = (position - lens.position) / metres;

#ifdef LAMP_CONE
    var lit = 0.0;
    let stride = min(metres, BEAM_METRES) / f32(BEAM_STEPS);
    for (var index = 0u; index < BEAM_STEPS; index++) {
        let along = (f32(index) + 0.5) * stride;
        let soft = smoothstep(0.3, 2.0, along) * saturate(metres - along);
        lit += beam_at(lens.position + ray * along) * soft * stride;
    }
    out += vec4(LAMPLIGHT * lit * 0.008 * globals.darkness, 0.0);
#endif

#ifdef DEPTH_VIEW
#ifndef GLOW
    let within = fract((position - vec3(globals.map_corner.x, 0.01, globals.map_corner.y)) / 4.0);
    out = vec4(within * within * saturate(1.0 - metres / 300.0), 1.0);
#endif
#endif
    return out;
}
