//! Looks as files, and as Rust.

use std::{fs, path::PathBuf};

use bevy::{asset::AssetLoadFailedEvent, core_pipeline::tonemapping::Tonemapping};
use bevy_stylize::LookFileError;
use tempfile::TempDir;

use crate::{common::headless::Headless, harness::*, looks::server};

pub struct Drawer {
    folder: TempDir,
    pub app: App,
}

impl Drawer {
    pub fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            app: server(),
        }
    }

    pub fn assets(&self) -> &AssetServer {
        self.app.world().resource()
    }

    fn path(&self) -> PathBuf {
        self.folder.path().join("my.look.ron")
    }

    pub fn read(&self, bytes: impl AsRef<[u8]>) -> Result<Look, LookFileError> {
        fs::write(self.path(), bytes).unwrap();
        let types = self.app.world().resource::<AppTypeRegistry>().read();
        Look::load_with(self.path(), self.assets(), &types)
    }

    pub fn write(&self, look: &Look) -> String {
        look.save_over(self.path()).unwrap();
        fs::read_to_string(self.path()).unwrap()
    }
}

/// A look with a value of every type, written as `Look::to_rust` writes it.
fn of_every_type(asset_server: &AssetServer) -> Look {
    include!("../fixtures/copied_look.rs")
}

#[test]
fn copied_rust_compiles_to_the_look_that_it_came_from() {
    let drawer = Drawer::new();
    assert_eq!(
        of_every_type(drawer.assets()).to_rust(),
        include_str!("../fixtures/copied_look.rs").trim_end()
    );
    assert_eq!(Look::standard().to_rust(), "Look::default()");
}

#[test]
fn saving_and_loading_gives_an_equal_look() {
    let drawer = Drawer::new();
    let built_in = Look::names().map(|name| Look::named(name).unwrap());
    for look in built_in.chain([of_every_type(drawer.assets())]) {
        assert_eq!(drawer.read(drawer.write(&look)).unwrap(), look);
    }
}

#[test]
fn a_colour_keeps_its_space_in_a_file() {
    let drawer = Drawer::new();
    for space in "srgb linear hsl hsv hwb lab lch oklab oklch xyz".split(' ') {
        let color = format!("{space}(0.123,0.25,0.5)");
        let look = drawer.read(format!("(background: {color:?})")).unwrap();
        assert!(drawer.write(&look).contains(&color), "{color}");
    }
}

#[test]
fn a_new_file_holds_only_what_differs_from_the_defaults() {
    let look = Look {
        tonemapping: Some(Tonemapping::None),
        ..Look::anime().with(Paper::default())
    };
    let expected = r##"(
    version: 2,
    shading: Toon((bands: 2, shade: "#a49cd8", lit: "#fffcf4", shift: 0.25, softness: 0.02)),
    edges: (
        style: (color: "#2c1a2c", width: 1.6, clearance: 3.0),
        normal_threshold: 60.0,
        wires: true,
        blended: true,
    ),
    paper: (),
    tonemapping: Some(None),
)
"##;
    assert_eq!(Drawer::new().write(&look), expected);
}

#[test]
fn saving_over_a_file_changes_only_what_has_changed() {
    let before = r##"// Dusk (for the dream), draft: 3
(
  version: 2,
  shading: Some(Toon((bands: 2, shift: 0.5, shade: "#FFF"))),
  kuwahara: (radius: 9),
  // Keep it thin.
  edges: (style: (width: 1)),
  pixelate: (
    palette: [
      "#000000", // night
      "#ff0000", // fire
    ],
    size: 3 // small (really), or else
  ),
)
"##;
    let after = r##"// Dusk (for the dream), draft: 3
(
  version: 2,
  shading: Some(Toon((bands: 4, shade: "#FFF", softness: 0.25))),
  // Keep it thin.
  edges: (style: (width: 2.0)),
  pixelate: (
    palette: [
      "#0000ff", // night
      "#ff0000", // fire
      "#00ff00",
    ],
    size: 3, // small (really), or else
    dither: 0.5,
  ),
  paper: (texture: "linen.png"),
)
"##;
    let drawer = Drawer::new();
    for ending in ["\n", "\r\n"] {
        let mut look = drawer.read(before.replace('\n', ending)).unwrap();
        assert_eq!(drawer.write(&look), before.replace('\n', ending));
        for (path, value) in [
            ("shading.bands", "4"),
            ("shading.shift", "0"),
            ("shading.softness", "0.25"),
            ("kuwahara", "off"),
            ("edges.style.width", "2"),
            ("pixelate.palette", "0000ff, ff0000, 00ff00"),
            ("pixelate.dither", "0.5"),
            ("paper.texture", "linen.png"),
        ] {
            look.set(path, value, drawer.assets()).unwrap();
        }
        assert_eq!(drawer.write(&look), after.replace('\n', ending));
    }
}

