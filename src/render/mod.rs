//! Rendering code that shading, lines and effects share: camera needs, the frame graph, background work, WGSL helpers.

pub(crate) mod anchor;
pub(crate) mod backdrop;
pub(crate) mod background;
pub(crate) mod camera_needs;
pub(crate) mod compiling;
pub(crate) mod display;
pub(crate) mod engine;
pub(crate) mod fog;
pub(crate) mod generated;
pub(crate) mod graph;
pub(crate) mod msaa;
pub(crate) mod overlays;
pub(crate) mod resolution;
pub(crate) mod resources;
pub(crate) mod sets;
pub(crate) mod strengths;
pub(crate) mod tonemapping;

use bevy::{
    prelude::*,
    render::RenderApp,
    shader::{ShaderRef, load_shader_library},
};

pub(crate) fn plugin(app: &mut App) {
    load_shader_library!(app, "backdrop.wgsl");
    load_shader_library!(app, "color.wgsl");
    load_shader_library!(app, "depth.wgsl");
    load_shader_library!(app, "display.wgsl");
    load_shader_library!(app, "fog.wgsl");
    load_shader_library!(app, "light.wgsl");
    load_shader_library!(app, "noise.wgsl");
    load_shader_library!(app, "picture.wgsl");
    load_shader_library!(app, "rest.wgsl");
    load_shader_library!(app, "rounding.wgsl");
    load_shader_library!(app, "vertex.wgsl");
    app.add_plugins((
        camera_needs::plugin,
        compiling::plugin,
        engine::plugin,
        graph::plugin,
        msaa::plugin,
        overlays::plugin,
        tonemapping::plugin,
    ));
}

/// False in an app with no render world, such as a server.
pub(crate) fn has_renderer(app: &App) -> bool {
    app.get_sub_app(RenderApp).is_some()
}

/// Loads the shader of the technique `T`. `None` if the app has no renderer, or after logging a setup error.
pub(crate) fn load_shader<T>(app: &App, shader: ShaderRef) -> Option<Handle<Shader>> {
    let problem = match shader {
        _ if !has_renderer(app) => return None,
        _ if !app.world().contains_resource::<camera_needs::CameraNeeds>() => {
            "add NprPlugin, after DefaultPlugins"
        }
        ShaderRef::Handle(handle) => return Some(handle),
        ShaderRef::Path(path) => return Some(app.world().load_asset(path)),
        ShaderRef::Default => "it names no shader",
    };
    error!("{} is not drawn: {problem}", core::any::type_name::<T>());
    None
}
