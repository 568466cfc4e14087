//! The real showcase window, under Xvfb, driven with a mouse.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
    thread::sleep,
    time::{Duration, Instant},
};

use tempfile::TempDir;

use crate::harness::{programs::example, *};

const SCREEN: UVec2 = uvec2(1280, 720);
const PANEL_WIDTH: u32 = 340;
/// The left end of the slider for `Toon::bands`.
const BANDS_SLIDER: IVec2 = ivec2(150, 131);
const SKY: IVec2 = ivec2(1100, 60);

/// A child process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

struct Desktop {
    showcase: Running,
    _server: Running,
    display: String,
    folder: TempDir,
}

impl Desktop {
    fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut server = Command::new("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-nocursor",
                "-screen",
                "0",
            ])
            .args([&format!("{}x{}x24", SCREEN.x, SCREEN.y), "-fbdir"])
            .arg(folder.path())
            .stdout(Stdio::piped())
            .spawn()
            .map(Running)
            .expect("this test needs Xvfb and xdotool; scripts/test installs them");
        let number = BufReader::new(server.0.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        let display = format!(":{number}");
        let mut showcase = example("showcase");
        showcase
            .args(["--look", "toon"])
            .env("DISPLAY", &display)
            .env("WGPU_ADAPTER_NAME", "llvmpipe");
        let showcase = Running(showcase.spawn().unwrap());
        Self {
            showcase,
            _server: server,
            display,
            folder,
        }
    }

    fn xdotool(&self, arguments: &str) {
        let status = Command::new("xdotool")
            .args(arguments.split(' '))
            .env("DISPLAY", &self.display)
            .status();
        assert!(
            status.expect("this test needs xdotool").success(),
            "xdotool {arguments}"
        );
    }

    /// Xvfb keeps its screen in a file: a header, and then BGRX rows.
    fn screen(&self) -> Picture {
        let dump = std::fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let pixels = &dump[dump.len() - SCREEN.element_product() as usize * 4..];
        let bytes = pixels
            .chunks(4)
            .flat_map(|bgr| [bgr[2], bgr[1], bgr[0], 255]);
        Picture(image::RgbaImage::from_raw(SCREEN.x, SCREEN.y, bytes.collect()).unwrap())
    }

    /// The screen, once it passes `is_wanted` and has been still for some frames.
    #[track_caller]
    fn wait_for(&mut self, what: &str, is_wanted: impl Fn(&Picture) -> bool) -> Picture {
        let start = Instant::now();
        let (mut last, mut changed) = (self.screen(), start);
        while changed.elapsed() < Duration::from_secs(4) || !is_wanted(&last) {
            assert_eq!(
                self.showcase.0.try_wait().unwrap(),
                None,
                "the showcase ended"
            );
            assert!(
                start.elapsed() < Duration::from_secs(240),
                "no {what}; see {:?}",
                last.keep(what)
            );
            sleep(Duration::from_millis(300));
            let now = self.screen();
            if now.0 != last.0 {
                (last, changed) = (now, Instant::now());
            }
        }
        last
    }

    /// Each step waits out a frame, which on a software driver takes up to a second or two.
    fn drag(&mut self, from: IVec2, by: IVec2) {
        self.xdotool(&format!("mousemove {} {}", from.x, from.y));
        for step in [
            "mousedown 1",
            &format!("mousemove_relative -- {} {}", by.x, by.y),
            "mouseup 1",
        ] {
            self.wait_for("still picture", |_| true);
            self.xdotool(step);
        }
    }
}

fn scene(screen: &Picture) -> Picture {
    screen.crop(uvec2(PANEL_WIDTH, 0), SCREEN - uvec2(PANEL_WIDTH, 0))
}

/// Black where there is sky, and white where there is not. Only the camera can change it.
fn outline(screen: &Picture) -> Picture {
    let (scene, sky) = (scene(screen), screen.at(SKY));
    Picture::from_fn(scene.size().as_uvec2(), |p| {
        Vec3::splat(f32::from(scene.at(p) != sky))
    })
}

#[test]
fn a_slider_changes_the_picture_but_not_the_camera_and_a_drag_orbits() {
    let mut desktop = Desktop::start();
    let is_drawn =
        |screen: &Picture| screen.at(SKY) != Vec3::ZERO && screen.center() != screen.at(SKY);
    let first = desktop.wait_for("first picture", is_drawn);
    desktop.xdotool("search --name bevy_stylize windowfocus");

    desktop.drag(BANDS_SLIDER, ivec2(70, 0));
    desktop.xdotool("click 4");
    let tuned = desktop.wait_for("change from the slider", |screen| {
        scene(screen).share_unlike(&scene(&first)) > 0.03
    });
    let moved = outline(&tuned).share_unlike(&outline(&first));
    assert!(
        moved < 0.001,
        "the camera moved; see {:?}",
        tuned.keep("after the slider")
    );

    desktop.drag(SKY, ivec2(-200, 0));
    desktop.wait_for("orbit", |screen| {
        outline(screen).share_unlike(&outline(&tuned)) > 0.01
    });
}
