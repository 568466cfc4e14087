// Where a character stands and looks. See `character.rs`.
#define_import_path bevy_stylize::internal::character

#import bevy_pbr::mesh_functions::get_world_from_local
#import bevy_stylize::light::safe_normalize

struct CharacterPose {
    forward: vec4<f32>,
    up: vec4<f32>,
    height: vec4<f32>,
}

// A mesh that is part of no character is one itself.
fn pose_of(given: CharacterPose, instance: u32) -> CharacterPose {
    let own = get_world_from_local(instance);
    let rise = own[1].xyz / max(dot(own[1].xyz, own[1].xyz), 1e-20);
    let is_given = given.forward.w != 0.0;
    return CharacterPose(
        select(vec4(safe_normalize(own[2].xyz), 1.0), given.forward, is_given),
        select(vec4(safe_normalize(rise), 1.0), given.up, is_given),
        select(vec4(rise, -dot(rise, own[3].xyz)), given.height, is_given),
    );
}
