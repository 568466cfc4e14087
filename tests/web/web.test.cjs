// The tests that `scripts/test-web` runs on one back end.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const { PNG } = require("pngjs");
const { difference, frames, shoot, until, withPage } = require("./page.cjs");

const { BACKEND: backend, WORK: work } = process.env;
const site = path.join(work, backend);
const native = path.join(work, "native", backend);
const drawn = path.join(work, "drawn", backend);

// Two rasterisers differ along edges. Out of 255: the mean difference, and the share of pixels
// that may be further apart than FAR. Fine marks, strokes and gradients magnify the difference.
const FAR = 32;
const MAGNIFIES = /hatching|stippling|pencil|sketch|sumi-e|engraving|brushwork|pointillism|oil|split|watercolor|ink|sobel|manga|marks/;
// Only WebGPU draws Edges with MSAA, whose samples differ more than pixels do.
// On WebGL2, a highlight's samples lie elsewhere in the pixel, and a steep screen or a palette turns
// a small difference into a whole dot or block.
const SENSITIVE = /highlights|layers|^newsprint|^pixel-art|^one-bit/;
function tolerance(name) {
  if (MAGNIFIES.test(name)) return [4.5, 0.03];
  if (backend === "webgpu") return [3, 0.025];
  return SENSITIVE.test(name) ? [2.5, 0.02] : [1.5, 0.01];
}

const SMALL = { width: 384, height: 216 };
const WINDOW = { width: 960, height: 600 };

const nativePicture = (name) => PNG.sync.read(fs.readFileSync(path.join(native, `${name}.png`)));

async function draw(page, name, file = name) {
  await page.evaluate((name) => (location.hash = name), name);
  await page.waitForFunction((name) => document.title === name, name);
  return shoot(page, { path: path.join(drawn, `${file}.png`) });
}

/** Eight across and four down. */
function tiles(picture) {
  const [width, height] = [picture.width / 8, picture.height / 4];
  return Array.from({ length: 32 }, (_, i) => {
    const tile = new PNG({ width, height });
    PNG.bitblt(picture, tile, (i % 8) * width, Math.floor(i / 8) * height, width, height, 0, 0);
    return tile;
  });
}

function assertIsNative(picture, name) {
  const { mean, share } = difference(picture, nativePicture(name), FAR);
  const report = `mean ${mean.toFixed(2)}, ${(100 * share).toFixed(2)}% far`;
  const [maxMean, maxShare] = tolerance(name);
  assert.ok(mean <= maxMean && share <= maxShare, `${report}; compare ${drawn} with ${native}`);
  // One wrong line among the hazards is too small a share of the whole.
  if (name.startsWith("hazards")) {
    const right = tiles(nativePicture(name));
    const worst = Math.max(...tiles(picture).map((tile, i) => difference(tile, right[i], 96).share));
    assert.ok(worst <= 0.02, `${(100 * worst).toFixed(1)}% of one tile is wrong; compare ${drawn} with ${native}`);
  }
  return report;
}

const ownWarnings = (warnings) => warnings.filter((text) => !/bevy_(?!stylize)\w+-\d/.test(text));

test("every case is the native picture", async (all) => {
  const names = fs.readdirSync(native).map((file) => path.parse(file).name);
  const wanted = names.filter((name) => new RegExp(process.env.CASES ?? "").test(name));
  assert.ok(wanted.length > 0, "no case has such a name");
  // The README's look has the app's very first frame.
  const address = `web_cases.html?${backend}#comic`;
  await withPage({ backend, site, address, size: SMALL }, async (page, warnings) => {
    await draw(page, "comic");
    for (const name of wanted) {
      await all.test(name, async (one) => one.diagnostic(assertIsNative(await draw(page, name), name)));
    }
    assert.deepEqual(ownWarnings(warnings), []);
  });
});

/** The mean brightness of a part of a picture, out of 255. */
function brightness(picture, [x, y, width, height]) {
  const part = new PNG({ width, height });
  PNG.bitblt(picture, part, x, y, width, height, 0, 0);
  return difference(part, new PNG({ width, height }), 0).mean;
}

