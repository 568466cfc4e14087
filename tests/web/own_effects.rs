//! Effects of a game's own that use all that `PostEffect` offers.

use bevy::{asset::uuid_handle, prelude::*, shader::ShaderRef};
use bevy_stylize::{effect::*, prelude::*};

const SHADER: Handle<Shader> = uuid_handle!("8e0c5a1b-42d7-4c39-b6f1-7d2a90c3e514");

/// Shows the normal's x and y in red and green, and a tenth of the depth in blue.
#[derive(Component, Reflect, Clone, Default)]
pub struct Survey {
    /// How much of the picture shows through.
    #[reflect(@0.0..=1.0_f32)]
    pub clarity: f32,
}

/// Swaps left and right.
#[derive(Component, Reflect, Clone, Default)]
pub struct Mirror;

/// Multiplies the picture by `share`, and adds the pixel's x to its red.
#[derive(Component, Reflect, Clone, Default)]
pub struct Dim {
    #[reflect(@0.0..=1.0_f32)]
    pub share: f32,
}

impl PostEffect for Dim {
    const ORDER: i32 = ColorGrade::ORDER + 1;

    fn shader() -> ShaderRef {
        SHADER.into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        plan.pass("dim", &Vec4::splat(self.share))
            .bindings_from(256)
            .recolor(picture)
    }
}

impl PostEffect for Survey {
    const ORDER: i32 = Pixelate::ORDER - 1;

    fn shader() -> ShaderRef {
        SHADER.into()
    }

    fn reads(&self) -> Reads {
        Reads::DepthAndNormals
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let (Some(depth), Some(normals)) = (plan.depth(), plan.normals()) else {
            return picture;
        };
        let clarity = Vec4::splat(self.clarity);
        let map = (plan.pass("measure", &clarity).read(depth).read(normals)).write_picture();
        (plan.pass("overlay", &clarity).read(map).read(picture)).write_picture()
    }
}

impl PostEffect for Mirror {
    const BENDS: bool = true;

    fn shader() -> ShaderRef {
        SHADER.into()
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let width = Vec4::splat(plan.size().x as f32);
        plan.pass("flip", &width).read(picture).write_picture()
    }
}

/// Red where a pixel's object is that of the picture's left edge, green where it is highlighted, and
/// its tag in blue.
#[derive(Component, Reflect, Clone, Default)]
pub struct Chart;

impl PostEffect for Chart {
    fn shader() -> ShaderRef {
        SHADER.into()
    }

    fn layers(&self, _: &Camera) -> Vec<Layer> {
        vec![Layer::Ids, Layer::Highlighted, Layer::Tags]
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let layers = [Layer::Ids, Layer::Highlighted, Layer::Tags].map(|it| plan.layer(it));
        let [Some(ids), Some(highlighted), tags] = layers else {
            return picture;
        };
        (plan
            .pass("chart", &Vec4::ZERO)
            .bindings_from(272)
            .read(ids)
            .read(highlighted)
            .read(tags.unwrap_or(highlighted)))
        .write_picture()
    }
}

pub fn plugin(app: &mut App) {
    let shader = Shader::from_wgsl(include_str!("own_effects.wgsl"), "own_effects.wgsl");
    let mut shaders = app.world_mut().resource_mut::<Assets<Shader>>();
    shaders
        .insert(&SHADER, shader)
        .expect("a UUID is always free");
    app.add_plugins((
        PostEffectPlugin::<Survey>::default(),
        PostEffectPlugin::<Mirror>::default(),
        PostEffectPlugin::<Chart>::default(),
        PostEffectPlugin::<Dim>::default(),
    ));
}
