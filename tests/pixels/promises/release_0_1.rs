//! A game that was written against release 0.1, and uses all of its API.
//!
//! **Never edit this file.** If it does not compile or pass, a change has broken people's games.

use std::{error::Error, fmt::Debug, path::PathBuf};

use bevy::{
    camera::Exposure,
    core_pipeline::tonemapping::Tonemapping,
    pbr::{ExtendedMaterial, MaterialExtension},
    prelude::*,
    reflect::Reflectable,
    render::render_resource::AsBindGroup,
    shader::ShaderRef,
};
use bevy_stylize::{LookFileError, SetError, SoftwareError, prelude::*};

fn is_settings<T: Reflectable + FromReflect + Clone + Debug + PartialEq + Default>() {}

/// Each field has this type, and this default: a look file that omits it relies on that.
#[test]
fn fields_and_their_defaults() {
    macro_rules! settings {
        ($($Type:ident { $($field:ident: $Field:ty = $default:expr,)* })*) => {$({
            is_settings::<bevy_stylize::$Type>();
            $(let $field: $Field = $default;)*
            assert_eq!($Type { $($field,)* ..default() }, $Type::default());
        })*};
    }
    settings! {
        Edges {
            style: LineStyle = LineStyle::default(),
            depth: bool = true,
            depth_threshold: f32 = 3.0,
            normals: bool = true,
            normal_threshold: f32 = 50.0,
            color: bool = false,
            color_threshold: f32 = 0.2,
        }
        FeatureLines {
            style: LineStyle = LineStyle::default(),
            silhouettes: bool = true,
            borders: bool = true,
            creases: bool = true,
            crease_angle: f32 = 55.0,
            hidden: HiddenLines = HiddenLines::Omitted,
            hidden_opacity: f32 = 0.5,
            dash_length: f32 = 10.0,
        }
        MeshOutline {
            style: LineStyle = LineStyle::default(),
            see_through: bool = false,
        }
        LineStyle {
            color: Color = Color::BLACK,
            width: f32 = 2.0,
            unit: WidthUnit = WidthUnit::Pixels,
            fade: Option<LineFade> = None,
            fog: bool = true,
            wobble: Option<Wobble> = None,
        }
        LineFade {
            start: f32 = 20.0,
            end: f32 = 60.0,
        }
        Wobble {
            amount: f32 = 1.5,
            length: f32 = 24.0,
            boil_rate: f32 = 0.0,
        }
        Look {
            shading: Option<Shading> = None,
            texture_filter: Option<TextureFilter> = None,
            outline: Option<MeshOutline> = None,
            feature_lines: Option<FeatureLines> = None,
            edges: Option<Edges> = None,
            fisheye: Option<Fisheye> = None,
            kuwahara: Option<Kuwahara> = None,
            anisotropic_kuwahara: Option<AnisotropicKuwahara> = None,
            brushwork: Option<Brushwork> = None,
            sobel: Option<Sobel> = None,
            watercolor: Option<Watercolor> = None,
            pointillism: Option<Pointillism> = None,
            halftone: Option<Halftone> = None,
            ink: Option<Ink> = None,
            pixelate: Option<Pixelate> = None,
            paper: Option<Paper> = None,
            tonemapping: Option<Tonemapping> = None,
            background: Option<Color> = None,
        }
        AnisotropicKuwahara {
            radius: f32 = 6.0,
            eccentricity: f32 = 1.0,
            sharpness: f32 = 8.0,
            resolution: PaintResolution = PaintResolution::Full,
        }
        Brushwork {
            size: f32 = 10.0,
            variation: f32 = 0.35,
            relief: f32 = 0.5,
            looseness: f32 = 0.35,
        }
        Fisheye {
            strength: f32 = 0.75,
            zoom: f32 = 1.0,
            border: Color = Color::BLACK,
        }
        Halftone {
            inks: HalftoneInks = HalftoneInks::Mono,
            size: f32 = 6.0,
            angle: f32 = 45.0,
            black: Color = Color::BLACK,
            paper: Color = Color::WHITE,
            strength: f32 = 1.0,
        }
        Ink {
            width: f32 = 0.8,
            detail: f32 = 40.0,
            blacks: f32 = 0.2,
            hardness: f32 = 30.0,
            smoothing: f32 = 6.0,
            color: Color = Color::BLACK,
            over_picture: bool = false,
        }
        Kuwahara {
            radius: u32 = 4,
        }
        Paper {
            tint: Color = Color::srgb(0.98, 0.96, 0.91),
            grain: f32 = 0.3,
            relief: f32 = 0.3,
            roughness: f32 = 0.7,
            scale: f32 = 1.0,
            texture: Option<Handle<Image>> = None,
            ruling: Color = Color::NONE,
            ruling_size: f32 = 16.0,
        }
        BlockEdges {
            outline: Color = Color::BLACK.with_alpha(0.6),
            highlight: Color = Color::WHITE.with_alpha(0.25),
            depth_threshold: f32 = 1.5,
        }
        Pixelate {
            size: u32 = 9,
            color: BlockColor = BlockColor::Mean,
            levels: u32 = 256,
            palette: Vec<Color> = Vec::new(),
            palette_image: Option<Handle<Image>> = None,
            dither: f32 = 0.0,
            edges: Option<BlockEdges> = None,
            snap: CameraSnap = CameraSnap::Off,
        }
        Pointillism {
            size: f32 = 6.0,
            density: f32 = 1.0,
            variation: f32 = 0.5,
            paper: Color = Color::srgb(0.97, 0.95, 0.89),
        }
        Sobel {
            luma_only: bool = false,
            threshold: f32 = 0.0,
            over_picture: bool = false,
            ink: Color = Color::BLACK,
        }
        Watercolor {
            simplify: f32 = 6.0,
            dilution: f32 = 0.5,
            layering: f32 = 0.6,
            edge_darkening: f32 = 0.5,
            turbulence: f32 = 0.5,
            granulation: f32 = 0.4,
            bleed: f32 = 0.35,
            tremor: f32 = 2.0,
        }
        Hatching {
            strokes: Strokes = Strokes::Procedural,
            spacing: f32 = 3.5,
            thickness: f32 = 1.5,
            angle: f32 = 50.0,
            wobble: f32 = 0.5,
            density: f32 = 1.0,
            medium: Medium = Medium::default(),
        }
        TonalArtMap {
            tone_0: Option<Handle<Image>> = None,
            tone_1: Option<Handle<Image>> = None,
            tone_2: Option<Handle<Image>> = None,
            tone_3: Option<Handle<Image>> = None,
            tone_4: Option<Handle<Image>> = None,
            tone_5: Option<Handle<Image>> = None,
        }
        Medium {
            ink: Color = Color::BLACK,
            paper: Color = Color::WHITE,
            colored_ink: f32 = 0.0,
            wash: f32 = 0.0,
            base_tone: f32 = 1.0,
            relief: f32 = 1.0,
            highlight: f32 = 0.0,
            shininess: f32 = 32.0,
            light_limit: f32 = 1.0,
            mapping: MarkMapping = MarkMapping::Object,
        }
        Stippling {
            pattern: StipplePattern = StipplePattern::Dots,
            density: f32 = 1.0,
            dot_size: f32 = 2.0,
            detail: f32 = 1.0,
            medium: Medium = Medium::default(),
        }
        Gooch {
            cool: Color = Color::srgb(0.0, 0.0, 0.8),
            warm: Color = Color::srgb(0.4, 0.4, 0.0),
            cool_base: f32 = 0.25,
            warm_base: f32 = 0.5,
            highlight: f32 = 0.6,
            shininess: f32 = 48.0,
            shadows: bool = false,
            light_limit: f32 = 1.0,
        }
        Silhouette {
            angle: f32 = 75.0,
            ink: Color = Color::BLACK,
        }
        PaintedTexture {
            brush_size: u32 = 12,
        }
        PixelatedTexture {
            resolution: f32 = 0.2,
        }
        Toon {
            bands: u32 = 3,
            rounding: BandRounding = BandRounding::Down,
            shade: Color = Color::srgb(0.45, 0.45, 0.6),
            lit: Color = Color::WHITE,
            shift: f32 = 0.0,
            softness: f32 = 0.0,
            ramp: Option<Handle<Image>> = None,
            flatten_ambient: f32 = 1.0,
            light_limit: f32 = 1.0,
            highlight: ToonHighlight = ToonHighlight::default(),
            rim: ToonRim = ToonRim::default(),
        }
        ToonHighlight {
            color: Color = Color::linear_rgb(0.3, 0.3, 0.3),
            steps: u32 = 2,
            shininess: f32 = 96.0,
            shape: HighlightShape = HighlightShape::BlinnPhong,
        }
        ToonRim {
            color: Color = Color::BLACK,
            start: f32 = 0.65,
            lit_side_only: bool = true,
        }
        Gouraud {
            ambient: Color = Color::linear_rgb(0.1, 0.1, 0.1),
            diffuse: Color = Color::linear_rgb(0.6, 0.6, 0.6),
            specular: Color = Color::linear_rgb(0.3, 0.3, 0.3),
            shininess: f32 = 16.0,
            tint_highlight: bool = true,
            light_limit: f32 = 1.0,
        }
        Phong {
            ambient: Color = Color::linear_rgb(0.1, 0.1, 0.1),
            diffuse: Color = Color::linear_rgb(0.6, 0.6, 0.6),
            specular: Color = Color::linear_rgb(0.3, 0.3, 0.3),
            shininess: f32 = 16.0,
            tint_highlight: bool = true,
            light_limit: f32 = 1.0,
        }
        BlinnPhong {
            ambient: Color = Color::linear_rgb(0.1, 0.1, 0.1),
            diffuse: Color = Color::linear_rgb(0.6, 0.6, 0.6),
            specular: Color = Color::linear_rgb(0.3, 0.3, 0.3),
            shininess: f32 = 16.0,
            tint_highlight: bool = true,
            light_limit: f32 = 1.0,
        }
    }
}

