//! A game's own techniques in looks and look files.

use std::fs;

use bevy::shader::ShaderRef;

use super::{Scanlines, Wax, scanned};
use crate::{
    common::headless::Headless,
    harness::*,
    look_files::Drawer,
    shading::{CLAY, SUN},
};

fn plugins(app: &mut App) {
    app.add_plugins((
        ShadingPlugin::<Wax>::default(),
        PostEffectPlugin::<Scanlines>::default(),
    ));
}

fn waxen_television() -> Look {
    let wrap = LinearRgba::rgb(0.5, 0.25, 0.0);
    let scanlines = Scanlines {
        spacing: 6.0,
        darkness: 0.4,
    };
    Look::sobel()
        .with(Shading::new(Wax { wrap }))
        .with(scanlines)
}

#[test]
fn they_are_set_by_path_saved_loaded_and_copied() {
    let mut drawer = Drawer::new();
    plugins(&mut drawer.app);
    let mut look = Look::sobel();
    for (path, value) in [
        ("shading", "wax"),
        ("shading.wrap", "linear(0.5,0.25,0)"),
        ("scanlines.spacing", "6"),
    ] {
        let types = drawer.app.world().resource::<AppTypeRegistry>().read();
        look.set_with(path, value, drawer.assets(), &types).unwrap();
    }
    assert_eq!(look, waxen_television());
    assert_ne!(look, waxen_television().with(Scanlines::default()));
    assert!(
        look.parameters()
            .contains(&("scanlines.darkness".into(), "0.4".into()))
    );

    assert_eq!(drawer.read(drawer.write(&look)).unwrap(), look);
    let by_hand = r#"(
        shading: Custom("Wax", (wrap: "linear(0.5,0.25,0)")),
        sobel: (),
        custom: {"scanlines": (spacing: 6)},
    )"#;
    let with_sobel = |look: Look| Look {
        tonemapping: Look::sobel().tonemapping,
        ..look
    };
    assert_eq!(with_sobel(drawer.read(by_hand).unwrap()), look);
    let error = drawer
        .read(by_hand.replace("spacing", "spasing"))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains(":4: in `custom.scanlines`") && error.contains("`spasing`"),
        "{error}"
    );

    let rust = look.to_rust();
    assert!(
        rust.contains("Shading::new(Wax {") && rust.contains(".with(Scanlines {"),
        "{rust}"
    );
    look.set("scanlines", "off", drawer.assets()).unwrap();
    assert!(look.get::<Scanlines>().is_none() && !drawer.write(&look).contains("scanlines"));
}

#[derive(Component, Reflect, Clone, Debug, Default, PartialEq)]
struct Assorted {
    name: String,
    offset: Vec2,
    steps: Vec<u8>,
    count: i32,
    shape: Shape,
    stamp: Handle<Image>,
}

#[derive(Reflect, Clone, Debug, Default, PartialEq)]
enum Shape {
    #[default]
    Dot,
    Bar {
        length: f32,
    },
}

impl CustomEffect for Assorted {
    type Uniform = Vec4;

    fn fragment_shader() -> ShaderRef {
        Scanlines::fragment_shader()
    }

    fn uniform(&self, _: f32) -> Vec4 {
        Vec4::X
    }
}

#[test]
fn fields_of_any_type_survive_a_file() {
    let mut drawer = Drawer::new();
    drawer
        .app
        .add_plugins(PostEffectPlugin::<Assorted>::default());
    let full = Assorted {
        name: "a \"name\"".into(),
        offset: vec2(1.5, -2.0),
        steps: vec![3, 1],
        count: -4,
        shape: Shape::Bar { length: 2.5 },
        stamp: drawer.assets().load("stamp.png"),
    };
    for effect in [full, default()] {
        let text = drawer.write(&Look::default().with(effect.clone()));
        assert_eq!(drawer.read(&text).unwrap().get(), Some(&effect), "{text}");
    }
}

#[test]
fn an_unregistered_one_is_named_and_survives_saving() {
    const VELVET: &str = r##"(sheen: 0.5, nap: Brushed((way: [1, 2])), tint: "#ff0000")"##;
    const HOLOGRAM: &str = "(flicker: Some(3), /* keep */ tint: None)";
    log::start();
    let drawer = Drawer::new();
    let text =
        format!(r#"(shading: Custom("Velvet", {VELVET}), custom: {{"hologram": {HOLOGRAM}}})"#);
    let mut look = drawer.read(text).unwrap();
    let warnings = log::warnings();
    assert_eq!(warnings.len(), 2);
    for (warning, name) in warnings.iter().zip(["`Velvet`", "`hologram`"]) {
        assert!(
            warning.contains(name) && warning.contains("my.look.ron"),
            "{warning}"
        );
    }

    look.set("paper", "on", drawer.assets()).unwrap();
    let saved = drawer.write(&look);
    assert!(
        saved.contains(VELVET) && saved.contains(HOLOGRAM),
        "{saved}"
    );
    assert_eq!(drawer.read(&saved).unwrap(), look);

    // What the game does have is drawn, and the meshes keep their own material.
    let mut studio = Studio::new();
    studio.light(SUN);
    studio.add_plain(meshes::sphere(), CLAY);
    studio.style(Paper::default());
    let on_paper = studio.shoot();
    studio.unstyle::<Paper>();
    studio.style(Stylize(look));
    studio
        .shoot()
        .assert_same("the rest of the look", &on_paper);
}

#[test]
fn a_file_with_them_is_drawn_reloaded_and_taken_off() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("shaders")).unwrap();
    for shader in ["shaders/wax.wgsl", "shaders/scanlines.wgsl"] {
        let source = format!("{}/assets/{shader}", env!("CARGO_MANIFEST_DIR"));
        fs::copy(source, folder.path().join(shader)).unwrap();
    }
    let write = |wrap: f32, darkness: f32| {
        let wax = format!(r#"Custom("Wax", (wrap: "linear({wrap})"))"#);
        let text = format!(r#"(shading: {wax}, custom: {{"scanlines": (darkness: {darkness})}})"#);
        fs::write(folder.path().join("own.look.ron"), text).unwrap();
    };
    write(1.0, 0.5);
    let mut studio = Studio::with_assets(folder.path(), true, plugins);
    // The sun grazes the wall, so that all of its light is wrapped.
    studio.light(Lamp::sun(1.0, 0.0, 0.0));
    studio.add_plain(meshes::square(4.0), CLAY);
    let plain = studio.shoot();
    let file = LookFile(studio.world().load_asset("own.look.ron"));
    studio.style(file);

    for (wrap, darkness) in [(1.0, 0.5), (0.25, 0.9)] {
        write(wrap, darkness);
        let camera = studio.camera;
        let has_loaded = |app: &mut Headless| {
            Ok((app.world().get::<Scanlines>(camera)).is_some_and(|it| it.darkness == darkness))
        };
        studio.app.wait_for("the look", has_loaded).unwrap();
        let wall = encode(CLAY * wrap / (1.0 + wrap));
        studio
            .shoot()
            .assert_is("from the file", |p| Some(scanned(wall, p, 4.0, darkness)));
    }
    studio.unstyle::<LookFile>();
    studio.shoot().assert_same("taken off", &plain);
}
