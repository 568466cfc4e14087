//! Generates the WGSL of a merged pass: a few lines that import each step's function and call them in turn.

use core::{fmt::Write, marker::PhantomData};

use bevy::{asset::uuid::Uuid, platform::collections::HashMap, prelude::*};

use super::plan::Pass;
use crate::render::compiling::Compiler;

const FIRST_UUID: u128 = 0x5b1c_7e0a_93d4_4f62_8a57_c3e1_0000_0000;

/// A shader and one of its functions for each step, and whether the last writes the camera's texture.
type Steps = (Vec<(AssetId<Shader>, &'static str)>, bool);

#[derive(Resource, Default)]
pub(super) struct MergedShaders {
    known: HashMap<Steps, Uuid>,
    unwritten: Vec<Steps>,
}

impl MergedShaders {
    /// Returns the merged shader for `pass`. Its entry point is `fragment`.
    pub fn get(&mut self, pass: &Pass, compiler: &mut Compiler) -> Handle<Shader> {
        let steps = pass.steps.iter().map(|it| (it.shader.id(), it.entry_point));
        let new = Uuid::from_u128(FIRST_UUID + self.known.len() as u128);
        let steps = (steps.collect(), pass.output.is_cameras());
        let uuid = *self.known.entry(steps).or_insert_with_key(|steps| {
            self.unwritten.push(steps.clone());
            new
        });
        self.write(compiler);
        Handle::Uuid(uuid, PhantomData)
    }

    /// Generates each pending shader whose steps' shaders have all loaded.
    pub fn write(&mut self, compiler: &mut Compiler) {
        self.unwritten.retain(|steps| {
            let (uuid, Some(source)) = (self.known[steps], calls(steps, compiler)) else {
                return true;
            };
            debug!("merged shader {uuid}\n{source}");
            let shader = Shader::from_wgsl(source, format!("bevy_stylize/merged/{uuid}"));
            compiler.cache.set_shader(uuid.into(), shader.clone());
            compiler.sync_pipelines.set_shader(uuid.into(), shader);
            false
        });
    }
}

fn calls((steps, is_to_camera): &Steps, compiler: &Compiler) -> Option<String> {
    let (mut imports, mut body, mut position) = (String::new(), String::new(), "given");
    for (place, &(shader, function)) in steps.iter().enumerate() {
        let module = compiler
            .sync_pipelines
            .shader(shader)?
            .import_path
            .module_name();
        _ = writeln!(imports, "#import {module}::{function} as step_{place}");
        let arguments = match place {
            0 => "position",
            1 if steps[0].1 == "load" => "color, position.xy",
            // Quantise as an 8-bit render target would have, so that merging changes no pixel.
            _ => "round(saturate(color) * 255.0) / 255.0, position.xy",
        };
        _ = writeln!(body, "    color = step_{place}({arguments});");
        if *is_to_camera && place + 1 == steps.len() {
            _ = writeln!(imports, "#import {module}::in_picture");
            position = "in_picture(given)";
        }
    }
    Some(format!(
        "{imports}
@fragment
fn fragment(@builtin(position) given: vec4<f32>) -> @location(0) vec4<f32> {{
    let position = {position};
    var color: vec4<f32>;
{body}    return color;
}}
"
    ))
}
