//! What the examples share with each other, and with the tests and benchmarks.
#![allow(dead_code, reason = "each program uses a part")]

pub mod headless;
pub mod model;
pub mod picture;
pub mod scene;

/// An error here is a message for the person who ran the program.
pub type Fallible<T = ()> = Result<T, String>;

/// A built-in look, or a message that lists them.
pub fn look_named(name: &str) -> Fallible<bevy_stylize::Look> {
    bevy_stylize::Look::named(name).ok_or_else(|| {
        let names: Vec<_> = bevy_stylize::Look::names().collect();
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
