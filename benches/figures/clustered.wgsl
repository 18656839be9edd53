// What `sh::real_light` does for each of its lights, done for each light in the pixel's cluster.
#import bevy_pbr::{clustered_forward, forward_io::VertexOutput, mesh_view_bindings::{view, clustered_lights}}

const GLOSS: f32 = 32.0;
const SPECULAR: f32 = 0.04;
const INNER_METRES: f32 = 2.0;

@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
    let depth = (view.view_from_world * in.world_position).z;
    let cluster = clustered_forward::view_fragment_cluster_index(in.position.xy, depth, false);
    let lists = clustered_forward::unpack_clusterable_object_index_ranges(cluster);
    let normal = normalize(in.world_normal);
    let to_eye = normalize(view.world_position - in.world_position.xyz);
    var sum = vec3(0.0);
    for (var index = lists.first_point_light_index_offset; index < lists.first_spot_light_index_offset; index++) {
        let light = &clustered_lights.data[clustered_forward::get_clusterable_object_id(index)];
        let offset = (*light).position_radius.xyz - in.world_position.xyz;
        let color = (*light).color_inverse_square_range;
        let metres = length(offset);
        let reach = inverseSqrt(color.w);
        let to_light = offset / metres;
        let lit = max(dot(normal, to_light), 0.0) * saturate((reach - metres) / (reach - INNER_METRES));
        let aligned = max(dot(normal, normalize(to_light + to_eye)), 0.0);
        let highlight = aligned / (GLOSS - GLOSS * aligned + aligned);
        sum += color.rgb * (lit * (1.0 + SPECULAR * highlight * (GLOSS + 8.0) / 16.0));
    }
    return vec4(sum, 1.0);
}
