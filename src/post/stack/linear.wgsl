// From the colour of a camera's texture to that of a picture.
#define_import_path bevy_stylize::internal::linear

#import bevy_stylize::{color::encode, picture::{straight, with_alpha}}

fn encoded(color: vec4<f32>) -> vec4<f32> {
    return with_alpha(encode(straight(color)), saturate(color.a));
}
