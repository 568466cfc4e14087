//! The manual's snippets that no example holds. They are compiled, and never run.

#![expect(dead_code, unused_variables, reason = "they only have to compile")]

use bevy::{
    color::palettes::css::{GOLD, RED},
    pbr::{ExtendedMaterial, MaterialExtension},
    prelude::*,
    render::render_resource::{AsBindGroup, TextureFormat},
    shader::ShaderRef,
};
use bevy_stylize::{SoftwareError, effect::*, prelude::*};
use core::time::Duration;

const PEACH: Color = Color::WHITE;

#[derive(Reflect, Clone, Default)]
struct Wax {
    wrap: LinearRgba,
}

#[derive(Component, Reflect, Clone, Default)]
struct Haze {
    distance: f32,
}

type Scanlines = Haze;

#[derive(Asset, AsBindGroup, TypePath, Clone)]
struct Wind {}

impl MaterialExtension for Wind {}

fn characters(mut commands: Commands, assets: &AssetServer) -> ToonCharacter {
    commands.spawn(WorldAssetRoot(assets.load("hero.vrm#Scene0")));
    commands.spawn((
        WorldAssetRoot(assets.load("hero.glb#Scene0")),
        MaterialTweaks::new()
            .with("Skin", StyleTweak::new().shade(PEACH))
            .with("Eyes", StyleTweak::new().without_lines())
            .with("Hair", StyleTweak::new().set("shading.hair.width", 0.1)),
    ));
    ToonCharacter {
        head: ToonHead::Named("head".into()),
        forward: Dir3::Z,
        up: Dir3::Y,
    }
}

fn drawing(mut commands: Commands, assets: &AssetServer, [statue, house]: [Handle<WorldAsset>; 2]) {
    commands.spawn((Camera3d::default(), Stylize(Look::hatching())));

    // Brown ink on cream, drawing only light and shade.
    let medium = Medium {
        ink: Color::srgb(0.3, 0.15, 0.05),
        paper: Color::srgb(1.0, 0.97, 0.9),
        base_tone: 0.0,
        ..default()
    };
    commands.spawn((
        WorldAssetRoot(statue),
        Shading::from(Stippling {
            medium,
            ..default()
        }),
    ));
    let tones = [0, 1, 2, 3, 4, 5].map(|i| assets.load(format!("hatch_{i}.png")));
    let hatching = Hatching {
        strokes: Strokes::ArtMap(tones.into()),
        ..default()
    };
    commands.spawn((
        WorldAssetRoot(house),
        TextureFilter::from(PaintedTexture::default()),
        Shading::default(),
    ));
}

fn effects(mut commands: Commands, hero: Handle<WorldAsset>) {
    commands.spawn((
        Camera3d::default(),
        Watercolor::default(),
        Paper {
            grain: 0.5,
            ..default()
        },
    ));
    commands.spawn((WorldAssetRoot(hero), Unfiltered));
    commands.spawn((
        Camera3d::default(),
        Brushwork {
            anchor: MarkAnchor::Surface,
            ..default()
        },
    ));
    let gradient = vec![
        Color::srgb(0.15, 0.1, 0.3),
        Color::srgb(0.9, 0.4, 0.3),
        Color::srgb(1.0, 0.95, 0.8),
    ];
    let sunset = Look::comic().with(ColorGrade {
        gradient,
        ..default()
    });
}

fn extending(app: &mut App) {
    app.add_plugins((
        ShadingPlugin::<Wax>::default(),
        PostEffectPlugin::<Scanlines>::default(),
    ));

    let look = Look::comic()
        .with(Shading::new(Wax::default()))
        .with(Scanlines::default());
}

impl LightingModel for Wax {
    fn shader() -> ShaderRef {
        "shaders/wax.wgsl".into()
    }
    fn inputs(&self, _: f32) -> ModelInputs {
        ModelInputs::new([self.wrap.to_vec4()])
    }
}

impl PostEffect for Haze {
    const ORDER: i32 = Ink::ORDER - 1;

    fn shader() -> ShaderRef {
        "shaders/haze.wgsl".into()
    }
    fn reads(&self) -> Reads {
        Reads::Depth
    }

    fn plan(&self, plan: &mut Plan, picture: Texture) -> Texture {
        let Some(depth) = plan.depth() else {
            return picture;
        };
        let uniform = Vec4::splat(self.distance);
        let blurred = plan
            .pass("blur", &uniform)
            .read(picture)
            .write_reduced(4, TextureFormat::Rgba8Unorm);
        plan.pass("mix_in", &uniform)
            .read(picture)
            .read(blurred)
            .read(depth)
            .write_picture()
    }
}