// Mesa 22.3 cannot draw an Atmosphere, and a RectLight shines only with Bevy's feature `area_light_luts`.
test("an atmosphere's sky and a window's light are as with no look", async (it) => {
  const pairs = [["window", [100, 150, 60, 30], 20], ...(backend === "webgpu" ? [["air", [0, 0, 384, 40], 1]] : [])];
  await withPage({ backend, site, address: `web_cases.html?${backend}#comic`, size: SMALL }, async (page) => {
    for (const [name, area, allowed] of pairs) {
      const real = brightness(await draw(page, `pair-${name}-standard`), area);
      const styled = brightness(await draw(page, `pair-${name}-toon`), area);
      it.diagnostic(`${name}: ${real.toFixed(1)} with no look, ${styled.toFixed(1)} under toon`);
      assert.ok(real > 5 && Math.abs(styled - real) <= allowed, `${name}: ${styled}, not ${real}; see ${drawn}`);
    }
  });
});

test("a device that cannot draw to floats loses one effect, and says so", { skip: backend !== "webgl2" }, async () => {
  const before = () => {
    const { prototype } = WebGL2RenderingContext;
    const supported = prototype.getSupportedExtensions;
    prototype.getSupportedExtensions = function () {
      return supported.call(this).filter((name) => !name.includes("color_buffer"));
    };
  };
  await withPage({ backend, site, address: "web_cases.html#ink", size: SMALL, before }, async (page, warnings) => {
    assertIsNative(await draw(page, "ink", "ink-without-floats"), "standard");
    assertIsNative(await draw(page, "halftone", "halftone-without-floats"), "halftone");
    const seen = ownWarnings(warnings).map((text) => text.includes("Ink is left out") || text);
    assert.deepEqual(seen, [true]);
  });
});

// Places in the showcase.
const SCENE = { clip: { x: 340, y: 150, width: 600, height: 340 } };
const [LOAD, SAVE] = [[240, 121], [285, 121]];
const BANDS_SLIDER = [164, 224];

/** egui sees the pointer once in a frame. */
async function drag(page, [x, y], by) {
  const { mouse } = page;
  for (const step of [() => mouse.move(x, y), () => mouse.down(), () => mouse.move(x + by, y), () => mouse.up()]) {
    await step();
    await frames(page, 3);
  }
}

/** Within one frame, since a slow frame would make it a long press. */
async function click(page, [x, y]) {
  await page.mouse.move(x, y);
  await frames(page, 3);
  await page.mouse.click(x, y);
}

const hasColors = (picture) => new Set(new Uint32Array(Uint8Array.from(picture.data).buffer)).size > 200;

test("the showcase takes its look from the link, and the panel edits, saves and loads it", async () => {
  await withPage({ backend, site, address: "?look=toon&shading.bands=2", size: WINDOW }, async (page) => {
    await page.waitForSelector("#loading", { state: "detached" });
    assert.deepEqual(await page.locator("canvas").boundingBox(), { x: 0, y: 0, ...WINDOW });
    await until(page, "harbour", SCENE, hasColors);
    await page.keyboard.press("Space");
    await frames(page, 8);
    const first = await shoot(page, SCENE);
    await shoot(page, { path: path.join(drawn, "showcase.png") });

    await drag(page, BANDS_SLIDER, 70);
    await page.mouse.move(250, 25);
    await page.waitForURL(/\?look=toon&shading\.bands=\d\d$/);
    await until(page, "change from the slider", SCENE, (now) => difference(now, first, 4).share > 0.03);

    const [download] = await Promise.all([page.waitForEvent("download"), click(page, SAVE)]);
    assert.equal(download.suggestedFilename(), "mine.look.ron");
    const text = fs.readFileSync(await download.path(), "utf8");
    const bands = new URL(page.url()).searchParams.get("shading.bands");
    assert.ok(text.includes(`bands: ${bands})`), text);

    // A click allows a dialog for five seconds, which is less than a frame here. Each call renews that.
    const renewing = setInterval(() => page.evaluate(() => {}).catch(() => {}), 500).unref();
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), click(page, LOAD)]);
    clearInterval(renewing);
    const buffer = Buffer.from(text.replace(`bands: ${bands})`, "bands: 2)"));
    await chooser.setFiles({ name: "two.look.ron", mimeType: "text/plain", buffer });
    await page.waitForURL(/\?look=toon&shading\.bands=2$/);
    await until(page, "first picture again", SCENE, (now) => difference(now, first, 4).share < 0.001);
  });
});

test("the game draws, and its key changes the look in the link", async () => {
  await withPage({ backend, site, address: "game.html?look=comic", size: SMALL }, async (page) => {
    await page.waitForSelector("#loading", { state: "detached" });
    await until(page, "island", { path: path.join(drawn, "game.png") }, hasColors);
    await page.keyboard.press("l");
    await page.waitForURL(/\?look=oil$/);
  });
});
