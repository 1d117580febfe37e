// play-pages.js ENGINE REPOSITORY FOLDER: exports scenes as pages into FOLDER and plays them in Chromium.
// three.js is served from its npm package, and any other request fails the check.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
/** @import { BrowserContextOptions, Page } from 'playwright-core' */

const [engine, repository, folder] = process.argv.slice(2);
const CDN = /^https:\/\/cdn\.jsdelivr\.net\/npm\/three@[\d.]+\//;
const THREE_PACKAGE = join(import.meta.dirname, 'node_modules/three');
const SIZE = { width: 640, height: 400 };
// Differences are after shrinking to this fraction, so that a line that is smoothed differently does not count.
const SHRINK = 1 / 8;

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
  args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader', '--disable-background-networking', '--disable-component-update'],
});

/** @param {string[]} words */
function run(...words) {
  execFileSync(engine, words, { cwd: repository, stdio: ['ignore', 'inherit', 'pipe'] });
}

/**
 * @param {string} name
 * @param {string[]} words The scene, and options of `engine export`.
 * @param {(page: Page) => Promise<void>} use
 * @param {{ context?: BrowserContextOptions, serve?: (text: string) => string }} [setting]
 */
async function withPage(name, words, use, { context, serve } = {}) {
  const file = join(folder, `${name}.html`);
  run('export', ...words, '-o', file);
  const page = await browser.newPage({ viewport: SIZE, reducedMotion: 'reduce', ...context });
  page.setDefaultTimeout(120_000);

  /** @type {string[]} */
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  // The software renderer remarks on the screenshots themselves.
  page.on('console', (message) => message.text().includes('ReadPixels') || faults.push(message.text()));
  await page.route(/^https?:/, (route) => {
    const url = route.request().url();
    if (!CDN.test(url) || words.includes('--three-js')) {
      faults.push(`a request for ${url}`);
      return route.abort();
    }
    const text = readFileSync(join(THREE_PACKAGE, url.replace(CDN, '')), 'utf8');
    return route.fulfill({ body: serve?.(text) ?? text, contentType: 'text/javascript', headers: { 'access-control-allow-origin': '*' } });
  });

  await page.goto(pathToFileURL(file).href);
  await page.waitForFunction(() => !document.querySelector('#message')?.textContent?.includes('once it has loaded'));
  if (!serve) assert.equal(await page.isVisible('#bar'), true, `${await page.textContent('#message')} ${faults}`);
  try {
    await use(page);
  } finally {
    if (!serve) assert.deepEqual(faults, []);
  }
  await page.close();
  console.log(`${name}: ok`);
}

/** @param {Page} page @param {string} [name] To keep it under. */
async function screenshot(page, name) {
  await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
  return page.screenshot({ style: '#bar { visibility: hidden }', path: name && join(folder, `${name}.png`) });
}

/** As a fraction of the light in both. @param {Page} page @param {Buffer[]} screenshots */
function difference(page, ...screenshots) {
  return page.evaluate(async ({ files, shrink }) => {
    const [first, second] = await Promise.all(files.map(async (file) => {
      const whole = await createImageBitmap(await (await fetch(`data:image/png;base64,${file}`)).blob());
      const [resizeWidth, resizeHeight] = [whole.width * shrink, whole.height * shrink];
      const context = new OffscreenCanvas(resizeWidth, resizeHeight).getContext('2d');
      context?.drawImage(await createImageBitmap(whole, { resizeWidth, resizeHeight, resizeQuality: 'high' }), 0, 0);
      return [...(context?.getImageData(0, 0, resizeWidth, resizeHeight).data ?? [])].filter((_, index) => index % 4 < 3);
    }));
    const apart = first.reduce((sum, value, index) => sum + Math.abs(value - second[index]), 0);
    return apart / first.reduce((sum, value, index) => sum + (value + second[index]) / 2, 0);
  }, { files: screenshots.map((screenshot) => screenshot.toString('base64')), shrink: SHRINK });
}

/** @param {Page} page @param {string} name @param {string[]} words @param {number} time @param {number} most */
async function expectAsRendered(page, name, words, time, most) {
  const rendered = join(folder, `${name}-rendered.png`);
  run('render', ...words, '--time', `${time}`, '--size', `${SIZE.width}x${SIZE.height}`, '--samples', '4', '-o', rendered);
  await page.fill('#scrub', `${time}`);
  const off = await difference(page, await screenshot(page, name), readFileSync(rendered));
  console.log(`${name}: ${(100 * off).toFixed(1)} % from engine render`);
  assert.ok(off < most, `${name} is too far from engine render`);
}