/// The first is the default.
#[test]
fn choices_and_their_defaults() {
    fn is_plain<T: Copy + Eq>(_: &[T]) {}
    macro_rules! choices {
        ($($Type:ident: $First:ident $(, $Other:ident)*;)*) => {$(
            is_settings::<bevy_stylize::$Type>();
            is_plain(&[$($Type::$Other),*]);
            assert_eq!($Type::default(), $Type::$First);
        )*};
    }
    choices! {
        HiddenLines: Omitted, Faint, Dashed;
        WidthUnit: Pixels, World;
        PaintResolution: Full, Half, Quarter;
        HalftoneInks: Mono, Cmyk;
        CameraSnap: Off, Blocks, Smooth;
        BlockColor: Mean, Center;
        MarkMapping: Object, Uv;
        StipplePattern: Dots, Ordered;
        BandRounding: Down, Up;
        HighlightShape: BlinnPhong, Phong;
    }
    is_settings::<Strokes>();
    assert_eq!(Strokes::default(), Strokes::Procedural);
    let tones: [Handle<Image>; 6] = default();
    assert_ne!(Strokes::ArtMap(tones.into()), Strokes::ArtMap(default()));

    assert_eq!(TextureFilter::default(), TextureFilter::Painted(default()));
    assert_eq!(TextureFilter::default(), PaintedTexture::default().into());
    assert_eq!(
        TextureFilter::Pixelated(default()),
        PixelatedTexture::default().into()
    );
    assert_ne!(TextureFilter::Original, default());
}

