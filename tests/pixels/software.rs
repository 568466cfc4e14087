//! The software renderer, against the GPU and against the formulas.

use crate::{
    common::picture,
    harness::{
        programs::{example, stderr},
        *,
    },
    post::test_card,
};

fn on_cpu(studio: &mut Studio, mode: &SoftwareMode, size: UVec2) -> Picture {
    let scene = SoftwareScene::from_world(studio.app.world(), studio.camera).unwrap();
    Picture(picture::of_image(scene.render(mode, size).unwrap()).unwrap())
}

/// The share of the pixels that either renderer covers in which the two are within 4/255.
pub fn agreement(gpu: &Picture, cpu: &Picture, background: Vec3) -> f32 {
    let is_covered = |picture: &Picture, p| !picture.at(p).abs_diff_eq(background, 0.003);
    let covered: Vec<_> = gpu
        .points()
        .filter(|&p| is_covered(gpu, p) || is_covered(cpu, p))
        .collect();
    assert!(
        covered.len() > 2000,
        "only {} pixels are covered",
        covered.len()
    );
    covered
        .iter()
        .filter(|&&p| gpu.at(p).abs_diff_eq(cpu.at(p), 4.01 / 255.0))
        .count() as f32
        / covered.len() as f32
}

#[track_caller]
fn assert_agrees(studio: &mut Studio, what: &str) {
    let untinted = BlinnPhong {
        tint_highlight: false,
        shininess: 40.0,
        ..default()
    };
    for (shading, mode) in [
        (
            Shading::from(Gouraud::default()),
            SoftwareMode::Gouraud(default()),
        ),
        (Phong::default().into(), SoftwareMode::Phong(default())),
        (untinted.clone().into(), SoftwareMode::BlinnPhong(untinted)),
    ] {
        studio.style(shading);
        let gpu = studio.shoot();
        let cpu = on_cpu(studio, &mode, gpu.size().as_uvec2());
        let share = agreement(&gpu, &cpu, BACKGROUND);
        assert!(
            share >= 0.97,
            "{what}, {mode:?}: {share}; see {:?} and {:?}",
            gpu.keep("gpu"),
            cpu.keep("cpu")
        );
    }
}

fn lit_studio() -> Studio {
    let mut studio = Studio::sized(150, 110);
    studio.ambient(0.1);
    studio.light(Lamp::Sun {
        towards: vec3(-0.5, 0.6, 0.7),
        color: vec3(0.7, 0.6, 0.4),
    });
    studio.light(Lamp::Point {
        at: vec3(1.5, 0.3, 1.5),
        color: vec3(0.3, 1.0, 3.0),
        range: 4.0,
    });
    studio.light(Lamp::Spot {
        at: vec3(0.0, -1.0, 3.0),
        aim: Vec3::ZERO,
        color: vec3(5.0, 0.5, 0.5),
        inner: 0.1,
        outer: 0.3,
    });
    studio
}

#[test]
fn a_textured_model_matches_the_gpu_also_where_the_frame_or_the_near_plane_cuts_it() {
    let mut studio = lit_studio();
    let texture = studio.asset(Image::from_dynamic(
        test_card(UVec2::splat(48)).0.into(),
        true,
        default(),
    ));
    let material = StandardMaterial {
        double_sided: true,
        cull_mode: None,
        ..texture.into()
    };
    let ring = studio.add(
        Torus::new(0.4, 1.1)
            .mesh()
            .major_resolution(14)
            .minor_resolution(9),
        material.clone(),
    );
    studio.set(
        ring,
        Transform::from_rotation(Quat::from_rotation_x(1.0)).with_scale(vec3(-1.2, 0.8, 1.0)),
    );
    assert_agrees(&mut studio, "orthographic");
    studio.use_perspective();
    assert_agrees(&mut studio, "perspective");
    studio.style(Transform::from_xyz(0.9, 0.5, 1.8));
    assert_agrees(&mut studio, "cut by the frame");

    let floor = studio.add(Plane3d::new(Vec3::Y, Vec2::splat(6.0)), material);
    studio.set(floor, Transform::from_xyz(0.0, -0.5, 0.0));
    let near = PerspectiveProjection {
        near: 1.6,
        near_clip_plane: vec4(0.0, 0.0, -1.0, -1.6),
        ..default()
    };
    studio.style((Transform::from_xyz(0.0, 0.0, 2.2), Projection::from(near)));
    assert_agrees(&mut studio, "cut by the near plane");
}

