// The shader of `ShMaterial`. The harmonics are evaluated at each vertex, and the real lights at each pixel.
#import bevy_pbr::{mesh_functions, mesh_bindings::mesh, mesh_view_bindings::view, forward_io::Vertex, morph, skinning}
#import backburn::sh
#import backburn::surface::{surface, albedo}

#ifdef VISIBILITY_RANGE_DITHER
#import bevy_pbr::pbr_functions::visibility_range_dither
#endif

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) light: vec3<f32>,
    @location(1) position: vec3<f32>,
    @location(2) normal: vec3<f32>,
    @location(3) @interpolate(flat) tag_and_count: vec2<u32>,
#ifdef VERTEX_UVS_A
    @location(4) uv: vec2<f32>,
#endif
#ifdef VERTEX_COLORS
    @location(5) color: vec4<f32>,
#endif
#ifdef VISIBILITY_RANGE_DITHER
    @location(6) @interpolate(flat) fade: i32,
#endif
}

@vertex
fn vertex(in: Vertex) -> Varyings {
    let instance = in.instance_index;
    var position = in.position;
    var normal = vec3(0.0, 1.0, 0.0);
#ifdef VERTEX_NORMALS
    normal = in.normal;
#endif
#ifdef MORPH_TARGETS
    let index = in.index - mesh[instance].first_vertex_index;
    for (var shape = 0u; shape < morph::layer_count(instance); shape++) {
        let weight = morph::weight_at(shape, instance);
        position += weight * morph::morph_position(index, shape, instance);
        normal += weight * morph::morph_normal(index, shape, instance);
    }
#endif

    var out: Varyings;
#ifdef SKINNED
    let world_from_local = skinning::skin_model(in.joint_indices, in.joint_weights, instance);
    out.normal = skinning::skin_normals(world_from_local, normal);
#else
    let world_from_local = mesh_functions::get_world_from_local(instance);
    out.normal = mesh_functions::mesh_normal_local_to_world(normal, instance);
#endif
#ifndef VERTEX_NORMALS
    out.normal = vec3(0.0, 1.0, 0.0);
#endif
    out.position = (world_from_local * vec4(position, 1.0)).xyz;
    out.clip = view.clip_from_world * vec4(out.position, 1.0);
    let tag = mesh_functions::get_tag(instance);
    out.light = sh::smooth_light(tag, out.position, out.normal);
    out.tag_and_count = vec2(tag, sh::real_light_count(tag));
#ifdef VERTEX_UVS_A
    out.uv = in.uv;
#ifdef SECOND_UV_SET
    out.uv = in.uv_b;
#endif
#endif
#ifdef VERTEX_COLORS
    out.color = in.color;
#endif
#ifdef VISIBILITY_RANGE_DITHER
    out.fade = mesh_functions::get_visibility_range_dither_level(instance, mesh_functions::get_world_from_local(instance)[3]);
#endif
    return out;
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
#ifdef VISIBILITY_RANGE_DITHER
    visibility_range_dither(in.clip, in.fade);
#endif
    var vertex_color = vec4(1.0);
    var uv = vec2(0.0);
#ifdef VERTEX_COLORS
    vertex_color = in.color;
#endif
#ifdef VERTEX_UVS_A
    uv = in.uv;
#endif
    let color = albedo(vertex_color, uv).rgb;
    let to_eye = normalize(view.world_position - in.position);
    let real = sh::real_light(in.tag_and_count.x, in.tag_and_count.y, in.position, normalize(in.normal), to_eye, surface.gloss);
    return vec4(color * (in.light + real.diffuse) + surface.specular * real.specular + surface.emissive.rgb, 1.0);
}