#[test]
fn lighting_models() {
    fn is_model<M: MaterialExtension>(_: fn(ExtendedMaterial<StandardMaterial, M>)) {}
    macro_rules! models {
        ($($Model:ident, $Material:ident;)*) => {$(
            is_model::<$Model>(|_: bevy_stylize::$Material| ());
            assert_eq!(Shading::from($Model::default()), Shading::$Model(default()));
        )*};
    }
    models! {
        Gouraud, GouraudMaterial;
        Phong, PhongMaterial;
        BlinnPhong, BlinnPhongMaterial;
        Silhouette, SilhouetteMaterial;
        Toon, ToonMaterial;
        Gooch, GoochMaterial;
        Hatching, HatchingMaterial;
        Stippling, StipplingMaterial;
    }
    assert_eq!(Shading::default(), Shading::Toon(default()));
    assert_ne!(Shading::Standard, default());
}

/// Scene files and the remote protocol know a component by its path.
#[test]
fn components_and_their_paths() {
    fn path<C: Component + Reflectable + FromReflect + Clone + Debug + Default>() -> &'static str {
        C::type_path()
    }
    fn is_copy(_: impl Copy) {}
    is_copy((Unstyled, Unfiltered, NoEdges));
    is_settings::<(Shading, TextureFilter, Stylize, LookFile)>();
    for (path, module) in [
        (path::<Unfiltered>(), "camera_needs::Unfiltered"),
        (path::<Unstyled>(), "inherit::Unstyled"),
        (path::<Edges>(), "lines::edges::Edges"),
        (path::<NoEdges>(), "lines::edges::NoEdges"),
        (path::<FeatureLines>(), "lines::feature_lines::FeatureLines"),
        (path::<MeshOutline>(), "lines::outline::MeshOutline"),
        (path::<Stylize>(), "look::apply::Stylize"),
        (path::<LookFile>(), "look::file::asset::LookFile"),
        (
            path::<AnisotropicKuwahara>(),
            "post::anisotropic_kuwahara::AnisotropicKuwahara",
        ),
        (path::<Brushwork>(), "post::brushwork::Brushwork"),
        (path::<Fisheye>(), "post::fisheye::Fisheye"),
        (path::<Halftone>(), "post::halftone::Halftone"),
        (path::<Ink>(), "post::ink::Ink"),
        (path::<Kuwahara>(), "post::kuwahara::Kuwahara"),
        (path::<Paper>(), "post::paper::Paper"),
        (path::<Pixelate>(), "post::pixelate::Pixelate"),
        (path::<Pointillism>(), "post::pointillism::Pointillism"),
        (path::<Sobel>(), "post::sobel::Sobel"),
        (path::<Watercolor>(), "post::watercolor::Watercolor"),
        (
            path::<TextureFilter>(),
            "shading::texture_filter::TextureFilter",
        ),
        (path::<Shading>(), "shading::models::Shading"),
    ] {
        assert_eq!(path, format!("bevy_stylize::{module}"));
    }
}

