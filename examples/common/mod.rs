//! What the examples share with each other, and with the tests and benchmarks.
#![allow(dead_code, reason = "each program uses a part")]

#[cfg(target_arch = "wasm32")]
pub mod address;
#[cfg(not(target_arch = "wasm32"))]
pub mod booth;
pub mod diorama;
pub mod figure;
#[cfg(not(target_arch = "wasm32"))]
pub mod headless;
pub mod link;
pub mod model;
pub mod picture;
pub mod scenery;
#[cfg(feature = "software")]
pub mod software;
#[cfg(not(target_arch = "wasm32"))]
pub mod tally;
pub mod vault;

use bevy::prelude::*;
use bevy_stylize::Look;

/// An error here is a message for the person who ran the program.
pub type Fallible<T = ()> = Result<T, String>;

/// A window, or in a browser a canvas that fills the page.
pub fn window(title: &str) -> WindowPlugin {
    let window = Window {
        title: title.into(),
        fit_canvas_to_parent: true,
        ..default()
    };
    WindowPlugin {
        primary_window: Some(window),
        ..default()
    }
}

/// Whether a `--look` names a file, and not a built-in look.
pub fn is_look_file(name: &str) -> bool {
    name.contains(['.', '/', '\\'])
}

/// A built-in look or a look file.
pub fn find_look(name: &str, assets: &AssetServer) -> Fallible<Look> {
    if is_look_file(name) {
        return Look::load(name, assets).map_err(|error| error.to_string());
    }
    built_in_look(name)
}

/// The error for an unknown name lists the looks.
pub fn built_in_look(name: &str) -> Fallible<Look> {
    Look::named(name).ok_or_else(|| {
        let names: Vec<_> = Look::names().collect();
        format!("unknown look `{name}`; the looks are {}", names.join(", "))
    })
}

/// Prints the error, if there is one.
pub fn exit_code(result: Fallible) -> std::process::ExitCode {
    match result {
        Ok(()) => std::process::ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            std::process::ExitCode::FAILURE
        }
    }
}