/** @param {Page} page @param {string} what @param {() => Promise<unknown>} act */
async function expectChange(page, what, act) {
  const before = await screenshot(page);
  await act();
  assert.ok((await difference(page, before, await screenshot(page))) > 0.02, `${what} changes nothing`);
}

/** @type {[string, string[], number][]} */
const SCENES = [
  ['classic', ['scenes/solar_system_classic.xml', '--no-guides'], 0.03],
  ['lights', ['scenes/examples/lights.xml', '--no-guides'], 0.03],
  ['wireframe', ['scenes/test_3_1.xml'], 0.15],
];
for (const [name, words, most] of SCENES) {
  await withPage(name, [...words, '--time', '0..5'], (page) => expectAsRendered(page, name, words, 2.5, most));
}

await withPage('demo', ['scenes/solar_system.xml'], async (page) => {
  assert.ok(statSync(join(folder, 'demo.html')).size < 15e6);
  assert.ok(await page.getByText('Jupiter', { exact: true }).count() > 0);
  await expectAsRendered(page, 'overview', ['scenes/solar_system.xml'], 0, 0.3);
  await page.screenshot({ path: join(folder, 'screenshot.png') });
  await page.selectOption('#camera', 'earth');
  await expectAsRendered(page, 'earth', ['scenes/solar_system.xml', '--camera', 'earth'], 20, 0.15);
});

// One fox runs, and the other breathes by a morph target.
const foxes = join(folder, 'skins.xml');
const fox = (/** @type {string} */ clip, /** @type {number} */ y) =>
  `<group><translate y="${y}"/><model file="${join(repository, 'models/fox.glb')}" animation="${clip}"/></group>`;
writeFileSync(foxes, `<world><camera><position y="0.8" z="2"/><lookAt y="0.8"/></camera><lights><light posz="9"/></lights>
  ${fox('Run', 0)}${fox('Survey', 0.85)}</world>`);
await withPage('skins', [foxes, '--no-guides'], async (page) => {
  for (const time of [0.35, 1.7]) await expectAsRendered(page, `skins-${time}`, [foxes, '--no-guides'], time, 0.03);
});

const ANIMATED = 'scripts/web/animated.xml';
/** @param {Page} page @param {number} time */
async function textsAt(page, time) {
  await page.fill('#scrub', `${time}`);
  await screenshot(page);
  return page.locator('#captions p:visible, #labels span:visible').allTextContents();
}

await withPage('animated', [ANIMATED], async (page) => {
  assert.deepEqual(await textsAt(page, 2.29), ['<b>Title</b>', '02.29 s, day 2451547, -0.752, 4.58']);
  assert.deepEqual(await textsAt(page, 4), ['Visitor', '04.00 s, day 2451549, +0.757, 8']);
  await page.selectOption('#camera', 'tour');
  assert.ok((await textsAt(page, 4)).includes('From above'));
  assert.ok((await textsAt(page, 5)).includes('From the front'));

  await page.fill('#scrub', '7.9');
  await page.click('#play');
  await page.getByText('Replay').waitFor();
  assert.equal(await page.inputValue('#scrub'), '8');
  await page.click('#play');
  await page.waitForFunction(() => Number(document.querySelector('input')?.value) < 7);
});

const CAPTIONS = 'scripts/web/captions.xml';
await withPage('captions', [CAPTIONS], async (page) => {
  assert.ok((await textsAt(page, 2)).includes('[\u2007\u2007\u20072.0]'));
  assert.ok((await textsAt(page, 2)).includes('2024-02-29, 1969-07-20\u200720:17'));
  await expectAsRendered(page, 'captions', [CAPTIONS], 2, 0.03);

  // The engine's tops, in percent of the frame's height. The browser's boxes are shifted to match the baseline.
  const tops = { Second: 86, First: 79.1, 'Later, above': 72.5, Offset: 89, Two: 5, 'Later, below': 18.2, Dark: 43, 'Under it': 58.4 };
  for (const [text, top] of Object.entries(tops)) {
    const box = await page.locator('#captions p', { hasText: text }).boundingBox();
    assert.ok(box && Math.abs((100 * box.y) / SIZE.height - top) < 1, `${text} is at ${box?.y}`);
    assert.equal(Math.round(box.x), text === 'Offset' ? -0.3 * SIZE.width : 0.05 * SIZE.width);
  }
  assert.match(await page.getByText('Dark').evaluate((text) => getComputedStyle(text).textShadow), /^rgb\(255, 255, 255\)/);
});

