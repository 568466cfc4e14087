#import bevy_pbr::forward_io::VertexOutput
#import bevy_stylize::{
    balance::{balance_of, with_lamps},
    gloss::with_gloss,
    indirect::probe_light,
    lights::{has_next, lights_at, next_light},
    model::parameter,
    surface::{Surface, finish, read_surface},
}

fn shade(in: VertexOutput, surface: Surface) -> vec3<f32> {
    let wrap = parameter(in.instance_index, 0u).rgb;
    var suns = vec3(0.0);
    var lamps = vec3(0.0);
    var lights = lights_at(surface, 1.0);
    while has_next(lights) {
        let light = next_light(&lights, surface);
        let wrapped = light.shadow * saturate((dot(surface.normal, light.direction) + wrap) / (1.0 + wrap));
        suns += light.sun * wrapped;
        lamps += light.lamp * wrapped;
    }
    // The rest keeps it right by night as by day, and on metal and glass.
    let balance = balance_of(lights, probe_light(surface, surface.normal), 0.0);
    let color = with_lamps(surface.base_color * (suns + balance.lift), surface.base_color * (lamps + balance.night));
    return with_gloss(color, surface, lights, balance, 0.35);
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let surface = read_surface(in, is_front);
    return finish(surface, shade(in, surface));
}
