//! Painted and pixelated textures.

use bevy::{asset::RenderAssetUsages, image::ImageSampler};

use crate::{
    harness::*,
    post::{hang, reference, test_card},
    shading::{
        SUN, models,
        reference::{Spot, shade},
    },
};

const SIZE: UVec2 = uvec2(60, 45);

fn painted(brush_size: u32) -> TextureFilter {
    PaintedTexture { brush_size }.into()
}

fn gallery() -> (Studio, Picture, Entity) {
    let (mut studio, card) = (Studio::sized(SIZE.x, SIZE.y), test_card(SIZE));
    let canvas = hang(&mut studio, &card);
    (studio, card, canvas)
}

#[test]
fn a_painted_texture_is_kuwahara_in_texels_and_sticks_to_the_model() {
    let (mut studio, card, canvas) = gallery();
    for radius in [1, 5, 64] {
        studio.set(canvas, painted(radius));
        studio
            .shoot()
            .assert_is("painted", |p| reference::kuwahara(&card, p, radius as i32));
    }
    studio.set(canvas, painted(3));
    studio.style(Studio::orthographic(0.8));
    studio.shoot().assert_is("painted, closer", |p| {
        reference::kuwahara(&card, p / 3 + ivec2(20, 15), 3)
    });

    studio.style(Studio::orthographic(2.4));
    studio.set(canvas, TextureFilter::Original);
    studio.next_frame().assert_same("the original", &card);
}

#[test]
fn a_pixelated_texture_has_sharp_blocks_near_and_no_seams_far() {
    let (mut studio, card) = (Studio::sized(SIZE.x, SIZE.y), test_card(SIZE));
    let smooth = studio.asset(Image {
        sampler: ImageSampler::linear(),
        ..meshes::texture(&card)
    });
    studio.add(
        Rectangle::new(3.2, 2.4),
        StandardMaterial {
            unlit: true,
            ..smooth.into()
        },
    );
    studio.style(Stylize(Look::pixelated_texture()));
    let block = |texel: IVec2| card.at(texel / 5 * 5 + 2);
    studio.shoot().assert_is("pixelated", |p| Some(block(p)));
    studio.style(Studio::orthographic(0.8));
    studio
        .shoot()
        .assert_is("pixelated, closer", |p| Some(block(p / 3 + ivec2(20, 15))));

    // From afar, a pixel lies between the blocks that it touches.
    studio.style(Studio::orthographic(2.4 * 1.5));
    let far = studio.shoot();
    for p in far
        .points()
        .filter(|&p| studio.on_wall(p).abs().cmplt(vec2(1.5, 1.1)).all())
    {
        let texel = (studio.on_wall(p) * vec2(1.0, -1.0) * 18.75 + SIZE.as_vec2() / 2.0).as_ivec2();
        let near = [
            ivec2(-3, -3),
            ivec2(3, -3),
            ivec2(-3, 3),
            ivec2(3, 3),
            IVec2::ZERO,
            ivec2(0, 3),
            ivec2(0, -3),
            ivec2(3, 0),
            ivec2(-3, 0),
        ];
        let near = near.map(|step| block((texel + step).clamp(IVec2::ZERO, SIZE.as_ivec2() - 1)));
        let (low, high) = (
            near.into_iter().reduce(Vec3::min).unwrap(),
            near.into_iter().reduce(Vec3::max).unwrap(),
        );
        far.assert_at("pixelated, far", p, far.at(p).clamp(low, high));
    }
}

#[test]
fn a_filter_combines_with_every_lighting_model() {
    let (mut studio, card) = (Studio::sized(SIZE.x, SIZE.y), test_card(SIZE));
    let texture = studio.asset(meshes::texture(&card));
    let canvas = studio.add(Rectangle::new(3.2, 2.4), texture.into());
    studio.light(SUN);
    studio.set(canvas, TextureFilter::from(PixelatedTexture::default()));
    for (name, model) in models() {
        studio.style(model.clone());
        let lit = |base| {
            encode(shade(
                &model,
                Spot::facing(Vec3::Z, decode(base)),
                &[SUN],
                0.0,
            ))
        };
        studio
            .shoot()
            .assert_is(name, |p| Some(lit(card.at(p / 5 * 5 + 2))));
    }

    let blocks = studio.asset(meshes::texture(&Picture::from_fn(SIZE, |p| {
        card.at(p / 5 * 5 + 2)
    })));
    let twin = studio.add(Rectangle::new(3.2, 2.4), blocks.into());
    // Their detail would see that only the filtered texture has mip levels.
    let dots = Stippling {
        detail: 0.0,
        ..default()
    };
    for (name, medium) in [
        (
            "hatching",
            Hatching {
                detail: 0.0,
                ..default()
            }
            .into(),
        ),
        ("stippling", Shading::from(dots)),
    ] {
        studio.style(medium);
        let mut only = |shown, hidden| {
            studio.set(shown, Visibility::Visible);
            studio.set(hidden, Visibility::Hidden);
            studio.shoot()
        };
        let share = only(canvas, twin).share_unlike(&only(twin, canvas));
        assert!(share < 0.02, "{name}: {share}");
    }
}