#[test]
fn comments_stay_beside_tweaks_and_in_lists() {
    let text = r##"(
    version: 2,
    material_tweaks: {
        // Warmer.
        "Hero\'s skin": {"shading.bands": "2"},
    },
    pixelate: (palette: ["#000000", "#ff0000" /* fire */,]),
)"##;
    let drawer = Drawer::new();
    drawer.read(text).unwrap();
    let shorter = text.replace(r##""#ff0000" /* fire */,"##, "");
    let edited = shorter.replace(r#""2""#, r#""4""#);
    let look = Drawer::new().read(&edited).unwrap();
    assert_eq!(drawer.write(&look), edited);
}

#[test]
fn any_look_saved_over_any_file_reads_as_that_look() {
    let (drawer, mut rng) = (Drawer::new(), fastrand::Rng::with_seed(7));
    let names = Vec::from_iter(Look::names());
    for _ in 0..120 {
        let [old, new] = [(); 2].map(|()| rng.choice(&names).unwrap());
        let folder = rng
            .choice(["assets/looks", "tests/fixtures/looks-v1"])
            .unwrap();
        let file = format!("{}/{folder}/{old}.look.ron", env!("CARGO_MANIFEST_DIR"));
        let text = fs::read_to_string(file).unwrap_or(CLEAN.into());
        let text = format!("// Mine )\n{text}").replace("\n)", " // The end: ), ]\n)");
        let mut look = drawer.read(&text).unwrap();
        if rng.bool() {
            look = Look::named(new).unwrap();
        }
        for _ in 0..rng.u32(..8) {
            let (path, _) = rng.choice(look.parameters()).unwrap();
            let values = ["on", "off", "2", "0.5", "123456", "toon", "ff0000, 00ff00"];
            _ = look.set(&path, rng.choice(values).unwrap(), drawer.assets());
        }
        let saved = drawer.write(&look);
        assert_eq!(drawer.read(&saved).unwrap(), look, "{text}\n{saved}");
        assert!(
            saved.starts_with("// Mine )\n") && saved.contains("// The end: ), ]"),
            "{saved}"
        );
    }
}

const CLEAN: &str = r##"// Café
(
    version: 1,
    shading: Toon((bands: 2, /* two will do */ rim: (color: "#ff0000"))),
    edges: Some(()), // at their defaults
    tonemapping: Some(None),
)"##;

#[test]
fn omitted_fields_are_defaults_in_any_encoding_and_with_any_line_ending() {
    let drawer = Drawer::new();
    let rim = ToonRim {
        color: Color::srgb(1.0, 0.0, 0.0),
        ..default()
    };
    let expected = Look {
        shading: Some(
            Toon {
                bands: 2,
                rim,
                shade_floor: 1.0,
                ..default()
            }
            .into(),
        ),
        edges: Some(Edges {
            normal_maps: true,
            ..default()
        }),
        tonemapping: Some(Tonemapping::None),
        ..default()
    };
    for text in [
        CLEAN.into(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        format!("\u{feff}{CLEAN}"),
    ] {
        let marked = format!("\u{feff}{}", text.trim_start_matches('\u{feff}'));
        let utf16 = |order: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(order).collect();
        let latin = text
            .trim_start_matches('\u{feff}')
            .chars()
            .map(|letter| letter as u8)
            .collect();
        for bytes in [
            text.clone().into_bytes(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            latin,
        ] {
            assert_eq!(drawer.read(&bytes).unwrap(), expected, "{bytes:?}");
        }
    }
}

#[test]
fn a_mistake_is_named_with_its_file_and_line() {
    let drawer = Drawer::new();
    for (right, wrong, line, cause) in [
        ("bands", "bnds", 4, "`bnds`"),
        ("bands: 2", "shift: 0,5", 4, "decimal comma"),
        ("bands: 2", "softness: 10,25, bands: 2", 4, "decimal comma"),
        ("edges", "egdes", 5, "`egdes`"),
        ("Toon", "Tune", 4, "`Tune`"),
        (
            "bands: 2",
            "bands: \"two\"",
            4,
            "in `shading.bands`: expected a whole number",
        ),
        ("bands: 2", "bands: 2.5", 4, "expected a whole number"),
        (
            "bands: 2",
            "shift: true",
            4,
            "in `shading.shift`: expected a number",
        ),
        (
            "\"#ff0000\"",
            "\"red\"",
            4,
            "in `shading.rim.color`: expected, in quotes, a colour",
        ),
        ("bands: 2", "ramp: \"a#\"", 4, "in `shading.ramp`"),
        (
            "Some(())",
            "(), edges: ()",
            5,
            "duplicate field named `edges`",
        ),
        ("Some(())", "7", 5, "expected the fields of Edges"),
        (
            "version: 1,",
            "hologram: (), version: 3,",
            3,
            "format version 3 is newer",
        ),
        ("version: 1,", "version: 3,", 3, "format version 3 is newer"),
        ("\n)", "\n", 7, "Unexpected end"),
    ] {
        let message = drawer
            .read(CLEAN.replace(right, wrong))
            .unwrap_err()
            .to_string();
        assert!(
            message.contains(&format!("my.look.ron:{line}: ")) && message.contains(cause),
            "{wrong}: {message}"
        );
    }
}

#[test]
fn a_huge_deep_or_cut_file_is_refused() {
    let drawer = Drawer::new();
    let padded = |size: usize| CLEAN.to_owned() + &" ".repeat(size - CLEAN.len());
    assert!(drawer.read(padded(1 << 20)).is_ok());
    assert!(matches!(
        drawer.read(padded((1 << 20) + 1)),
        Err(LookFileError::TooLarge { .. })
    ));
    for opening in ["(", "[", "Some(", "(a:", "{", "/*"] {
        for field in ["shading", "unknown"] {
            let deep = format!("({field}: {}", opening.repeat(200_000));
            assert!(
                matches!(
                    drawer.read(deep),
                    Err(LookFileError::Invalid { line: 1, .. })
                ),
                "{opening}"
            );
        }
    }
    for length in 0..CLEAN.len() {
        assert!(
            drawer.read(&CLEAN.as_bytes()[..length]).is_err(),
            "{length}"
        );
    }
}

#[test]
fn a_save_that_is_refused_leaves_the_old_file_and_nothing_else() {
    let mut drawer = Drawer::new();
    fs::write(drawer.path(), CLEAN).unwrap();
    assert!(matches!(
        Look::comic().save(drawer.path()),
        Err(LookFileError::Exists { .. })
    ));

    let texture = Some(drawer.app.world_mut().add_asset(Image::default()));
    let from_code = Look {
        paper: Some(Paper {
            texture,
            ..default()
        }),
        ..default()
    };
    assert!(
        from_code
            .save_over(drawer.path())
            .unwrap_err()
            .to_string()
            .contains("`texture`")
    );

    let folder = drawer.folder.path().join("folder");
    fs::create_dir(&folder).unwrap();
    assert!(matches!(
        Look::comic().save_over(folder),
        Err(LookFileError::Io { .. })
    ));
    assert_eq!(fs::read_to_string(drawer.path()).unwrap(), CLEAN);
    assert_eq!(fs::read_dir(&drawer.folder).unwrap().count(), 2);

    // Whoever has the old file open goes on reading the old one, whole.
    let old = fs::File::open(drawer.path()).unwrap();
    drawer.write(&Look::comic());
    assert_eq!(std::io::read_to_string(old).unwrap(), CLEAN);
}

#[test]
fn an_edited_asset_reloads_and_a_broken_one_leaves_the_last_good_look() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dusk.look.ron");
    let tint = |tint| {
        fs::write(
            &path,
            format!("(paper: (tint: {tint}, grain: 0, relief: 0))"),
        )
        .unwrap()
    };
    tint("\"#ff0000\"");
    let mut studio = Studio::with_assets(folder.path(), true, |_| ());
    let file = LookFile(studio.world().load_asset("dusk.look.ron"));
    studio.style(file);
    let target = studio.target.clone();
    let wait_for = |studio: &mut Studio, color: Vec3| {
        let has_color = |app: &mut Headless| {
            Ok(app
                .read(&target)
                .is_ok_and(|frame| Picture(frame).center().abs_diff_eq(color, 0.01)))
        };
        studio.app.wait_for("the look", has_color).unwrap();
    };
    wait_for(&mut studio, BACKGROUND * Vec3::X);
    tint("\"#0000ff\"");
    wait_for(&mut studio, BACKGROUND * Vec3::Z);

    tint("blue");
    let has_failed = |app: &mut Headless| {
        let mut failures = app
            .world_mut()
            .resource_mut::<Messages<AssetLoadFailedEvent<Look>>>();
        Ok(failures.drain().any(|failure| {
            failure
                .error
                .to_string()
                .contains("dusk.look.ron:1: in `paper.tint`")
        }))
    };
    studio.app.wait_for("the error", has_failed).unwrap();
    studio.app.settle().unwrap();
    Picture(studio.app.read(&target).unwrap())
        .assert_center("the last good look", BACKGROUND * Vec3::Z);

    studio.unstyle::<LookFile>();
    wait_for(&mut studio, BACKGROUND);
}
