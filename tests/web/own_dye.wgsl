#import bevy_pbr::{
    forward_io::VertexOutput,
    pbr_fragment::pbr_input_from_standard_material,
    pbr_functions::main_pass_post_lighting_processing,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(100) var<uniform> dye: vec4<f32>;

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    var pbr_input = pbr_input_from_standard_material(in, is_front);
    pbr_input.material.base_color *= select(vec4(1.0), dye, in.world_position.x > 0.0);
    let lit = bevy_stylize::material::apply_lighting(in, pbr_input);
    return main_pass_post_lighting_processing(pbr_input, lit);
}
