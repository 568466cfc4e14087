//! The `render` example, run as a user's script would.

use std::{fs, path::Path};

use crate::{
    harness::{programs::*, *},
    post::test_card,
};

/// A 2×2 square that faces +Z, centred on (10, 0, 0), in linear (0.8, 0.4, 0.2). Its animation
/// lifts it by 4 in 2 seconds.
fn write_square(folder: &Path) -> std::path::PathBuf {
    let corners: [f32; 18] = [
        -1., -1., 0., 1., -1., 0., 1., 1., 0., -1., -1., 0., 1., 1., 0., -1., 1., 0.,
    ];
    let animation: [f32; 8] = [0., 2., 10., 0., 0., 10., 4., 0.];
    let bytes: Vec<u8> = corners
        .iter()
        .chain(&animation)
        .flat_map(|number| number.to_le_bytes())
        .collect();
    fs::create_dir_all(folder).unwrap();
    fs::write(folder.join("square.bin"), bytes).unwrap();
    let path = folder.join("square.gltf");
    fs::write(&path, include_str!("../fixtures/square.gltf")).unwrap();
    path
}

const BASE: Vec3 = vec3(0.8, 0.4, 0.2);

#[test]
fn a_models_pixels_equal_the_formula() {
    let folder = tempfile::tempdir().unwrap();
    let model = write_square(&folder.path().join("my modèls #1"));
    let view = "--size=40x20 --eye 10,0,5 --target=10,0,0 --ortho 4 --background 0000ff --msaa 1";
    let flags =
        format!("{view} --look phong --light -3,0,4 --ambient 0.1 --set shading.shininess=2");
    let lit = encode(BASE * (0.1 + 0.1 + 0.6 * 0.8 + 0.3 * 0.8 * 0.8));
    let is_inside = |p: IVec2, top: i32| (15..25).contains(&p.x) && (top..top + 10).contains(&p.y);

    render(Some(&model), &flags).assert_is("at rest", |p| {
        Some(if is_inside(p, 5) { lit } else { Vec3::Z })
    });
    render(
        Some(&model),
        &format!("{flags} --time 0.5 --hdr --no-shadows"),
    )
    .assert_is("lifted by 1", |p| {
        Some(if is_inside(p, 0) { lit } else { Vec3::Z })
    });
}

#[test]
fn frames_go_once_round_the_target() {
    let folder = tempfile::tempdir().unwrap();
    let model = write_square(folder.path());
    let view = "--frames 6 --size=40x20 --eye 10,0,5 --target=10,0,0 --ortho 4 --background 0000ff --msaa 1 --look phong";
    for (name, flags) in [("gpu", view.into()), ("cpu", format!("{view} --software"))] {
        let mut command = example("render");
        command.arg(&model).args(flags.split(' ')).arg("--out");
        let output = command
            .arg(folder.path().join(name).join("turn.png"))
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", stderr(&output));
        assert_eq!(fs::read_dir(folder.path().join(name)).unwrap().count(), 6);
        // Ten pixels, times the cosine of the turn. The square has no back.
        for (frame, width) in [10_usize, 5, 0, 0, 0, 5].into_iter().enumerate() {
            let picture = Picture::open(&folder.path().join(format!("{name}/turn-00{frame}.png")));
            let covered = (0..40)
                .filter(|&x| picture.at(ivec2(x, 10)) != Vec3::Z)
                .count();
            assert!(covered.abs_diff(width) <= 1, "{name} {frame}: {covered}");
        }
    }
}

#[test]
fn a_model_is_framed_by_default() {
    let folder = tempfile::tempdir().unwrap();
    let picture = render(
        Some(&write_square(folder.path())),
        "--look silhouette --size 64x64 --background 000000",
    );
    picture.assert_center("framed", encode(BASE));
    let covered: Vec<_> = picture
        .points()
        .filter(|&p| picture.at(p).x > 0.5)
        .collect();
    assert!(covered.len() > 64 * 64 / 4);
    assert!(
        covered
            .iter()
            .all(|p| p.min_element() > 0 && p.max_element() < 63)
    );
}

