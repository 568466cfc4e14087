//! Bevy UI, which is drawn after the effects and so stays sharp.

use bevy::prelude::*;
use bevy_stylize::prelude::*;

use crate::player::Player;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn).add_systems(Update, update);
}

#[derive(Component)]
enum Line {
    Score,
    Keys,
}

fn spawn(mut commands: Commands) {
    for (line, size, top, bottom) in [
        (Line::Score, 26.0, px(12), auto()),
        (Line::Keys, 15.0, auto(), px(12)),
    ] {
        commands.spawn((
            line,
            Text::default(),
            TextFont::from_font_size(size),
            Node {
                position_type: PositionType::Absolute,
                left: px(12),
                top,
                bottom,
                padding: UiRect::axes(px(12), px(6)),
                ..default()
            },
            BackgroundColor(Color::srgb(0.1, 0.14, 0.24)),
        ));
    }
}

fn update(mut lines: Query<(&mut Text, &Line)>, player: Single<&Player>, look: Single<&Stylize>) {
    for (mut text, line) in &mut lines {
        text.set_if_neq(Text(match line {
            Line::Score => format!("Stars: {}", player.stars),
            Line::Keys => format!(
                "WASD walk   H crisp hero   N night   L look: {}",
                look.name().unwrap_or_default()
            ),
        }));
    }
}
