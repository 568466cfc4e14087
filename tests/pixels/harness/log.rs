//! Collects the warnings and errors that each test's thread logs, and its waits for the compiler.

use std::{
    cell::RefCell,
    fmt::Debug,
    sync::{Mutex, Once},
};

use bevy::log::{
    Level,
    tracing::{Event, Subscriber, field::Field, level_filters::LevelFilter},
    tracing_subscriber::{Layer, filter::Targets, layer::Context, prelude::*, registry},
};
use bevy::{asset::AssetId, shader::Shader};

thread_local! {
    static LINES: RefCell<Vec<Line>> = const { RefCell::new(Vec::new()) };
}

/// Assets load on threads that all tests share.
static LOADER_WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());

const MERGED: &str = "bevy_stylize::post::stack::merged_shaders";

struct Line {
    level: Level,
    target: String,
    text: String,
}

struct Collect;

impl<S: Subscriber> Layer<S> for Collect {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let mut text = String::new();
        event.record(&mut |_: &Field, value: &dyn Debug| text += &format!("{value:?}"));
        let (level, target) = (*event.metadata().level(), event.metadata().target().into());
        if level != Level::DEBUG {
            eprintln!("{level} {target}: {text}");
        }
        if ["bevy_stylize::obj", "bevy_stylize::vrm"]
            .iter()
            .any(|it| event.metadata().target().starts_with(it))
        {
            LOADER_WARNINGS.lock().unwrap().push(text.clone());
        }
        LINES.with_borrow_mut(|lines| {
            lines.push(Line {
                level,
                target,
                text,
            })
        });
    }
}

pub fn start() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        let wanted = (Targets::new().with_default(LevelFilter::WARN))
            .with_target("bevy_stylize::render::compiling", LevelFilter::DEBUG)
            .with_target(MERGED, LevelFilter::DEBUG);
        registry().with(Collect.with_filter(wanted)).init()
    });
    LINES.take();
}

/// For a test that sets up a second studio, and still needs what the first has logged.
pub fn keeping<T>(set_up: impl FnOnce() -> T) -> T {
    let earlier = LINES.take();
    let made = set_up();
    LINES.with_borrow_mut(|lines| drop(lines.splice(..0, earlier)));
    made
}

/// Bevy's own warnings, such as the one about a software adapter, are left out.
pub fn warnings() -> Vec<String> {
    select(|line| line.level == Level::WARN && line.target.starts_with("bevy_stylize"))
}

/// Takes the lines that tell which pipelines a frame has waited for.
pub fn take_waits() -> Vec<String> {
    LINES.with_borrow_mut(|lines| {
        let waits = lines.extract_if(.., |line| {
            line.level == Level::DEBUG && line.target != MERGED
        });
        waits.map(|line| line.text).collect()
    })
}

/// The shaders that were written for merged passes, which are no assets.
pub fn merged_shaders() -> Vec<(AssetId<Shader>, Shader)> {
    let shaders = select(|line| line.target == MERGED)
        .into_iter()
        .map(|text| {
            let (title, source) = text.split_once('\n').unwrap();
            let uuid = title.rsplit(' ').next().unwrap().parse().unwrap();
            let shader = Shader::from_wgsl(source.to_owned(), format!("bevy_stylize {title}"));
            (AssetId::Uuid { uuid }, shader)
        });
    shaders.collect()
}

/// Takes the loaders' warnings that begin with `folder`.
pub fn take_loader_warnings(folder: &str) -> Vec<String> {
    LOADER_WARNINGS
        .lock()
        .unwrap()
        .extract_if(.., |warning| warning.starts_with(folder))
        .collect()
}

/// The Vulkan loader reports each driver that finds no hardware as an error, which is left out.
/// What the validation layer reports is not, but for the empty viewports that Bevy's own passes
/// set. There the next line, which names the pass, decides.
pub fn errors() -> Vec<String> {
    let is_ours = |text: &str| match text.split_once("command buffers: ") {
        Some((_, pass)) => !pass.starts_with("main_") && !pass.contains("prepass"),
        None if text.contains("VALIDATION [") => !text.contains("VUID-VkViewport-width-01770"),
        None => !text.contains("wgpu_hal"),
    };
    select(|line| line.level == Level::ERROR && is_ours(&line.text))
}

fn select(is_wanted: impl Fn(&Line) -> bool) -> Vec<String> {
    LINES.with_borrow(|lines| {
        lines
            .iter()
            .filter(|line| is_wanted(line))
            .map(|line| line.text.clone())
            .collect()
    })
}
