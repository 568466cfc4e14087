// Serves a folder on localhost, and opens its pages in Chromium.

const fs = require("node:fs");
const http = require("node:http");
const path = require("node:path");
const { chromium } = require("playwright-core");
const { PNG } = require("pngjs");

// With no GPU, compiling a look's shaders takes many seconds.
const PATIENCE = 300_000;

const FLAGS = {
  webgl2: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
  webgpu: [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--enable-unsafe-webgpu",
    "--use-webgpu-adapter=swiftshader",
    "--enable-features=Vulkan",
    "--use-vulkan=swiftshader",
  ],
};

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

// Chromium reports what the graphics API refuses as a warning.
const REFUSAL = /GL_INVALID|GL_OUT_OF|INVALID_|CONTEXT_LOST|\[Invalid |While (calling|validating|encoding)|Error while/;

async function serve(folder) {
  const files = new Set(fs.readdirSync(folder));
  const server = http.createServer((request, response) => {
    const name = new URL(request.url, "http://localhost").pathname.slice(1) || "index.html";
    if (!files.has(name)) return response.writeHead(404).end();
    response.writeHead(200, { "Content-Type": TYPES[path.extname(name)] ?? "text/plain" });
    fs.createReadStream(path.join(folder, name)).pipe(response);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return server.unref();
}

/** Runs `test` on a page in a browser of its own. Any error in the console fails it. */
async function withPage({ backend, site, address, size, before }, test) {
  const server = await serve(site);
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: [...FLAGS[backend], "--disable-background-networking"],
  });
  try {
    const page = await browser.newPage({ viewport: size });
    page.setDefaultTimeout(PATIENCE);
    const warnings = [];
    const failure = new Promise((_, reject) => {
      page.on("pageerror", reject);
      page.on("crash", () => reject(new Error("the page crashed")));
      page.on("console", (message) => {
        const text = message.text();
        // Bevy logs every level alike, and names it in the text.
        if (message.type() === "error" || text.startsWith("%cERROR") || REFUSAL.test(text)) {
          reject(new Error(`in the console: ${text}`));
        } else if (text.startsWith("%cWARN")) {
          warnings.push(text);
        }
      });
    });
    const run = async () => {
      if (before) await page.addInitScript(before);
      await page.goto(`http://127.0.0.1:${server.address().port}/${address}`);
      await test(page, warnings);
    };
    await Promise.race([failure, run()]);
  } finally {
    await browser.close();
    server.close();
  }
}

async function shoot(page, options) {
  return PNG.sync.read(await page.screenshot(options));
}

/** The first screenshot that `isWanted`. */
async function until(page, what, options, isWanted) {
  for (const start = Date.now(); Date.now() - start < PATIENCE; ) {
    const picture = await shoot(page, options);
    if (isWanted(picture)) return picture;
  }
  throw new Error(`no ${what}`);
}

/** Waits until the page has drawn `count` more frames. */
function frames(page, count) {
  return page.evaluate(async (count) => {
    while (count--) await new Promise(requestAnimationFrame);
  }, count);
}

/** The mean of each pixel's largest difference in a channel, and the share that are over `far`. */
function difference(one, other, far) {
  let [sum, outliers] = [0, 0];
  for (let at = 0; at < one.data.length; at += 4) {
    const miss = Math.max(...[0, 1, 2].map((c) => Math.abs(one.data[at + c] - other.data[at + c])));
    sum += miss;
    outliers += miss > far;
  }
  const pixels = one.data.length / 4;
  return { mean: sum / pixels, share: outliers / pixels };
}

module.exports = { difference, frames, shoot, until, withPage };