#[test]
fn built_in_looks() {
    let names: Vec<&'static str> = Look::names().collect();
    for (name, look) in [
        ("comic", Look::comic()),
        ("anime", Look::anime()),
        ("technical", Look::technical()),
        ("blueprint", Look::blueprint()),
        ("pencil", Look::pencil()),
        ("engraving", Look::engraving()),
        ("oil", Look::oil()),
        ("watercolor", Look::watercolor()),
        ("pixel-art", Look::pixel_art()),
        ("newsprint", Look::newsprint()),
        ("standard", Look::standard()),
        ("gouraud", Look::gouraud()),
        ("phong", Look::phong()),
        ("blinn-phong", Look::blinn_phong()),
        ("silhouette", Look::silhouette()),
        ("toon", Look::toon()),
        ("gooch", Look::gooch()),
        ("hatching", Look::hatching()),
        ("cross-hatching", Look::cross_hatching()),
        ("stippling", Look::stippling()),
        ("painted-texture", Look::painted_texture()),
        ("pixelated-texture", Look::pixelated_texture()),
        ("hull", Look::hull()),
        ("feature-lines", Look::feature_lines()),
        ("edges", Look::edges()),
        ("sobel", Look::sobel()),
        ("kuwahara", Look::kuwahara()),
        ("anisotropic-kuwahara", Look::anisotropic_kuwahara()),
        ("brushwork", Look::brushwork()),
        ("ink", Look::ink()),
        ("paper", Look::paper()),
        ("pointillism", Look::pointillism()),
        ("halftone", Look::halftone()),
        ("fisheye", Look::fisheye()),
        ("pixelate", Look::pixelate()),
    ] {
        assert!(names.contains(&name));
        assert_eq!(look.name(), Some(name));
        assert_eq!(Look::named(name), Some(look));
    }
}

