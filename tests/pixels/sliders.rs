//! Dragging any slider, from end to end.

use bevy::render::renderer::RenderInstance;

use crate::{
    harness::*,
    post::{hang, test_card},
    shading::{CLAY, SUN},
};

/// Every range has both its ends among these, once they are clamped.
const STOPS: [&str; 5] = ["-1000", "0", "3", "14", "1000000"];

/// Sections that are off by default, and have sliders of their own.
const SECTIONS: [&str; 11] = [
    "sky",
    "color_grade",
    "outline.style.tint",
    "feature_lines.strokes",
    "edges.style.weight",
    "edges.style.tint",
    "edges.wires",
    "outline.style.wobble",
    "feature_lines.style.fade",
    "edges.style.wobble",
    "pixelate.edges",
];

/// What wgpu holds for the app: buffers, textures, their views, samplers and bind groups.
fn gpu_objects(studio: &Studio) -> [usize; 5] {
    let instance = studio.app.render_world().resource::<RenderInstance>();
    let hub = instance.generate_report().unwrap().hub;
    [
        hub.buffers,
        hub.textures,
        hub.texture_views,
        hub.samplers,
        hub.bind_groups,
    ]
    .map(|kind| kind.num_kept_from_user)
}

/// Bevy keeps an unused texture for three frames.
fn rest(studio: &mut Studio) -> Picture {
    studio.shoot();
    studio.shoot()
}

#[test]
fn dragging_a_slider_compiles_no_pipeline_and_leaks_nothing() {
    let mut studio = Studio::sized(32, 32);
    // On the GPU, Bevy's clustering takes buffers from a pool that grows at its own pace.
    studio.app.cluster_lights_on_cpu();
    studio.light(SUN);
    hang(&mut studio, &test_card(UVec2::splat(32)));
    studio.add_plain(Sphere::new(0.7), CLAY);
    let assets = studio.world().resource::<AssetServer>().clone();

    let techniques = Look::names()
        .skip_while(|&name| name != "gouraud")
        .chain(["watercolor"]);
    let mut looks: Vec<_> = techniques
        .map(|name| (name, Look::named(name).unwrap()))
        .collect();
    for section in SECTIONS {
        let mut look = Look::default();
        look.set(section, "on", &assets).unwrap();
        looks.push((section, look));
    }

    for (model, sections) in [
        ("mtoon", &["outline"][..]),
        (
            "toon",
            &["second_shade", "hair", "gradient", "outline", "marks"],
        ),
    ] {
        let mut look = Look::default();
        look.set("shading", model, &assets).unwrap();
        for section in sections {
            look.set(&format!("shading.{section}"), "on", &assets)
                .unwrap();
        }
        looks.push((model, look));
    }

    let mut dragged = 0;
    for (name, look) in looks {
        studio.style(Stylize(look.clone()));
        let picture = rest(&mut studio);
        let pipelines = |studio: &Studio| studio.app.pipelines().pipelines().count();
        let before = (
            pipelines(&studio),
            studio.asset_counts(),
            gpu_objects(&studio),
        );
        for (path, value) in look.parameters() {
            if value.parse::<f32>().is_err() {
                continue;
            }
            dragged += 1;
            for stop in STOPS {
                let mut moved = look.clone();
                // A whole number cannot be negative.
                if moved.set(&path, stop, &assets).is_ok() {
                    studio.style(Stylize(moved));
                    studio.next_frame();
                    assert_eq!(pipelines(&studio), before.0, "{name}: {path} at {stop}");
                }
            }
        }
        studio.style(Stylize(look));
        rest(&mut studio).assert_same(name, &picture);
        let after = (
            pipelines(&studio),
            studio.asset_counts(),
            gpu_objects(&studio),
        );
        assert_eq!(after, before, "{name}");
    }
    assert!(dragged > 100, "only {dragged} sliders");
}
