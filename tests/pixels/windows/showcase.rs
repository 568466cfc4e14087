use std::fs;

use super::desktop::{Desktop, SCREEN, SMALL};
use crate::harness::{programs::render, *};

/// The left end of the slider for `Toon::bands`.
const BANDS_SLIDER: IVec2 = ivec2(164, 224);
const SKY: IVec2 = ivec2(1030, 20);

/// What lies between the panels.
fn scene(screen: &Picture) -> Picture {
    screen.crop(uvec2(340, 0), uvec2(690, 630))
}

/// Some clouds, which only the camera can change.
fn clouds(screen: &Picture) -> Picture {
    screen.crop(uvec2(340, 0), uvec2(440, 190))
}

/// A paused showcase, and its screen. A still screen is no sign that it is ready, since pipelines may be compiling.
fn showcase_with(look: &str) -> (Desktop, Picture) {
    let drawn = scene(&render(None, &format!("--look {look}")));
    let mut desktop = Desktop::start("showcase", &["--look", look, "--paused"]);
    desktop.focus();
    let screen = desktop.settled("scene", |screen| scene(screen).share_unlike(&drawn) < 0.005);
    (desktop, screen)
}

#[test]
fn a_slider_changes_the_picture_but_not_the_camera_and_a_drag_orbits() {
    let (mut desktop, first) = showcase_with("toon");
    desktop.drag(BANDS_SLIDER, ivec2(70, 0));
    desktop.xdotool("click 4");
    // Away from the slider, whose tooltip would cover the scene.
    desktop.settled("still picture", |_| true);
    desktop.xdotool("mousemove 250 25");
    let tuned = desktop.settled("change from the slider, with the camera still", |screen| {
        scene(screen).share_unlike(&scene(&first)) > 0.03
            && clouds(screen).share_unlike(&clouds(&first)) < 0.001
    });

    desktop.drag(ivec2(700, 30), ivec2(-200, 0));
    desktop.until("orbit", |screen| {
        clouds(screen).share_unlike(&clouds(&tuned)) > 0.01
    });
}

#[test]
fn the_panel_keeps_its_size_over_a_scene_that_is_drawn_small() {
    let (_, screen) = showcase_with("pixel-art");
    let panel = screen.at(BANDS_SLIDER.with_x(330) - 20 * IVec2::X);
    assert!(panel.max_element() < 0.3, "{:?}", screen.keep("the panel"));
}

/// The button **Compare…**.
const COMPARE: IVec2 = ivec2(180, 152);

#[test]
fn the_panel_compares_with_no_look_on_the_left_of_a_line_that_is_dragged() {
    let (mut desktop, after) = showcase_with("silhouette");
    let before = render(None, "");
    for place in [COMPARE, COMPARE + ivec2(0, 25)] {
        desktop.click(place);
    }
    let is_split_at = |screen: &Picture, x: u32| {
        let part =
            |picture: &Picture, from, to| picture.crop(uvec2(from, 0), uvec2(to - from, 630));
        let shows = |picture, from, to| {
            part(screen, from, to).share_unlike(&part(picture, from, to)) < 0.02
        };
        shows(&before, 400, x - 4) && shows(&after, x + 4, 1030)
    };
    assert!(scene(&before).share_unlike(&scene(&after)) > 0.3);
    desktop
        .until("both looks", |screen| is_split_at(screen, 640))
        .keep("comparison");
    desktop.drag(ivec2(640, 200), ivec2(200, 0));
    desktop.until("moved line", |screen| is_split_at(screen, 840));
    let is_whole = |screen: &Picture| scene(screen).share_unlike(&scene(&after)) < 0.02;
    desktop.xdotool("key F1");
    desktop.until("one look", is_whole);
    desktop.xdotool("key F1");
    desktop.until("both again", |screen| is_split_at(screen, 840));
    desktop.click(COMPARE);
    desktop.until("the end of the comparison", is_whole);
}

fn small(screen: &Picture) -> Picture {
    screen.crop(UVec2::ZERO, SMALL)
}

/// What `render` makes of the scene, which has the same camera and light.
fn expected(flags: &str) -> Picture {
    render(None, &format!("--size {}x{} {flags}", SMALL.x, SMALL.y))
}

/// A small, paused showcase with its panels hidden.
fn bare_showcase(arguments: &[&str]) -> Desktop {
    let mut desktop = Desktop::start("showcase", &[arguments, &["--paused"]].concat());
    desktop.focus();
    desktop.shrink();
    desktop.xdotool("mousemove 1000 600 key F1");
    desktop
}

impl Desktop {
    #[track_caller]
    fn shows(&mut self, what: &str, picture: &Picture) {
        self.until(what, |screen| small(screen).share_unlike(picture) < 0.018);
    }

