use super::desktop::Desktop;
use crate::harness::*;

fn count(screen: &Picture, color: Vec3) -> usize {
    (screen
        .points()
        .filter(|&p| screen.at(p).abs_diff_eq(color, 0.01)))
    .count()
}

#[test]
fn a_tower_is_white_while_hovered_and_gold_once_clicked() {
    let (white, gold) = (Vec3::ONE, vec3(1.0, 0.843, 0.0));
    let mut desktop = Desktop::start("selection", &[]);
    desktop.until("towers", |screen| screen.center() != Vec3::ZERO);
    desktop.xdotool("mousemove 5 5");
    desktop.until("plain towers", |screen| {
        count(screen, white) + count(screen, gold) == 0
    });

    // The middle tower is 300 pixels tall, and its line 4 wide.
    desktop.xdotool("mousemove 640 360");
    desktop.until("hovered tower", |screen| count(screen, white) > 2000);
    desktop.xdotool("click 1");
    desktop.until("selected tower", |screen| count(screen, gold) > 2000);
    desktop.xdotool("mousemove 5 5");
    let left = desktop.settled("still picture", |screen| count(screen, white) == 0);
    assert!(count(&left, gold) > 2000);
}
