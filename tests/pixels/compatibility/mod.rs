//! Every technique on every kind of camera. `docs/compatibility.md` states what this shows.

mod rig;
mod techniques;

use self::rig::{Feature, Feature::*, Rig};
use crate::harness::programs::passes_under_webgl2_limits;

macro_rules! cameras {
    ($($name:ident: $features:expr;)*) => {
        const CAMERAS: &[&[Feature]] = &[$(&$features),*];

        $(#[test]
        fn $name() {
            check(stringify!($name), &$features);
        })*
    };
}

// All of them draw to a texture, and have no MSAA unless it is named.
cameras! {
    plain_camera: [];
    msaa_in_split_screen: [Msaa4, HdrBloom, Fog, SplitScreen, ScaleFactor2];
    msaa_on_webgl2: [Msaa4, Fog, Orthographic, Resized, WebGl2];
    taa_with_ssao: [Taa, HdrBloom, Ssao, Fog, Orthographic, Resized];
    taa_on_webgl2: [Taa, Deferred, ScaleFactor2, WebGl2];
    fxaa_with_ssao: [Fxaa, Ssao, Deferred, Orthographic, ScaleFactor2, Resized];
    fxaa_on_webgl2: [Fxaa, HdrBloom, Deferred, Fog, SplitScreen, Resized, WebGl2];
    smaa_with_ssao: [Smaa, HdrBloom, Ssao, Deferred, Fog, Resized];
    smaa_on_webgl2: [Smaa, Orthographic, SplitScreen, ScaleFactor2, WebGl2];
}

fn check(name: &'static str, features: &'static [Feature]) {
    if features.contains(&WebGl2) && passes_under_webgl2_limits(name) {
        return;
    }
    let mut rig = Rig::new(name, features);
    for family in techniques::FAMILIES {
        family(&mut rig);
        rig.clear();
    }
    assert!(rig.faults.is_empty(), "{}", rig.faults.join("\n"));
    assert_eq!(rig.studio.warnings(), [""; 0]);
}

#[test]
fn the_cameras_cover_every_pair_of_features_that_bevy_allows() {
    let anti_aliasing = [Msaa4, Taa, Fxaa, Smaa];
    // Bevy refuses the first three, and draws the last two wrongly even with no plugin.
    let refused = [
        (Msaa4, Ssao),
        (Msaa4, Deferred),
        (Ssao, WebGl2),
        (Taa, SplitScreen),
        (Ssao, SplitScreen),
    ];
    for (index, &first) in Feature::ALL.iter().enumerate() {
        for &second in &Feature::ALL[index + 1..] {
            let are_rivals = anti_aliasing.contains(&first) && anti_aliasing.contains(&second);
            let is_covered =
                (CAMERAS.iter()).any(|camera| camera.contains(&first) && camera.contains(&second));
            assert_eq!(
                is_covered,
                !are_rivals && !refused.contains(&(first, second)),
                "{first:?} with {second:?}"
            );
        }
    }
}
