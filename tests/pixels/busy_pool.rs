//! A switch under Bevy's own background compilation, while a game's jobs keep its threads busy.

use bevy::{core_pipeline::tonemapping::Tonemapping, tasks::AsyncComputeTaskPool};

use crate::{
    common::headless::Headless,
    harness::{programs::passes_alone, *},
    shading::{CLAY, SUN},
};

/// They never end, so a frame that waited for them would not either.
pub fn queue_endless_jobs() {
    for _ in 0..256 {
        let job = async {
            loop {
                std::thread::park();
            }
        };
        AsyncComputeTaskPool::get().spawn::<()>(job).detach();
    }
}

fn stage(studio: &mut Studio) -> Entity {
    studio.style(Tonemapping::TonyMcMapface);
    studio.light_with_shadows(SUN);
    let [styled, plain] = [-0.6, 0.6].map(|x| {
        let ball = studio.add_plain(Sphere::new(0.45), CLAY);
        studio.set(ball, Transform::from_xyz(x, 0.0, 0.0));
        ball
    });
    studio.set(plain, Unstyled);
    studio.shoot();
    styled
}

#[test]
fn the_next_frame_shows_all_of_a_look_and_of_a_first_highlight() {
    if passes_alone("the_next_frame_shows_all_of_a_look_and_of_a_first_highlight") {
        return;
    }
    let outlined = Toon {
        outline: Some(default()),
        ..default()
    };
    let looks = [
        Look::comic(),
        Look::pencil(),
        Look::toon().with(Shading::from(outlined)),
        Look::standard(),
    ];
    let mut calm = Studio::new();
    let ball = stage(&mut calm);
    calm.set(ball, Highlight::default());
    let highlighted = calm.shoot();
    let expected = looks.clone().map(|look| {
        calm.style(Stylize(look));
        calm.shoot()
    });

    let mut busy = Studio::around(
        Headless::compiling_in_background().unwrap(),
        UVec2::splat(96),
    );
    let ball = stage(&mut busy);
    queue_endless_jobs();
    busy.set(ball, Highlight::default());
    busy.next_frame().assert_same("the highlight", &highlighted);
    for (index, (look, expected)) in looks.into_iter().zip(expected).enumerate() {
        busy.style(Stylize(look));
        for frame in 0..3 {
            let name = format!("frame {frame} of look {index}");
            busy.next_frame().assert_same(&name, &expected);
        }
    }
    assert!(busy.app.pipelines().waiting_pipelines().count() > 10);
    // The pool's threads cannot be joined.
    std::mem::forget(busy);
}