#[test]
fn poses_cut_outs_glass_and_hidden_things_match_the_gpu() {
    let mut studio = lit_studio();
    let place =
        |studio: &mut Studio, entity, x, y| studio.set(entity, Transform::from_xyz(x, y, 0.0));
    let limb = studio.add_plain(
        meshes::skinned(Capsule3d::new(0.25, 1.4).mesh().rings(8).build(), |p| {
            (p.y + 0.5).clamp(0.0, 1.0)
        }),
        Vec3::ONE,
    );
    meshes::add_joints(
        &mut studio,
        limb,
        Transform::from_rotation(Quat::from_rotation_z(0.8)),
    );
    let ball = studio.add_plain(
        meshes::morphable(Sphere::new(0.4).into(), Transform::from_xyz(0.8, 0.0, 0.0)),
        vec3(0.9, 0.5, 0.2),
    );
    studio.set(ball, meshes::morph_weight(0.75));
    studio.shoot();
    place(&mut studio, ball, 0.4, 0.6);

    let mut holes = test_card(uvec2(4, 4));
    holes
        .0
        .pixels_mut()
        .step_by(3)
        .for_each(|pixel| pixel[3] = 90);
    let holes = studio.asset(meshes::texture(&holes));
    for (alpha_mode, x, z) in [
        (AlphaMode::Mask(0.5), -0.9, 0.5),
        (AlphaMode::Blend, 0.7, 0.9),
        (AlphaMode::Blend, 0.4, 0.6),
    ] {
        let card = studio.add(
            meshes::square(1.2),
            StandardMaterial {
                alpha_mode,
                ..holes.clone().into()
            },
        );
        studio.set(card, Transform::from_xyz(x, -0.3, z));
    }
    let cover = || Rectangle::new(9.0, 9.0);
    let [hidden, elsewhere, turned_away] = [(); 3].map(|()| studio.add_plain(cover(), Vec3::X));
    studio.set(hidden, Visibility::Hidden);
    studio.set(elsewhere, bevy::camera::visibility::RenderLayers::layer(3));
    studio.set(
        turned_away,
        Transform::from_rotation(Quat::from_rotation_y(3.0)),
    );
    assert_agrees(&mut studio, "a mixed scene");
}

#[test]
fn flat_vertex_colours_and_wireframe_follow_their_definitions() {
    let mut studio = Studio::new();
    studio.light(Lamp::sun(0.6, 0.0, 0.8));
    // Pixels 8 and 88 across, and 88 and 8 down. The normals are wrong, to show that they are not used.
    let corners = [
        vec3(-0.9875, -1.0125, 0.0),
        vec3(1.0125, -1.0125, 0.0),
        vec3(-0.9875, 0.9875, 0.0),
    ];
    let mesh = Mesh::from(Triangle3d::new(corners[0], corners[1], corners[2]))
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, vec![Vec3::Y; 3])
        .with_inserted_attribute(
            Mesh::ATTRIBUTE_COLOR,
            Vec3::AXES.map(|axis| axis.extend(1.0)).to_vec(),
        );
    studio.add_plain(mesh, Vec3::ONE);
    studio.shoot();
    let weights = |p: IVec2| ivec3(p.y - p.x, p.x - 8, 88 - p.y);
    let shaded = |light: f32| {
        move |p| match weights(p).min_element() {
            0 => None,
            1.. => Some(encode(weights(p).as_vec3() / 80.0 * light)),
            _ => Some(BACKGROUND),
        }
    };
    let size = UVec2::splat(96);
    on_cpu(&mut studio, &SoftwareMode::VertexColors, size).assert_is("vertex colours", shaded(1.0));
    let flat = SoftwareMode::Flat(Phong {
        shininess: 2.0,
        ..default()
    });
    on_cpu(&mut studio, &flat, size).assert_is("flat", shaded(0.1 + 0.6 * 0.8 + 0.3 * 0.8 * 0.8));
    on_cpu(&mut studio, &SoftwareMode::Wireframe(Color::BLACK), size).assert_is("wireframe", |p| {
        Some(if weights(p).min_element() == 0 {
            Vec3::ZERO
        } else {
            BACKGROUND
        })
    });

    studio.style(Msaa::Sample4);
    // The corner covers a quarter of its pixel.
    let smooth = on_cpu(&mut studio, &SoftwareMode::VertexColors, size).at(ivec2(8, 88));
    assert!(
        smooth.abs_diff_eq(encode(decode(BACKGROUND).lerp(Vec3::X, 0.25)), 0.02),
        "{smooth}"
    );
}

#[test]
fn render_needs_no_driver_and_lists_the_looks_that_it_can_draw() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out.png");
    let run = |flags: &str| {
        let mut command = example("render");
        command
            .env("WGPU_BACKEND", "noop")
            .env("VK_ICD_FILENAMES", folder.path().join("none.json"));
        command
            .arg("--software")
            .args(flags.split(' '))
            .arg("--out")
            .arg(&out)
            .output()
            .unwrap()
    };
    for flags in ["--look toon", "--look phong --set kuwahara=on"] {
        let refused = run(flags);
        assert_eq!(refused.status.code(), Some(1));
        assert!(
            stderr(&refused)
                .contains("wireframe, vertex-colors, flat, gouraud, phong, blinn-phong")
                && !out.exists()
        );
    }
    // Above the sea, whose foam only the GPU draws.
    let flags = "--size 320x180 --msaa 1 --no-shadows --time 0.7 --look blinn-phong --set shading.shininess=4 --background 0000ff --eye 0.5,1.2,7 --target 0,4.2,0";
    let drawn = run(flags);
    assert!(
        drawn.status.success() && stderr(&drawn).is_empty(),
        "{}",
        stderr(&drawn)
    );
    let (gpu, cpu) = (programs::render(None, flags), Picture::open(&out));
    assert!(
        agreement(&gpu, &cpu, Vec3::Z) > 0.97,
        "see {:?} and {:?}",
        gpu.keep("on the gpu"),
        cpu.keep("on the cpu")
    );
}