    #[track_caller]
    fn press_for(&mut self, key: &str, picture: &Picture) {
        assert!(
            small(&self.until(key, |_| true)).share_unlike(picture) > 0.02,
            "{key} has nothing to do"
        );
        self.xdotool(&format!("key {key}"));
        self.shows(key, picture);
    }
}

#[test]
fn keys_choose_and_adjust_the_look() {
    let mut desktop = bare_showcase(&[]);
    desktop.shows("the first look", &expected("--look comic"));
    for (key, look, adjustment) in [
        ("n", "anime", None),
        ("1", "phong", None),
        ("2", "blinn-phong", None),
        ("3", "silhouette", None),
        ("4", "toon", None),
        ("5", "stippling", Some(("o", "l", "shading.density=1.125"))),
        (
            "6",
            "oil",
            Some((
                "i",
                "k",
                "brushwork.size=14 --set anisotropic_kuwahara.radius=6",
            )),
        ),
        ("7", "pixel-art", Some(("u", "j", "pixelate.size=5"))),
        ("8", "gooch", None),
        ("9", "hatching", None),
        ("0", "sobel", None),
    ] {
        let picture = expected(&format!("--look {look}"));
        desktop.press_for(key, &picture);
        assert_eq!(desktop.title(), format!("bevy_stylize: {look}"));
        if let Some((up, down, setting)) = adjustment {
            desktop.press_for(up, &expected(&format!("--look {look} --set {setting}")));
            desktop.press_for(down, &picture);
        }
    }
}

#[test]
fn keys_move_the_camera_and_light_split_the_view_and_take_a_screenshot() {
    let mut desktop = bare_showcase(&["--look=toon"]);
    let (before, after) = (expected(""), expected("--look toon"));
    desktop.shows("the first look", &after);

    let split = Picture::from_fn(SMALL, |p| match p.x - SMALL.x as i32 / 2 {
        ..-2 => before.at(p),
        -2..0 => Vec3::ONE,
        0.. => after.at(p),
    });
    desktop.press_for("b", &split);
    desktop.press_for("b", &after);

    let on_cpu =
        expected("--software --msaa 1").crop(UVec2::ZERO, SMALL / uvec2(2, 1) - uvec2(2, 0));
    desktop.xdotool("key c");
    desktop.until("the CPU's picture", |screen| {
        on_cpu.share_unlike(screen) < 0.01
    });
    desktop.press_for("c", &after);

    let mut hold = |key: &str, from: &Picture| {
        desktop.xdotool(&format!("keydown {key}"));
        desktop.until(key, |screen| small(screen).share_unlike(from) > 0.05);
        desktop.xdotool(&format!("keyup {key}"));
        if key.len() == 1 {
            desktop.press_for("r", from);
        }
        small(&desktop.settled(key, |_| true))
    };
    let keys = ["a", "d", "w", "s", "Left", "Down", "Right", "Up"];
    let relit = keys.into_iter().fold(after, |from, key| hold(key, &from));

    desktop.xdotool("key F1");
    desktop.until("panels", |screen| small(screen).share_unlike(&relit) > 0.5);
    let taken = desktop.folder.path().join("screenshot-1.png");
    let next = taken.with_file_name("screenshot-2.png");
    fs::write(&taken, "an earlier one").unwrap();
    desktop.xdotool("key p");
    desktop.until("screenshot", |_| image::open(&next).is_ok());
    Picture::open(&next).assert_same("screenshot", &relit);
    assert_eq!(fs::read_to_string(taken).unwrap(), "an earlier one");
}

#[test]
fn a_look_file_is_followed_and_a_broken_model_is_reported_in_the_panel() {
    let folder = tempfile::tempdir().unwrap();
    let (look, model) = (
        folder.path().join("my.look.ron"),
        folder.path().join("broken.glb"),
    );
    let tint = |color| {
        fs::write(
            &look,
            format!("(paper: (tint: \"{color}\", grain: 0, relief: 0))"),
        )
        .unwrap()
    };
    tint("#00ff00");
    fs::write(&model, "not a model").unwrap();
    let mut desktop = Desktop::start(
        "showcase",
        &[
            model.to_str().unwrap(),
            "--paused",
            "--look",
            look.to_str().unwrap(),
        ],
    );
    desktop.until("error in red", |screen| {
        let panel = screen.crop(uvec2(SCREEN.x - 240, 0), uvec2(240, 240));
        panel
            .points()
            .filter(|&p| panel.at(p).x > panel.at(p).y + 0.4)
            .count()
            > 100
    });
    desktop.until("green sky", |screen| {
        screen.at(SKY).y > 0.5 && screen.at(SKY).z == 0.0
    });
    tint("#0000ff");
    desktop.until("blue sky", |screen| {
        screen.at(SKY).z > 0.5 && screen.at(SKY).y == 0.0
    });
}
