// Colours are premultiplied, so one blend serves for flames, which add, and smoke, which covers.
#import bevy_pbr::{mesh_view_bindings::view, prepass_utils, view_transformations::depth_ndc_to_view_z}
#import backburn::common

struct Vertex {
    // From the eye.
    @location(0) position: vec3<f32>,
    // The place within the particle, and how hard its edge is.
    @location(1) corner: vec3<f32>,
    @location(5) color: vec4<f32>,
}

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) corner: vec3<f32>,
    @location(1) @interpolate(flat) color: vec4<f32>,
}

@vertex
fn vertex(in: Vertex) -> Varyings {
    let position = view.world_position + in.position;
    let haze = common::haze_at(position);
    let color = mix(in.color.rgb, haze.rgb * in.color.a, haze.a * haze.a);
    return Varyings(view.clip_from_world * vec4(position, 1.0), in.corner, vec4(color, in.color.a));
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    var cover = saturate((1.0 - dot(in.corner.xy, in.corner.xy)) * in.corner.z);
    cover *= cover;
#ifdef SOFT_PARTICLES
#ifdef DEPTH_PREPASS
    // It fades as it nears whatever is behind it, so no hard line shows where they cross.
    let behind = depth_ndc_to_view_z(max(prepass_utils::prepass_depth(in.clip, 0u), 1e-6));
    cover *= saturate((depth_ndc_to_view_z(in.clip.z) - behind) * in.corner.z);
#endif
#endif
    return in.color * cover;
}