#[test]
fn looks_as_text_and_files() -> Result {
    fn is_error(_: &(impl Error + Send + Sync + 'static)) {}
    let mut app = App::new();
    app.add_plugins((
        MinimalPlugins,
        AssetPlugin::default(),
        NprPlugin,
        NprInspectorPlugin::default(),
    ));
    let LookFile(_): LookFile = LookFile(app.world_mut().add_asset(Look::toon()));
    assert!(!app.world().resource::<NprProgress>().is_busy());
    let NprInspector {
        visible,
        toggle_key,
        ..
    } = app.world().resource::<NprInspector>().clone();
    assert_eq!((visible, toggle_key), (true, Some(KeyCode::F1)));

    let assets = app.world().resource::<AssetServer>();
    let mut stylize = Stylize(Look::default());
    Look::set(&mut stylize, "kuwahara.radius", "7", assets)?;
    let Stylize(mut look) = stylize;
    let listed: Vec<(String, String)> = look.parameters();
    assert!(listed.contains(&("kuwahara.radius".into(), "7".into())));
    assert!(look.to_rust().contains("radius: 7"));
    for (path, value) in [("nothing", "1"), ("kuwahara.radius", "x")] {
        let error: SetError = look.set(path, value, assets).unwrap_err();
        is_error(&error);
        let (at, _, _): (String, String, Vec<String>) = match error.clone() {
            SetError::UnknownParameter {
                path, name, known, ..
            } => (path, name, known),
            SetError::WrongValue {
                path,
                value,
                expected,
                ..
            } => (path, value, vec![expected]),
            other => panic!("{other}"),
        };
        assert_eq!(at, path);
    }

    let folder = tempfile::tempdir()?;
    let file = folder.path().join("a.look.ron");
    look.save(&file)?;
    look.save_over(&file)?;
    assert_eq!(Look::load(&file, assets)?, look);
    let error: LookFileError = look.save(&file).unwrap_err();
    is_error(&error);
    let (at, _): (PathBuf, String) = match error {
        LookFileError::Exists { path, .. } | LookFileError::TooLarge { path, .. } => {
            (path, default())
        }
        LookFileError::Io { path, source, .. } => (path, source.kind().to_string()),
        LookFileError::Invalid {
            path, line, cause, ..
        } => (path, cause.repeat(line)),
        LookFileError::Unsavable { cause, .. } => (default(), cause),
        other => panic!("{other}"),
    };
    assert_eq!(at, file);
    Ok(())
}

#[test]
fn the_software_renderer() -> Result {
    let (mesh, material) = (Mesh::from(Cuboid::default()), StandardMaterial::default());
    let eye = Transform::from_xyz(0.0, 0.0, 3.0);
    let mut scene = SoftwareScene::new(eye, Projection::default());
    let exposure: Exposure = scene.exposure;
    assert_eq!(exposure.ev100, Exposure::default().ev100);
    assert_eq!(
        (scene.background, scene.ambient, scene.anti_alias),
        (Color::NONE, LinearRgba::BLACK, false)
    );
    scene
        .add_mesh(&mesh, &material, None::<&Image>, GlobalTransform::IDENTITY)
        .add_directional_light(&DirectionalLight::default(), eye)
        .add_point_light(&PointLight::default(), eye)
        .add_spot_light(&SpotLight::default(), eye);
    for mode in [
        SoftwareMode::Wireframe(Color::WHITE),
        SoftwareMode::VertexColors,
        SoftwareMode::Flat(Phong::default()),
        SoftwareMode::Gouraud(Gouraud::default()),
        SoftwareMode::Phong(Phong::default()),
        SoftwareMode::BlinnPhong(BlinnPhong::default()),
    ] {
        let image: Image = scene.render(&mode.clone(), UVec2::splat(8))?;
        assert_eq!(image.size(), UVec2::splat(8));
    }
    let empty = scene.render(&SoftwareMode::VertexColors, UVec2::ZERO);
    assert!(matches!(
        empty,
        Err(SoftwareError::Size {
            size: UVec2::ZERO,
            ..
        })
    ));
    let mut world = World::new();
    let id = world.spawn_empty().id();
    let blind = SoftwareScene::from_world(&world, id);
    assert!(matches!(blind, Err(SoftwareError::NotACamera { entity, .. }) if entity == id));
    Ok(())
}

/// Shows A + E·s·(max(N·L, 0) + both highlights at n = 8), times a quarter of the base colour.
#[derive(Asset, AsBindGroup, Reflect, Clone)]
pub struct Model {}

/// Shows the luma in red, the luminance in green, and `blue`.
#[derive(Component, Reflect, Clone)]
pub struct Effect {
    pub blue: f32,
}

const MODEL: Handle<Shader> = bevy::asset::uuid_handle!("0b0f6a52-3c1e-4d0a-8a77-51e2c9d4f601");
const EFFECT: Handle<Shader> = bevy::asset::uuid_handle!("0b0f6a52-3c1e-4d0a-8a77-51e2c9d4f602");

impl MaterialExtension for Model {
    fn fragment_shader() -> ShaderRef {
        MODEL.into()
    }
}

impl CustomEffect for Effect {
    type Uniform = Vec4;

    fn fragment_shader() -> ShaderRef {
        EFFECT.into()
    }

    fn uniform(&self, scale_factor: f32) -> Vec4 {
        vec4(self.blue, scale_factor, 0.0, 0.0)
    }
}

/// Between them, the two shaders use every import of the manual.
pub fn plugin(app: &mut App) {
    let model = "
        #import bevy_pbr::forward_io::VertexOutput
        #import bevy_stylize::{
            indirect::ambient,
            light::{Light, blinn_highlight, phong_highlight},
            lights::{Lights, has_next, lights_at, next_light},
            surface::{Surface, finish, read_surface},
        }
        @fragment
        fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
            var at: Surface = read_surface(in, is_front);
            at.receives_shadows = false;
            var sum: vec3<f32> = ambient(at);
            var each: Lights = lights_at(at, 1.0);
            while has_next(each) {
                let one: Light = next_light(&each, at);
                let h = phong_highlight(at.N, one.L, at.V, 8.0) + blinn_highlight(at.N, one.L, at.V, 8.0);
                sum += one.E * one.s * (max(dot(at.N, one.L), 0.0) + h);
            }
            return finish(at, at.B * sum * at.pbr.material.base_color.a / 4.0);
        }";
    let effect = "
        #import bevy_stylize::{
            color::{decode, encode, luma, luminance},
            picture::{blended, pixel, straight, with_alpha},
        }
        @group(0) @binding(0) var<uniform> own: vec4<f32>;
        @group(0) @binding(1) var source: texture_2d<f32>;
        @fragment
        fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
            let whole = pixel(source, vec2<i32>(position.xy));
            let grey = encode(vec3(luminance(decode(straight(blended(source, position.xy))))));
            return with_alpha(vec3(luma(straight(whole)), grey.x, own.x), whole.a);
        }";
    let mut shaders = app.world_mut().resource_mut::<Assets<Shader>>();
    for (handle, source) in [(MODEL, model), (EFFECT, effect)] {
        let shader = Shader::from_wgsl(source, format!("{}.wgsl", handle.id()));
        shaders.insert(&handle, shader).unwrap();
    }
    app.add_plugins((
        MaterialPlugin::<ExtendedMaterial<StandardMaterial, Model>>::default(),
        CustomEffectPlugin::<Effect>::default(),
    ));
}
