//! The program that `scripts/test-web` runs twice: natively, for the right pictures, and in the
//! browser.

#[cfg(target_arch = "wasm32")]
mod browser;
mod cases;
#[path = "../../examples/common/mod.rs"]
mod common;

#[cfg(target_arch = "wasm32")]
use browser::main;

/// Writes each case to `webgl2` and `webgpu` in the folder that it is given. Further arguments keep
/// only the cases whose names hold one of them.
#[cfg(not(target_arch = "wasm32"))]
fn main() -> std::process::ExitCode {
    use bevy::{post_process::auto_exposure::AutoExposurePlugin, prelude::*};
    use common::{headless::Headless, picture};

    let draw = || {
        let folder = std::env::args_os().nth(1).ok_or("name a folder")?;
        let folder = std::path::Path::new(&folder);
        let mut app =
            Headless::new(|app| _ = app.add_plugins((AutoExposurePlugin, cases::plugin)))?;
        app.cluster_lights_on_cpu();
        let target = app.target(cases::SIZE)?;
        let parts = Vec::from_iter(std::env::args().skip(2));
        let mut cases = cases::all(app.world_mut());
        // The browser compares these with each other.
        cases.retain(|case| !case.name.starts_with("pair-"));
        cases.retain(|case| parts.is_empty() || parts.iter().any(|it| case.name.contains(it)));
        for case in cases {
            let mut shoot = |msaa| {
                case.stage(app.world_mut(), target.clone().into(), msaa);
                if msaa == Msaa::Off {
                    case.add_fxaa(app.world_mut());
                }
                app.settle()?;
                app.read(&target)
            };
            let smooth = shoot(Msaa::Sample4)?;
            let fallback = match case.reads_depth() {
                true => shoot(Msaa::Off)?,
                false => smooth.clone(),
            };
            picture::save(smooth, &folder.join(format!("webgpu/{}.png", case.name)))?;
            if case.is_the_same_on_webgl2() {
                picture::save(fallback, &folder.join(format!("webgl2/{}.png", case.name)))?;
            }
        }
        Ok(())
    };
    common::exit_code(draw())
}
