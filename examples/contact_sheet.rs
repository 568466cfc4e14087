//! Draws a stage in every look, on one labelled sheet, with no window.

mod common;

use std::{path::PathBuf, process::ExitCode};

use bevy::prelude::*;
use bevy_stylize::prelude::*;
use clap::Parser;

use common::{
    Fallible,
    booth::{self, Booth},
    picture,
    scenery::Scenery,
};

const TILE: UVec2 = UVec2::new(640, 360);
const COLUMNS: u32 = 4;

/// Draws every look on one sheet, and prints its path.
#[derive(Parser)]
#[command(name = "contact_sheet")]
struct Options {
    /// Where to write the sheet
    #[arg(long, value_name = "FILE.png", default_value = "contact-sheet.png")]
    out: PathBuf,
    /// What to draw
    #[arg(long, value_enum, default_value_t)]
    stage: Scenery,
}

fn main() -> ExitCode {
    common::exit_code(draw_sheet(&Options::parse()))
}

fn draw_sheet(Options { out, stage }: &Options) -> Fallible {
    let mut booth = Booth::showing(*stage, |_| ())?;
    let tiles =
        Look::names().map(|name| booth.shoot(Look::named(name).unwrap_or_default(), name, TILE));
    picture::save(
        booth::sheet(&tiles.collect::<Fallible<Vec<_>>>()?, COLUMNS),
        out,
    )?;
    println!(
        "{}",
        std::path::absolute(out).as_deref().unwrap_or(out).display()
    );
    Ok(())
}
