//! Metal and glass, from the material alone.

use super::*;

#[test]
fn metal_has_dark_and_bright_bands_in_its_own_colour_and_a_glint() {
    let (mut studio, _) = staged(Trial::Loot);
    // The half that the sun lights, where clay has next to no contrast.
    let [clay, gold, steel, _] = BALLS.map(|it| around(&studio, it + vec3(-0.15, 0.15, 0.0), 0.45));
    for look in [
        "anime",
        "comic",
        "blinn-phong",
        "gooch",
        "pencil",
        "engraving",
    ] {
        let picture = shoot(&mut studio, look);
        let dark = |area| percentile(&picture, area, 0.08);
        assert_within(
            &picture,
            &format!("{look} gold"),
            dark(&clay) - dark(&gold),
            0.08..1.0,
        );
        for metal in [&gold, &steel] {
            let glint = percentile(&picture, metal, 0.98);
            assert_within(&picture, &format!("{look} glint"), glint, 0.86..1.01);
            assert_within(
                &picture,
                &format!("{look} contrast"),
                glint - dark(metal),
                0.4..1.0,
            );
        }
    }
    let picture = shoot(&mut studio, "toon");
    assert_within(&picture, "flat metal", flatness(&picture, &gold), 0.5..1.0);
    let color = mean_color(&picture, &gold);
    assert!(color.x > color.y && color.y > 1.4 * color.z, "{color}");
}

#[test]
fn a_texture_says_where_the_metal_is_and_roughness_takes_the_glint() {
    let mut studio = Studio::new();
    studio.light(Lamp::sun(0.0, 0.3, 1.0));
    let highlight = ToonHighlight {
        color: Color::BLACK,
        ..default()
    };
    studio.style(Shading::from(Toon {
        highlight,
        ..default()
    }));
    let mut ball_of = |metallic: f32, roughness: f32, texel: Option<Vec3>| {
        let texture = texel.map(|it| {
            let picture = Picture::from_fn(UVec2::ONE, |_| it);
            studio.asset(Image::from_dynamic(picture.0.into(), false, default()))
        });
        let material = StandardMaterial {
            metallic,
            perceptual_roughness: roughness,
            metallic_roughness_texture: texture,
            ..trials::GOLD.into()
        };
        let ball = studio.add(meshes::sphere(), material);
        let picture = studio.shoot();
        studio.despawn(ball);
        picture
    };
    let (clay, metal) = (ball_of(0.0, 1.0, None), ball_of(1.0, 0.2, None));
    assert!(metal.share_unlike(&clay) > 0.3);
    ball_of(1.0, 1.0, Some(vec3(0.0, 0.2, 1.0))).assert_same("metal by its texture", &metal);
    ball_of(1.0, 1.0, Some(Vec3::Y)).assert_same("clay by its texture", &clay);
    ball_of(1.0, 1.0, None).assert_same("glTF's defaults", &clay);
    let has_glint = |it: &Picture| it.points().any(|p| it.at(p).min_element() > 0.9);
    assert!(has_glint(&metal) && has_glint(&ball_of(0.0, 0.1, None)));
    assert!(!has_glint(&clay) && !has_glint(&ball_of(1.0, 0.8, None)));
}

/// Bevy mixes up the transmission of materials once some have been replaced.
#[test]
fn glass_is_clear_with_a_rim_and_a_glint_after_any_switch_of_looks() {
    let (mut studio, _) = staged(Trial::Loot);
    let (inside, ball) = (
        around(&studio, BALLS[3] - Vec3::Y * 0.3, 0.15),
        around(&studio, BALLS[3], 0.69),
    );
    let core = around(&studio, BALLS[3], 0.64);
    let rim = Vec::from_iter(ball.iter().copied().filter(|p| !core.contains(p)));
    let ground = around(&studio, vec3(2.4, 0.0, 1.6), 0.2);
    let first = shoot(&mut studio, "toon");
    assert_within(
        &first,
        "clear glass",
        mean(&first, &inside) - mean(&first, &ground),
        0.0..0.15,
    );
    assert_within(
        &first,
        "glass rim",
        mean(&first, &rim) - mean(&first, &inside),
        0.15..1.0,
    );
    assert_within(
        &first,
        "glass glint",
        percentile(&first, &core, 0.995),
        0.97..1.01,
    );
    for _ in 0..2 {
        shoot(&mut studio, "anime");
        let picture = shoot(&mut studio, "toon");
        assert_within(
            &picture,
            "glass after a switch",
            picture.share_unlike(&first),
            0.0..0.001,
        );
    }
}

#[test]
fn glass_is_clear_under_order_independent_transparency() {
    let (mut studio, _) = staged(Trial::Loot);
    let middle = studio.pixel_of(BALLS[3] - Vec3::Y * 0.3);
    let blended = shoot(&mut studio, "toon").at(middle);
    studio.style(bevy::core_pipeline::oit::OrderIndependentTransparencySettings::default());
    let picture = studio.shoot();
    assert_within(
        &picture,
        "glass under OIT",
        picture.at(middle).distance(blended),
        0.0..0.05,
    );
}
