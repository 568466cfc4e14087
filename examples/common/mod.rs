//! What the examples share with each other, and with the tests and benchmarks.
#![allow(dead_code, reason = "each program uses a part")]

pub mod booth;
pub mod diorama;
pub mod headless;
pub mod model;
pub mod picture;
#[cfg(feature = "software")]
pub mod software;

use bevy_stylize::Look;

/// An error here is a message for the person who ran the program.
pub type Fallible<T = ()> = Result<T, String>;

/// Whether a `--look` names a file, and not a built-in look.
pub fn is_look_file(name: &str) -> bool {
    name.contains(['.', '/', '\\'])
}

/// A built-in look or a look file. The error for an unknown name lists the looks.
pub fn find_look(name: &str, assets: &bevy::asset::AssetServer) -> Fallible<Look> {
    if is_look_file(name) {
        return Look::load(name, assets).map_err(|error| error.to_string());
    }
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
