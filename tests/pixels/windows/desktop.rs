//! An example's real window, under Xvfb.

use std::{
    fs::File,
    io::{BufRead, BufReader},
    os::unix::fs::FileExt,
    process::{Child, Command, Stdio},
    thread::sleep,
    time::{Duration, Instant},
};

use tempfile::TempDir;

use crate::harness::{programs::example, *};

pub const SCREEN: UVec2 = uvec2(1280, 720);
pub const SMALL: UVec2 = uvec2(384, 216);

const PATIENCE: Duration = Duration::from_secs(240);

/// Input takes this many to show: one that is on its way, one for egui, and one for the renderer.
/// On a busy machine, each can take seconds.
const FRAMES_TO_SETTLE: u32 = 4;

/// A child process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desktop {
    program: Running,
    _server: Running,
    display: String,
    /// Also the program's working directory.
    pub folder: TempDir,
}

impl Desktop {
    pub fn start(name: &str, arguments: &[&str]) -> Self {
        let mut program = example(name);
        program.args(arguments);
        Self::run(program)
    }

    pub fn run(mut program: Command) -> Self {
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
        program
            .current_dir(&folder)
            .env("DISPLAY", &display)
            .env("WGPU_ADAPTER_NAME", "llvmpipe");
        let program = Running(program.spawn().unwrap());
        Self {
            program,
            _server: server,
            display,
            folder,
        }
    }

    #[track_caller]
    pub fn xdotool(&self, arguments: &str) -> String {
        let output = Command::new("xdotool")
            .args(arguments.split(' '))
            .env("DISPLAY", &self.display)
            .output();
        let output = output.expect("this test needs xdotool");
        assert!(output.status.success(), "xdotool {arguments}");
        String::from_utf8_lossy(&output.stdout).trim().into()
    }

    /// Waits for the first picture, and gives its window the keyboard.
    pub fn focus(&mut self) {
        self.until("first picture", |screen| screen.center() != Vec3::ZERO);
        self.xdotool("search --name bevy_stylize windowfocus");
    }

    /// Smaller frames are quicker.
    pub fn shrink(&self) {
        self.xdotool(&format!(
            "search --name bevy_stylize windowsize {} {}",
            SMALL.x, SMALL.y
        ));
    }

    pub fn title(&self) -> String {
        self.xdotool("search --name bevy_stylize getwindowname")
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

    /// Waits until the program has shown a frame, by scribbling on the screen until that is painted over.
    #[track_caller]
    fn next_frame(&mut self) {
        const SCRIBBLE: [u8; 4] = [1, 254, 2, 0];
        let path = self.folder.path().join("Xvfb_screen0");
        let screen = File::options().read(true).write(true).open(path).unwrap();
        let corner = screen.metadata().unwrap().len() - u64::from(SCREEN.element_product()) * 4;
        screen.write_all_at(&SCRIBBLE, corner).unwrap();
        let (start, mut now) = (Instant::now(), SCRIBBLE);
        while now == SCRIBBLE {
            assert_eq!(
                self.program.0.try_wait().unwrap(),
                None,
                "the program ended"
            );
            assert!(start.elapsed() < PATIENCE, "the program shows no frame");
            sleep(Duration::from_millis(20));
            screen.read_exact_at(&mut now, corner).unwrap();
        }
    }

    /// The first screen that passes `is_wanted`.
    #[track_caller]
    pub fn until(&mut self, what: &str, is_wanted: impl Fn(&Picture) -> bool) -> Picture {
        self.watch(what, false, is_wanted)
    }

    /// The screen, once it passes `is_wanted` and has been still for some frames.
    #[track_caller]
    pub fn settled(&mut self, what: &str, is_wanted: impl Fn(&Picture) -> bool) -> Picture {
        self.watch(what, true, is_wanted)
    }

    #[track_caller]
    fn watch(
        &mut self,
        what: &str,
        must_be_still: bool,
        is_wanted: impl Fn(&Picture) -> bool,
    ) -> Picture {
        let start = Instant::now();
        let (mut last, mut changed) = (self.screen(), start);
        let mut still_frames = 0;
        // Shaders compile for some time in which nothing moves.
        let is_still =
            |frames, since: Instant| frames >= FRAMES_TO_SETTLE && since.elapsed().as_secs() >= 2;
        while must_be_still && !is_still(still_frames, changed) || !is_wanted(&last) {
            assert_eq!(
                self.program.0.try_wait().unwrap(),
                None,
                "the program ended"
            );
            assert!(
                start.elapsed() < PATIENCE,
                "no {what}; see {:?}",
                last.keep(what)
            );
            match must_be_still {
                true => self.next_frame(),
                false => sleep(Duration::from_millis(200)),
            }
            still_frames += 1;
            let now = self.screen();
            // The panel's frame time never stands still.
            let beside_panel = |screen: &Picture| screen.crop(uvec2(150, 0), SCREEN).0;
            if beside_panel(&now) != beside_panel(&last) {
                (still_frames, changed) = (0, Instant::now());
            }
            last = now;
        }
        last
    }

    pub fn click(&mut self, place: IVec2) {
        self.settled("still picture", |_| true);
        self.xdotool(&format!("mousemove {} {}", place.x, place.y));
        self.settled("still picture", |_| true);
        // If a slow frame came between the press and the release, egui would take them for a long press.
        self.signal("STOP");
        self.xdotool("click 1");
        self.signal("CONT");
    }

    fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.program.0.id());
        let status = Command::new("sh").args(["-c", &kill]).status();
        assert!(status.unwrap().success(), "{kill}");
    }

    /// Each step gets frames of its own.
    pub fn drag(&mut self, from: IVec2, by: IVec2) {
        self.xdotool(&format!("mousemove {} {}", from.x, from.y));
        for step in [
            "mousedown 1",
            &format!("mousemove_relative -- {} {}", by.x, by.y),
            "mouseup 1",
        ] {
            self.settled("still picture", |_| true);
            self.xdotool(step);
        }
    }
}