#[test]
fn a_picture_keeps_its_size_and_takes_only_effects() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("card.PNG");
    let mut card = test_card(uvec2(37, 23));
    card.0.save(&path).unwrap();
    render(Some(&path), "--look gooch").assert_same("shading does nothing", &card);
    render(
        Some(&path),
        "--look pixelate --set pixelate.size=3 --set=pixelate.color=center",
    )
    .assert_is("pixelated", |p| Some(card.at(p / 3 * 3 + 1)));

    render(Some(&path), "--look pointillism").assert_same(
        "with no depth, marks stay on the screen",
        &render(
            Some(&path),
            "--look pointillism --set pointillism.anchor=screen",
        ),
    );

    let look = folder.path().join("blocks.look.ron");
    fs::write(&look, "(pixelate: (size: 5, color: Center))").unwrap();
    render(Some(&path), &format!("--look {}", look.display()))
        .assert_is("from a file", |p| Some(card.at(p / 5 * 5 + 2)));

    card.0.pixels_mut().for_each(|pixel| pixel[3] = 180);
    card.0.save(&path).unwrap();
    let see_through = render(Some(&path), "");
    see_through.assert_same("colours under alpha", &card);
    assert_eq!(see_through.0.get_pixel(5, 5)[3], 180);
}

#[test]
fn with_no_input_it_draws_the_showcase_scene() {
    let standard = render(None, "--size 96x54");
    assert!(
        standard.share_unlike(&Picture::from_fn(uvec2(96, 54), |_| standard.at(IVec2::ZERO)))
            > 0.25
    );
    assert!(standard.share_unlike(&render(None, "--size 96x54 --look gooch")) > 0.25);
}

#[test]
fn bad_input_is_named_and_leaves_no_picture() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["broken.glb", "broken.png", "notes.txt", "broken.look.ron"] {
        fs::write(folder.path().join(name), "not what its name says").unwrap();
    }
    write_square(folder.path());
    fs::remove_file(folder.path().join("square.bin")).unwrap();

    for (arguments, code, cause) in [
        ("missing.glb", 1, "missing.glb"),
        ("missing.png", 1, "missing.png"),
        ("broken.glb", 1, "broken.glb"),
        ("broken.png", 1, "broken.png"),
        ("notes.txt", 1, "notes.txt"),
        ("square.gltf", 1, "square.bin"),
        ("--look broken.look.ron", 1, "broken.look.ron:1"),
        ("--look missing.look.ron", 1, "missing.look.ron"),
        ("--look cubism", 1, "`cubism`"),
        ("--look toon --set shading.bnds=2", 1, "`bnds`"),
        ("--look toon --set shading.ramp=ramp.png", 1, "ramp.png"),
        ("--size 99999x1", 1, "too large"),
        ("--eye 1,1,1 --target 1,1,1", 1, "same point"),
        ("--size 0x10", 2, "--size"),
        ("broken.png --frames 2", 1, "--frames"),
        ("--frames 0", 2, "--frames"),
        ("--msaa 3", 2, "--msaa"),
        ("--light 0,0,0", 2, "--light"),
        ("--eye 1,2", 2, "--eye"),
        ("--set bands", 2, "PATH=VALUE"),
    ] {
        let mut command = example("render");
        let output = command
            .current_dir(&folder)
            .args(arguments.split(' '))
            .args(["--out", "out.png"])
            .output()
            .unwrap();
        let message = stderr(&output);
        assert_eq!(output.status.code(), Some(code), "{arguments}: {message}");
        assert!(
            message
                .lines()
                .any(|line| line.starts_with("error") && line.contains(cause)),
            "{arguments}: {message}"
        );
        assert!(!folder.path().join("out.png").exists(), "{arguments}");
    }
}

#[test]
fn no_adapter_is_an_error_that_says_what_to_install() {
    let output = example("render")
        .env("WGPU_BACKEND", "noop")
        .args(["--out", "unused.png"])
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(
        stderr(&output).contains("mesa-vulkan-drivers"),
        "{}",
        stderr(&output)
    );
}

#[test]
fn a_shader_that_fails_is_an_error_and_not_a_hang() {
    #[derive(Asset, TypePath, bevy::render::render_resource::AsBindGroup, Clone)]
    struct Broken {}
    const SHADER: Handle<Shader> =
        bevy::asset::uuid_handle!("7d0f3c55-8b0e-4f6a-9a51-2f1c6b7e9d10");
    impl Material for Broken {
        fn fragment_shader() -> bevy::shader::ShaderRef {
            SHADER.into()
        }
    }
    let mut studio = Studio::with(UVec2::splat(8), |app| {
        _ = app.add_plugins(MaterialPlugin::<Broken>::default())
    });
    let shader = Shader::from_wgsl(
        "@fragment fn fragment() { no_such_function(); }",
        "broken.wgsl",
    );
    studio
        .world()
        .resource_mut::<Assets<Shader>>()
        .insert(&SHADER, shader)
        .unwrap();
    let (mesh, material) = (studio.asset(meshes::square(1.0)), studio.asset(Broken {}));
    studio.spawn((Mesh3d(mesh), MeshMaterial3d(material)));
    let error = studio.app.settle().unwrap_err();
    assert!(error.contains("no_such_function"), "{error}");
}
