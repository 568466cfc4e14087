use bevy::core_pipeline::prepass::DepthPrepass;

use super::*;

fn retro(grid: u32, warp: f32) -> RetroGeometry {
    RetroGeometry { grid, warp }
}

#[test]
fn vertices_land_on_the_grid_under_any_model_and_a_prepass_and_a_highlight_follows() {
    let mut studio = Studio::new();
    // Its sides are at 31 and 71 across, and at 26 and 66 down.
    let square = studio.add_unlit(meshes::square(1.0), Vec3::X);
    studio.set(square, Transform::from_xyz(0.075, 0.05, 0.0));
    studio.style((retro(12, 0.0), DepthPrepass));
    let within = |p: IVec2, margin| {
        p.cmpge(ivec2(32, 24) - margin).all() && p.cmplt(ivec2(72, 64) + margin).all()
    };
    for shading in [Shading::Standard, default(), Gouraud::default().into()] {
        studio.style(shading);
        studio.shoot().assert_is("snapped", |p| {
            Some(if within(p, 0) { Vec3::X } else { BACKGROUND })
        });
    }
    studio.set(square, Highlight::new(Color::WHITE));
    let picture = studio.shoot();
    for (p, color) in [
        (ivec2(50, 21), Vec3::ONE),
        (ivec2(50, 24), Vec3::X),
        (ivec2(50, 69), BACKGROUND),
    ] {
        picture.assert_at("highlight", p, color);
    }
}

#[test]
fn a_poster_stays_on_its_wall() {
    let mut studio = Studio::new();
    studio.use_perspective();
    studio.style(retro(24, 0.0));
    let wall = studio.add_unlit(meshes::square(2.6), Vec3::X);
    let poster = studio.add_unlit(meshes::square(1.0), Vec3::Z);
    studio.set(
        poster,
        (ChildOf(wall), Transform::from_xyz(0.0, 0.0, 0.004)),
    );
    for step in 0..8 {
        studio.set(
            wall,
            Transform::from_rotation(Quat::from_rotation_y(0.6 + 0.03 * step as f32)),
        );
        studio.shoot().assert_center("the poster", Vec3::Z);
    }
}

#[test]
fn a_texture_is_mapped_with_no_perspective_up_to_its_limit() {
    let mut studio = Studio::new();
    studio.use_perspective();
    let corners = [
        vec3(-0.7, -0.7, 2.0),
        vec3(2.4, -0.5, -2.0),
        vec3(-0.4, 2.2, -2.0),
    ];
    let mesh = Mesh::from(Triangle3d::new(corners[0], corners[1], corners[2]))
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, vec![Vec2::ZERO, Vec2::X, Vec2::Y]);
    let ramps = Picture::from_fn(UVec2::splat(128), |p| {
        ((p.as_vec2() + 0.5) / 128.0).extend(0.0)
    });
    let base_color_texture = Some(studio.asset(meshes::texture(&ramps)));
    studio.add(
        mesh,
        StandardMaterial {
            base_color_texture,
            unlit: true,
            ..default()
        },
    );
    let true_to_life = studio.shoot();
    let [a, b, c] = corners.map(|it| studio.pixel_of(it).as_vec2());
    let miss = |picture: &Picture| {
        let shares = picture.points().map(|p| {
            (
                p,
                Mat2::from_cols(b - a, c - a).inverse() * (p.as_vec2() - a),
            )
        });
        let within = shares.filter(|(_, uv)| uv.min_element() > 0.1 && uv.element_sum() < 0.9);
        within
            .map(|(p, uv)| picture.at(p).xy().distance(uv))
            .fold(0.0, f32::max)
    };
    let [whole, limited] = [1.0, 0.03].map(|warp| {
        studio.style(retro(0, warp));
        miss(&studio.shoot())
    });
    let none = miss(&true_to_life);
    assert!(
        whole < 0.03 && none > 0.15 && (none - 0.08..none - 0.02).contains(&limited),
        "{whole}, {limited}, {none}"
    );
}

#[test]
fn a_low_res_texture_shows_the_means_of_its_squares_unfiltered() {
    let mut studio = Studio::new();
    let tone = |square: IVec2| (square.as_vec2() * 0.2 + 0.2).extend(0.5);
    let striped = Picture::from_fn(UVec2::splat(64), |p| {
        tone(p / 16) + 0.4 * (p.x % 2) as f32 - 0.2
    });
    let base_color_texture = Some(studio.asset(meshes::texture(&striped)));
    studio.add(
        meshes::square(2.4),
        StandardMaterial {
            base_color_texture,
            unlit: true,
            ..default()
        },
    );
    studio.style(TextureFilter::from(LowResTexture { size: 4 }));
    // The mean of their light, so that the texture is as bright as before.
    let mean = |tone: Vec3| encode(decode(tone - 0.2).midpoint(decode(tone + 0.2)));
    (studio.shoot()).assert_is("texels", |p| Some(mean(tone(p / 24))));
}

#[test]
fn a_large_gouraud_face_gets_its_share_of_a_lamp() {
    let mut studio = Studio::new();
    studio.app.cluster_lights_on_cpu();
    studio.add_plain(meshes::square(40.0), Vec3::ONE);
    let lamp = PointLight {
        intensity: 4000.0,
        range: 5.0,
        ..default()
    };
    studio.spawn((lamp, Transform::from_xyz(0.0, 0.0, 1.0)));
    let specular = Color::BLACK;
    studio.style(Shading::from(Phong {
        specular,
        ..default()
    }));
    let per_pixel = studio.shoot();
    assert!(per_pixel.center().x > 0.2);
    studio.style(Shading::from(Gouraud {
        specular,
        ..default()
    }));
    studio.shoot().assert_center("missed", Vec3::ZERO);
    studio.style(Shading::from(Gouraud {
        specular,
        per_pixel_lamps: 1.0,
        ..default()
    }));
    studio.shoot().assert_same("found", &per_pixel);
}

#[test]
fn an_outline_goes_round_the_moved_vertices() {
    let mut studio = Studio::new();
    // Its sides move from 35 and 61 to 24 and 72.
    studio.add_unlit(Cuboid::from_length(0.65), Vec3::X);
    let style = LineStyle {
        width: 4.0,
        ..default()
    };
    studio.style((retro(4, 0.0), MeshOutline { style, ..default() }));
    let picture = studio.shoot();
    picture.assert_at("the line", ivec2(22, 48), Vec3::ZERO);
    picture.assert_at("the cube", ivec2(33, 48), Vec3::X);
}