fn highlight(mut commands: Commands, unit: Entity, enemy: Entity) {
    commands.entity(unit).insert(Highlight::new(GOLD));
    commands.entity(enemy).insert(Highlight {
        glow: 30.0,
        hidden: HiddenHighlight::Omitted,
        ..Highlight::new(RED)
    });
    commands.entity(unit).remove::<Highlight>();
}

fn lines(mut commands: Commands, fox: Handle<WorldAsset>, hero: Entity, camera: Entity) {
    commands.spawn((WorldAssetRoot(fox), MeshOutline::default()));

    let style = LineStyle {
        width: 3.0,
        wobble: Some(Wobble::default()),
        ..default()
    };
    commands.spawn((Camera3d::default(), Edges { style, ..default() }));
    let style = LineStyle {
        width: 4.0,
        weight: Some(default()),
        tint: Some(default()),
        ..default()
    };
    commands
        .entity(hero)
        .insert(StyleTweak::new().line_width(3.5).line_color(RED));
    let strokes = LineStrokes {
        tool: StrokeTool::Pencil,
        count: 2,
        overshoot: 16.0,
        ..default()
    };
    commands.entity(camera).insert(FeatureLines {
        strokes: Some(strokes),
        ..default()
    });
}

fn world(mut commands: Commands) {
    commands.spawn((
        Camera3d::default(),
        Stylize(Look::anime().with(Sky::default())),
    ));
    let place = Transform::from_xyz(0.0, 2.0, -30.0).with_scale(vec3(20.0, 8.0, 20.0));
    commands.spawn((LookRegion::default(), Stylize(Look::watercolor()), place));
    let marks = ToonMarks {
        pattern: MarkPattern::Screentone,
        ..default()
    };
    commands.spawn((
        Camera3d::default(),
        Shading::from(Toon {
            marks: Some(marks),
            ..default()
        }),
    ));
}

fn looks(mut commands: Commands, asset_server: &AssetServer, camera: Entity) {
    commands.spawn((Camera3d::default(), Stylize(Look::comic())));

    // Start from one look and change a part.
    let line_and_wash = Look {
        ink: Some(Ink {
            over_picture: true,
            ..default()
        }),
        ..Look::watercolor()
    };
    let comic_on_paper = Look::comic().with(Paper::default());
    commands.entity(camera).insert((
        Stylize(Look::watercolor()),
        LookFade(Duration::from_secs(2)),
    ));
    commands
        .entity(camera)
        .insert(WarmLooks(vec![Look::oil(), Look::pencil()]));
    // Lift the loading screen once `is_busy()` of `Res<NprProgress>` is false.
    commands.spawn((
        Camera3d::default(),
        LookFile(asset_server.load("looks/dusk.look.ron")),
    ));
}

fn materials(app: &mut App) {
    type Grass = ExtendedMaterial<StandardMaterial, Wind>;
    app.add_plugins((
        MaterialPlugin::<Grass>::default(),
        StylizeMaterialPlugin::<Grass>::default(),
    ));
}

fn obj(mut commands: Commands, asset_server: &AssetServer) {
    commands.spawn((
        WorldAssetRoot(asset_server.load("models/teapot.obj")),
        Shading::default(),
    ));
}

fn shading(mut commands: Commands, fox: Handle<WorldAsset>) {
    commands.spawn((
        WorldAssetRoot(fox),
        Shading::from(Toon {
            bands: 2,
            ..default()
        }),
    ));
}

fn software(
    (mesh, material, texture): (Mesh, StandardMaterial, Image),
    eye: Transform,
    world: &World,
    camera: Entity,
    size: UVec2,
) -> Result<(), SoftwareError> {
    let thumbnail = SoftwareScene::new(eye, Projection::default())
        .add_mesh(&mesh, &material, Some(&texture), Transform::IDENTITY)
        .add_directional_light(&DirectionalLight::default(), eye)
        .render(&SoftwareMode::Phong(Phong::default()), UVec2::new(256, 256))?;

    // Or what a camera sees, skinned and morphed.
    let frame =
        SoftwareScene::from_world(world, camera)?.render(&SoftwareMode::VertexColors, size)?;
    let lines = FeatureLines {
        hidden: HiddenLines::Dashed,
        ..default()
    };
    let svg = SoftwareScene::from_world(world, camera)?.to_svg(&lines, UVec2::new(1600, 1200))?;
    Ok(())
}

fn tools(app: &mut App) {
    app.add_plugins((DefaultPlugins, NprPlugin, NprInspectorPlugin::default()));
}