// The browser's font is not the engine's, so the images are compared without captions.
const WITHOUT_TEXT = [ANIMATED, '--no-guides', '-D', 'ink=0'];
await withPage('changes', WITHOUT_TEXT, async (page) => {
  // The ticker jumps at 0.7, the visitor stays from 2.3 to 5, and the planet's formula fails after 6.
  for (const time of [0.699, 0.7, 2.5, 4.5, 7.2]) await expectAsRendered(page, `changes-${time}`, WITHOUT_TEXT, time, 0.01);
});

const HOSTILE = '</script><img src=x onerror=alert(1)>';
const scene = join(folder, 'controls.xml');
writeFileSync(scene, `<world><camera><position z="12"/></camera><lights><light posz="20"/></lights><model generate="box 3 1"/>
  <group label="${HOSTILE.replaceAll('<', '&lt;')}"><transform><rotate time="8" z="1"/><translate y="4"/></transform>
  <model generate="sphere 1 32 16"/></group></world>`);

await withPage('controls', [scene], async (page) => {
  assert.equal(await page.textContent('#labels span'), HOSTILE);
  const time = async () => Number(await page.inputValue('#scrub'));
  await expectChange(page, 'playing', async () => {
    await page.click('#play');
    await page.waitForFunction(() => Number(document.querySelector('input')?.value) > 1);
    await page.click('#play');
  });
  const paused = await time();
  await screenshot(page);
  assert.equal(await time(), paused);

  await page.fill('#scrub', '1');
  await page.selectOption('#speed', '-1');
  await page.click('#play');
  await page.waitForFunction(() => Number(document.querySelector('input')?.value) < 1);
  await page.fill('#scrub', '0');

  await expectChange(page, 'dragging', () => page.dragAndDrop('canvas', 'canvas', { sourcePosition: { x: 50, y: 50 }, targetPosition: { x: 120, y: 90 } }));
  await expectChange(page, 'the wheel', () => page.mouse.wheel(0, -400));
  await expectChange(page, 'choosing a camera', () => page.selectOption('#camera', 'camera 1'));

  // The sphere is 4 above the middle, at a distance of 12 with a field of 60 degrees. Followed, its label stays in the middle.
  await page.mouse.click(SIZE.width / 2, (SIZE.height / 2) * (1 - 4 / 12 / Math.tan(Math.PI / 6)));
  await page.mouse.wheel(0, 1500);
  await page.waitForTimeout(2000);
  await page.mouse.wheel(0, 1500);
  await page.fill('#scrub', '2');
  await screenshot(page);
  const label = await page.locator('#labels span').boundingBox();
  assert.ok(label && Math.abs(label.x + label.width / 2 - SIZE.width / 2) < 3, 'the sphere is not followed');
});

const PHONE = { viewport: { width: 360, height: 720 }, hasTouch: true, isMobile: true, deviceScaleFactor: 2 };
await withPage('phone', [scene, '--three-js', THREE_PACKAGE], async (page) => {
  const bar = await page.locator('#bar').boundingBox();
  assert.ok(bar && bar.x >= 0 && bar.x + bar.width <= PHONE.viewport.width);
  const device = await page.context().newCDPSession(page);
  await expectChange(page, 'pinching', async () => {
    const fingers = (/** @type {number} */ apart) => [-apart, apart].map((offset, id) => ({ x: 180 + offset, y: 200, id }));
    await device.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: fingers(40) });
    await device.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: fingers(70) });
    await device.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  });
  await page.screenshot({ path: join(folder, 'phone.png') });
}, { context: PHONE });

await withPage('altered', [scene], async (page) => {
  assert.match((await page.textContent('#message')) ?? '', /three\.js could not be loaded/);
  assert.equal(await page.isVisible('#still'), true);
}, { serve: (text) => `${text}\n// altered` });

await browser.close();
