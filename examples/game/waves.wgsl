// Waves, with foam on their crests. One line of `fragment` lets the water take a look.

#import bevy_pbr::{
    forward_io::{Vertex, VertexOutput},
    mesh_functions,
    mesh_view_bindings::globals,
    pbr_fragment::pbr_input_from_standard_material,
    pbr_functions::main_pass_post_lighting_processing,
    view_transformations::position_world_to_clip,
}

// The foam's colour, and the waves' height.
@group(#{MATERIAL_BIND_GROUP}) @binding(100) var<uniform> waves: vec4<f32>;

fn wave(place: vec2<f32>, way: vec2<f32>) -> vec3<f32> {
    let phase = dot(place, way) - 1.1 * sqrt(length(way)) * globals.time;
    return vec3(way * cos(phase), sin(phase));
}

// The slope in x and z, and the height from -1 to 1.
fn swell(place: vec2<f32>) -> vec3<f32> {
    return 0.5 * wave(place, vec2(0.5, 1.5)) + 0.3 * wave(place, vec2(-1.1, 2.1)) + 0.2 * wave(place, vec2(2.3, 3.4));
}

@vertex
fn vertex(in: Vertex) -> VertexOutput {
    var out: VertexOutput;
    out.world_position = mesh_functions::get_world_from_local(in.instance_index) * vec4(in.position, 1.0);
    out.world_position.y += waves.a * swell(out.world_position.xz).z;
    out.position = position_world_to_clip(out.world_position.xyz);
    out.instance_index = in.instance_index;
    return out;
}

@fragment
fn fragment(flat: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let here = swell(flat.world_position.xz);
    var in = flat;
    in.world_normal = normalize(vec3(-waves.a * here.x, 1.0, -waves.a * here.y));
    var pbr_input = pbr_input_from_standard_material(in, is_front);
    let foam = saturate((here.z - 0.78) / max(fwidth(here.z), 1e-4) + 0.5);
    pbr_input.material.base_color = mix(pbr_input.material.base_color, vec4(waves.rgb, 1.0), foam);

    let lit = bevy_stylize::material::apply_lighting(in, pbr_input);
    return main_pass_post_lighting_processing(pbr_input, lit);
}
