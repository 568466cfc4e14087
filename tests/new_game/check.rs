//! What `scripts/check-package` adds to the README's snippet: a ball to look at, and a verdict on
//! the window's pixels.

use bevy::{
    prelude::*,
    render::view::screenshot::{Screenshot, ScreenshotCaptured},
};

const PATIENCE_SECONDS: f32 = 120.0;

pub fn plugin(app: &mut App) {
    app.insert_resource(ClearColor(Color::WHITE))
        .add_systems(Startup, (spawn_ball, take_picture));
}

fn spawn_ball(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn(DirectionalLight::default());
    commands.spawn((
        Mesh3d(meshes.add(Sphere::new(1.0))),
        MeshMaterial3d(materials.add(Color::srgb(1.0, 0.6, 0.2))),
        Transform::from_xyz(0.0, 0.0, -5.0),
    ));
}

fn take_picture(mut commands: Commands) {
    commands.spawn(Screenshot::primary_window()).observe(judge);
}

/// Across the middle, a comic has paper, a line of ink, flat orange, ink and paper. Bevy's own
/// shading has no ink, and darkens towards the rim.
fn is_a_comic(picture: &Image) -> bool {
    let row =
        (0..picture.width()).filter_map(|x| picture.get_color_at(x, picture.height() / 2).ok());
    let mut runs: Vec<_> = (row.map(Srgba::from))
        .filter_map(|color| match (color.red, color.blue) {
            (..0.25, ..0.25) => Some("ink"),
            (0.75.., ..0.4) => Some("orange"),
            (0.9.., 0.9..) => Some("paper"),
            _ => None,
        })
        .collect();
    runs.dedup();
    runs == ["paper", "ink", "orange", "ink", "paper"]
}

fn judge(shot: On<ScreenshotCaptured>, time: Res<Time<Real>>, mut commands: Commands) {
    if is_a_comic(&shot.image) {
        println!("The frame is styled.");
        commands.write_message(AppExit::Success);
    } else if time.elapsed_secs() < PATIENCE_SECONDS {
        // Shaders may still be compiling.
        commands.run_system_cached(take_picture);
    } else {
        eprintln!("The frame never showed an inked ball.");
        commands.write_message(AppExit::error());
    }
}
