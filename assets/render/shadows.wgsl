// The sun's shadows. A texel holds a coarse depth in its top half and an object's number in the other.
//
// Another object shadows a point if it is nearer the sun at all, so no gap opens at its foot. An
// object shadows itself only by more than its own slope across a texel could explain, so it has no acne.
#define_import_path backburn::shadows

#import backburn::{stage, common::{ShadowMap, globals, lens, nearest_sampler}}

const GROUND_ID: u32 = 1u;

// What the sun's views write.
fn texel(depth: f32, id: f32) -> u32 {
    return (u32(depth * 65535.0) << 16u) | u32(id);
}

// The same for a mesh that may move. That is drawn over a copy of the still map, whose depths do the depth buffer's job.
fn nearest_texel(clip: vec4<f32>, id: f32) -> u32 {
#ifdef READS_STILL_SHADOWS
    return max(texel(clip.z, id), textureLoad(stage::still_shadows, vec2<i32>(clip.xy), 0).x);
#else
    return texel(clip.z, id);
#endif
}

// A point's place in a map, and how strong that map's shadows are there.
fn place(map: ShadowMap, position: vec3<f32>) -> vec4<f32> {
    let strength = saturate(5.0 - 5.0 * distance(position, lens.position) / max(map.metres, 1e-6));
    return vec4((map.map_from_world * vec4(position, 1.0)).xyz, strength);
}

// How far a face's own texels may be from it, in steps. `error` is that of its level of detail.
fn margin(map: ShadowMap, normal: vec3<f32>, error: f32) -> f32 {
    let rise = abs(dot(normal, map.across)) + abs(dot(normal, map.up));
    // The map's own mesh is within a texel of the true one.
    let metres = rise + error + length(map.across);
    return 1.0 + metres * map.steps_per_metre / max(dot(normal, globals.sun), 0.02);
}

// For `sunlit`: the margins in the far map and the near, and the object's number.
fn receiver(normal: vec3<f32>, error: f32, id: f32) -> vec3<f32> {
    return vec3(margin(globals.far_shadows, normal, error), margin(globals.near_shadows, normal, error), id);
}

// How the depth of the face at this pixel changes across a map.
fn slope(at: vec3<f32>) -> vec2<f32> {
    let normal = cross(dpdx(at), dpdy(at));
    return select(-normal.xy / normal.z, vec2(0.0), normal.z == 0.0);
}

// How much of the four texels round a place is in any shadow, and how much in that of the ground. With a `slope`, a ledge that stands out by
// just the margin casts a whole shadow or none, and not a row of dots.
fn shadow(map: texture_2d<u32>, at: vec3<f32>, slope: vec2<f32>, own_margin: f32, id: f32) -> vec2<f32> {
    let corner = round(at.xy);
    let texels = textureGather(0, map, nearest_sampler, corner / vec2<f32>(textureDimensions(map)));
    let blend = at.xy - corner + 0.5;
    let rise = slope.x * vec4(0.0, 1.0, 1.0, 0.0) + slope.y * vec4(1.0, 1.0, 0.0, 0.0) - dot(slope, blend);
    // The ground counts as part of whatever stands on it, or it would darken the foot of a lit wall.
    let ids = texels & vec4(0xffffu);
    let is_own = (ids == vec4(u32(id))) | (ids == vec4(GROUND_ID));
    let limit = at.z + select(vec4(0.0), rise + own_margin, is_own);
    let dark = step(limit, vec4<f32>(vec4<i32>(texels >> vec4(16u))));
    let weights = vec4(1.0 - blend.x, blend.x, blend.x, 1.0 - blend.x) * vec4(blend.y, blend.y, 1.0 - blend.y, 1.0 - blend.y);
    return vec2(dot(dark, weights), dot(select(vec4(0.0), dark, ids == vec4(GROUND_ID)), weights));
}

// `rise` is the face's slope in the near map.
fn sunlit_on(far: vec4<f32>, near: vec4<f32>, rise: vec2<f32>, own: vec3<f32>) -> f32 {
    var dark = vec2(0.0);
#ifdef READS_FAR_SHADOWS
    dark = shadow(stage::far_shadows, far.xyz, vec2(0.0), own.x, own.z) * far.w;
#endif
#ifdef READS_NEAR_SHADOWS
    let close = shadow(stage::near_shadows, near.xyz, rise, own.y, own.z).x;
#ifdef NEAR_MAP_IS_WHOLE
    // It has all but the hills, whose shadows need no fine map.
    dark.x = max(mix(dark.x, close, near.w), dark.y);
#else
    dark.x = max(dark.x, close * near.w);
#endif
#endif
    return 1.0 - dark.x;
}

// From 0 in shadow to 1 in the sun, by whichever maps the stage reads.
fn sunlit(far: vec4<f32>, near: vec4<f32>, own: vec3<f32>) -> f32 {
    return sunlit_on(far, near, slope(near.xyz), own);
}

// The same in a vertex shader, which has no slopes.
fn sunlit_at_vertex(far: vec4<f32>, near: vec4<f32>, own: vec3<f32>) -> f32 {
    return sunlit_on(far, near, vec2(0.0), own);
}
