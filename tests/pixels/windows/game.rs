use super::desktop::Desktop;
use crate::harness::*;

fn score(screen: &Picture) -> Picture {
    screen.crop(uvec2(14, 14), uvec2(140, 38))
}

fn count(screen: &Picture, is_it: impl Fn(Vec3) -> bool) -> usize {
    screen.points().filter(|&p| is_it(screen.at(p))).count()
}

#[test]
fn the_nearest_star_is_outlined_and_collected_and_the_hud_stays_sharp() {
    let mut desktop = Desktop::start("game", &[]);
    desktop.focus();
    let is_highlight = |color: Vec3| color.abs_diff_eq(vec3(1.0, 0.2, 0.7), 0.02);
    let first = desktop.until("outlined star", |screen| count(screen, is_highlight) > 200);

    desktop.xdotool("key l");
    let printed = desktop.until("another look", |screen| screen.share_unlike(&first) > 0.7);
    score(&printed).assert_same("score", &score(&first));

    desktop.xdotool("keydown a");
    desktop.until("new score", |screen| {
        score(screen).share_unlike(&score(&first)) > 0.005
    });
}
