//! Counts what a frame asks of the GPU, from wgpu's own log of its calls.

use std::{
    collections::HashMap,
    sync::{LazyLock, Mutex, MutexGuard, PoisonError},
};

use log::{LevelFilter, Log, Metadata, Record};

use super::{Fallible, headless::Headless};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    pub passes: usize,
    pub draws: usize,
    /// Buffers, bind groups and textures.
    pub created: usize,
}

#[derive(Default)]
struct Counts {
    frame: Frame,
    /// The bytes of each texture that exists, by its id.
    textures: HashMap<String, u64>,
}

/// It is the process's logger, so there is one, and it counts the calls of every app.
pub struct Tally(Mutex<Counts>);

impl Tally {
    pub fn start() -> Fallible<&'static Self> {
        static TALLY: LazyLock<Fallible<&Tally>> = LazyLock::new(|| {
            let tally = Box::leak(Box::new(Tally(Mutex::default())));
            log::set_logger(tally).map_err(|error| error.to_string())?;
            Ok(tally)
        });
        log::set_max_level(LevelFilter::Trace);
        TALLY.clone()
    }

    /// Formatting the log would show in the time of a frame.
    pub fn stop(&self) {
        log::set_max_level(LevelFilter::Off);
    }

    pub fn frame(&self, app: &mut Headless) -> Fallible<Frame> {
        self.counts().frame = Frame::default();
        app.frame()?;
        Ok(self.counts().frame)
    }

    pub fn texture_bytes(&self) -> u64 {
        self.counts().textures.values().sum()
    }

    fn counts(&self) -> MutexGuard<'_, Counts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Log for Tally {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("wgpu_core")
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let (line, counts) = (record.args().to_string(), &mut *self.counts());
        let is = |calls: &[&str]| usize::from(calls.iter().any(|call| line.starts_with(call)));
        counts.frame.passes += is(&["Begin encoding render pass", "Begin encoding compute pass"]);
        counts.frame.draws += is(&["RenderPass::draw", "RenderPass::multi_draw"]);
        counts.frame.created += is(&[
            "Device::create_buffer",
            "Device::create_bind_group ",
            "Device::create_texture(",
        ]);
        if let Some((descriptor, id)) = line
            .strip_prefix("Device::create_texture(")
            .and_then(|it| it.split_once(" -> "))
        {
            counts
                .textures
                .insert(id.into(), bytes_of(descriptor).unwrap_or(0));
        } else if let Some(id) = line.strip_prefix("Texture::drop ") {
            counts.textures.remove(id);
        }
    }

    fn flush(&self) {}
}

fn bytes_of(descriptor: &str) -> Option<u64> {
    let field = |name: &str| {
        descriptor
            .split_once(&format!(" {name}: "))?
            .1
            .split([',', ' '])
            .next()
    };
    let size = descriptor.split_once("size: (")?.1.split_once(')')?.0;
    let factors = size.split(", ").chain(field("sample_count"));
    let texels: u64 = factors
        .map(|it| it.parse::<u64>().ok())
        .product::<Option<_>>()?;
    // A format's name holds its channels and their bits, as in `Rg16Uint`.
    let format = field("format")?;
    let (channels, rest) = format.split_at(format.find(|it: char| it.is_ascii_digit())?);
    let bits = match (
        channels,
        rest.split(|it: char| !it.is_ascii_digit())
            .next()?
            .parse::<u64>()
            .ok()?,
    ) {
        (_, 9..=11 | 24) => 32,
        ("Depth", bits) => bits,
        (_, bits) => bits * channels.len() as u64,
    };
    let with_mips = if field("mip_level_count")? == "1" {
        3
    } else {
        4
    };
    Some(texels * bits / 8 * with_mips / 3)
}