#[test]
fn a_texture_is_painted_once_in_the_background_and_freed_after() {
    let (mut studio, card, canvas) = gallery();
    let source = studio
        .get_mut::<MeshMaterial3d<StandardMaterial>>(canvas)
        .0
        .clone();
    let copy = studio
        .world()
        .resource::<Assets<StandardMaterial>>()
        .get(&source)
        .unwrap()
        .clone();
    let second = studio.add(meshes::square(0.1), copy);
    studio.set(
        second,
        (Transform::from_xyz(9.0, 0.0, 0.0), Shading::default()),
    );
    studio.shoot();
    let images = studio.count::<Image>();
    let is_busy = |studio: &mut Studio| studio.world().resource::<NprProgress>().is_busy();

    studio.style(painted(4));
    studio
        .next_frame()
        .assert_same("the frame does not wait", &card);
    assert!(is_busy(&mut studio));
    let first = studio.shoot();
    assert_eq!(studio.count::<Image>(), images + 1);

    studio.style(Shading::from(Phong::default()));
    studio.next_frame().assert_same("another model", &first);
    assert!(!is_busy(&mut studio));
    studio.style(painted(5));
    studio
        .next_frame()
        .assert_same("the last brush stands in", &first);
    studio.shoot();
    assert_eq!(studio.count::<Image>(), images + 1);

    studio.unstyle::<TextureFilter>();
    studio.shoot();
    studio.shoot().assert_same("removed", &card);
    assert_eq!(studio.count::<Image>(), images);
}

#[test]
fn an_edited_texture_is_painted_again() {
    let mut studio = Studio::new();
    let flat = |color| meshes::texture(&Picture::from_fn(SIZE, |_| color));
    let texture = studio.asset(flat(Vec3::X));
    studio.add(
        meshes::square(2.0),
        StandardMaterial {
            unlit: true,
            ..texture.clone().into()
        },
    );
    studio.style(Stylize(Look::painted_texture()));
    studio.shoot().assert_center("before", Vec3::X);
    studio
        .world()
        .resource_mut::<Assets<Image>>()
        .insert(&texture, flat(Vec3::Z))
        .unwrap();
    studio.shoot().assert_center("after", Vec3::Z);
}

#[test]
fn a_texture_that_cannot_be_read_stays_with_one_warning() {
    let (mut studio, card) = (Studio::sized(SIZE.x, SIZE.y), test_card(SIZE));
    let on_gpu = studio.asset(Image {
        asset_usage: RenderAssetUsages::RENDER_WORLD,
        ..meshes::texture(&card)
    });
    studio.add(
        Rectangle::new(3.2, 2.4),
        StandardMaterial {
            unlit: true,
            ..on_gpu.into()
        },
    );
    studio.shoot();
    for filter in [painted(2), painted(3), PixelatedTexture::default().into()] {
        studio.style(filter);
        studio.shoot().assert_same("left as it is", &card);
    }
    let warnings = studio.warnings();
    assert!(
        warnings.len() == 1 && warnings[0].contains("only on the GPU"),
        "{warnings:?}"
    );
}

/// Each is one block, written out from its format's specification.
#[test]
fn a_compressed_texture_is_filtered() {
    use bevy::render::render_resource::{AstcBlock, AstcChannel, Extent3d, TextureFormat};
    let mut studio = Studio::sized(16, 16);
    // Red, with a blue texel in the top left corner.
    let bc1 = [0x00, 0xf8, 0x1f, 0x00, 1, 0, 0, 0];
    let astc = TextureFormat::Astc {
        block: AstcBlock::B4x4,
        channel: AstcChannel::UnormSrgb,
    };
    let void_extent = [
        [0xfc, 0xfd, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff],
        [0, 0, 0xff, 0xff, 0, 0, 0xff, 0xff],
    ];
    for (format, block, color) in [
        (TextureFormat::Bc1RgbaUnormSrgb, bc1.to_vec(), Vec3::X),
        (
            TextureFormat::Bc3RgbaUnormSrgb,
            [[0xff, 0, 0, 0, 0, 0, 0, 0], bc1].concat(),
            Vec3::X,
        ),
        // Both halves are blue, with the smallest step of 2 added.
        (
            TextureFormat::Etc2Rgb8UnormSrgb,
            vec![0, 0, 0xff, 0, 0, 0, 0, 0],
            vec3(2.0, 2.0, 255.0) / 255.0,
        ),
        (astc, void_extent.concat(), Vec3::Y),
    ] {
        let mut image = Image {
            data: Some(block),
            sampler: ImageSampler::nearest(),
            ..default()
        };
        image.texture_descriptor.size = Extent3d {
            width: 4,
            height: 4,
            ..default()
        };
        image.texture_descriptor.format = format;
        let device = studio
            .world()
            .resource::<bevy::render::renderer::RenderDevice>();
        if !device.features().contains(format.required_features()) {
            assert_ne!(
                format,
                TextureFormat::Bc1RgbaUnormSrgb,
                "every desktop driver has it"
            );
            continue;
        }
        let material = StandardMaterial {
            unlit: true,
            ..studio.asset(image).into()
        };
        let card = studio.add(meshes::square(2.4), material);
        studio.set(
            card,
            TextureFilter::from(PixelatedTexture { resolution: 0.25 }),
        );
        studio
            .shoot()
            .assert_is(&format!("{format:?}"), |_| Some(color));
        studio.despawn(card);
    }
    assert_eq!(studio.warnings(), [""; 0]);
}
