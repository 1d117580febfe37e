// The controls, the labels and the loop that draws.
import * as THREE from 'three';
import { Captions } from './captions.js';
import { decodeImages } from './materials.js';
import { Pose } from './motion.js';
import { Rig } from './rig.js';
import { Stage } from './stage.js';
/** @import { View } from './rig.js' */
/** @import { SceneData } from './types.js' */

// In CSS pixels: how far a click may miss a body or move, the gap under a label, and how far a moon must be from its
// planet to get one.
const CLICK_SLACK = 12;
const LABEL_GAP = 4;
const LEAST_SEPARATION = 80;
// A body whose radius is this fraction of the image's height needs no label.
const OBVIOUS = 0.15;
// Phones have more pixels than their graphics can fill.
const MOST_PIXEL_RATIO = 2;
// In seconds. A tab that was hidden goes on from where it was.
const LONGEST_FRAME = 0.5;
// In seconds: how long the bar stays over the captions of a scene that plays untouched.
const BAR_DELAY = 2;

/** @template {Element} T @param {string} selector @param {new () => T} kind */
function element(selector, kind) {
  const found = document.querySelector(selector);
  if (!(found instanceof kind)) throw new Error(`the page lacks ${selector}`);
  return found;
}

/** In CSS pixels; null behind the eye. @param {{ centre: THREE.Vector3, radius: number }} body @param {View} view */
function onScreen({ centre, radius }, view) {
  const { x, y, z, w } = new THREE.Vector4(centre.x, centre.y, centre.z).applyMatrix4(view.clip);
  if (z < -w) return null;
  const size = (radius * innerHeight) / (2 * view.halfHeight * w);
  return { x: (innerWidth * (1 + x / w)) / 2, y: (innerHeight * (1 - y / w)) / 2, size, depth: centre.length() };
}

class Player {
  /** @param {SceneData} data @param {ImageBitmap[]} images */
  constructor(data, images) {
    this.data = data;
    this.canvas = element('canvas', HTMLCanvasElement);
    this.pose = new Pose(data);
    this.stage = new Stage(data, images, this.canvas);
    this.rig = new Rig(data, this.canvas);
    this.time = data.span[0];
    this.isPlaying = false;
    this.needsDrawing = true;
    /** @type {View | null} */
    this.view = null;

    this.scrub = element('#scrub', HTMLInputElement);
    this.speed = element('#speed', HTMLSelectElement);
    this.cameras = element('#camera', HTMLSelectElement);
    this.labels = data.labels.map(({ group, text }) => {
      const span = element('#labels', HTMLElement).appendChild(document.createElement('span'));
      span.textContent = text;
      // Its body is in its own group, or in the first one inside that.
      const body = [group, group + 1].map((near) => this.stage.bodies.find((body) => body.group === near)).find(Boolean);
      let parent = data.groups[group].parent;
      while (parent > 0 && data.labels.every((label) => label.group !== parent)) parent = data.groups[parent].parent;
      return { group, parent, span, body, width: span.offsetWidth, height: span.offsetHeight };
    });
    this.captions = new Captions(data, element('#captions', HTMLElement));
    this.idleTimer = 0;
    this.showBar();
    this.connectBar();
    this.connectCanvas();
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    const [start, end] = this.data.span;
    if (isPlaying && this.hasEnded()) this.time = this.time === end ? start : end;
    this.isPlaying = isPlaying;
    this.needsDrawing = true;
  }

  /** Whether a scene that ends can go no further in the direction of play. */
  hasEnded() {
    const [start, end] = this.data.span;
    return this.data.ends && this.time === (Number(this.speed.value) > 0 ? end : start);
  }

  /** @param {number} elapsed In seconds. */
  advance(elapsed) {
    const [start, end] = this.data.span;
    const time = this.time + elapsed * Number(this.speed.value);
    this.time = this.data.ends ? THREE.MathUtils.clamp(time, start, end) : start + THREE.MathUtils.euclideanModulo(time - start, end - start);
    this.isPlaying = !this.hasEnded();
  }

  updateBar() {
    const whenStopped = this.hasEnded() ? 'Replay' : 'Play';
    const action = this.isPlaying ? 'Pause' : whenStopped;
    // Some browsers drop a click on text that is replaced while the button is down.
    const button = element('#play', HTMLElement);
    if (button.textContent !== action) button.textContent = action;

    this.scrub.valueAsNumber = this.time;
    element('#clock', HTMLElement).textContent = `${this.time.toFixed(1)} s`;
    if (this.rig.isFree) this.cameras.selectedIndex = this.data.cameras.length;
  }

  /** It hides again soon on a page with captions, which it might cover. */
  showBar() {
    const { classList } = element('#bar', HTMLElement);
    classList.remove('idle');
    clearTimeout(this.idleTimer);
    if (this.captions.all.length > 0) this.idleTimer = window.setTimeout(() => classList.add('idle'), 1000 * BAR_DELAY);
  }

  connectBar() {
    const [start, end] = this.data.span;
    Object.assign(this.scrub, { min: start, max: end });
    this.cameras.append(...this.data.cameras.map(({ name }) => new Option(name)), new Option('free view'));
    for (const selector of ['#play', '#scrub', '#clock', '#speed']) element(selector, HTMLElement).hidden = start === end;
    this.setPlaying(start < end && !matchMedia('(prefers-reduced-motion)').matches);

    element('#play', HTMLElement).onclick = () => this.setPlaying(!this.isPlaying);
    this.scrub.oninput = () => {
      this.setPlaying(false);
      this.time = this.scrub.valueAsNumber;
    };
    this.cameras.onchange = () => {
      if (this.cameras.selectedIndex < this.data.cameras.length) this.rig.choose(this.cameras.selectedIndex);
      else this.rig.isFree = true;
    };
    for (const name of ['pointermove', 'pointerdown', 'keydown']) addEventListener(name, () => this.showBar());
    addEventListener('keydown', (event) => {
      if (event.key === ' ' && event.target === document.body && start < end) this.setPlaying(!this.isPlaying);
    });
  }

  connectCanvas() {
    const redraw = () => (this.needsDrawing = true);
    for (const name of ['input', 'change', 'pointerup', 'resize']) addEventListener(name, redraw);
    this.rig.controls.addEventListener('change', redraw);

    let pressed = new THREE.Vector2();
    this.canvas.onpointerdown = (event) => (pressed = new THREE.Vector2(event.x, event.y));
    this.canvas.onclick = (event) => {
      if (pressed.distanceTo(event) < CLICK_SLACK) this.followBodyAt(event);
    };
  }

  /** The nearest body under the pointer, or else the least missed. @param {{ x: number, y: number }} pointer */
  followBodyAt(pointer) {
    const { view } = this;
    if (!view) return;
    const candidates = this.stage.bodies.flatMap((body) => {
      const seen = body.isShown && body.centre.length() > body.radius && onScreen(body, view);
      if (!seen) return [];
      const miss = Math.max(Math.hypot(seen.x - pointer.x, seen.y - pointer.y) - seen.size, 0);
      // Of tiny models, the larger is meant.
      return miss < CLICK_SLACK ? [{ body, rank: miss > 0 ? miss / seen.size : -1 / seen.depth }] : [];
    });
    candidates.sort((a, b) => a.rank - b.rank);
    if (candidates.length > 0) this.rig.follow(candidates[0].body, this.pose);
  }

  /** @param {View} view */
  placeLabels(view) {
    /** @type {THREE.Box2[]} */
    const taken = [];
    const large = this.stage.bodies.filter(({ isShown, solid, centre, radius }) => isShown && solid && radius < centre.length() && radius > centre.length() / 100);
    for (const { group, parent, span, body, width, height } of this.labels) {
      const centre = this.pose.origin(group).sub(view.eye);
      const seen = onScreen({ centre, radius: body?.radius ?? 0 }, view);
      const sight = new THREE.Ray(new THREE.Vector3(), centre.clone().normalize());
      const isBehind = large.some((other) => other.centre.length() + other.radius < centre.length() && sight.distanceToPoint(other.centre) < other.radius);
      span.style.visibility = 'hidden';
      // A distant planet's label speaks for its moons.
      const gap = onScreen({ centre, radius: this.pose.origin(group).distanceTo(this.pose.origin(parent)) }, view)?.size ?? 0;
      if (!seen || this.pose.absent[group] || isBehind || (parent > 0 && gap < LEAST_SEPARATION) || seen.size > OBVIOUS * innerHeight) continue;

      const corner = new THREE.Vector2(seen.x - width / 2, seen.y - seen.size - LABEL_GAP - height);
      const box = new THREE.Box2(corner, new THREE.Vector2(width, height).add(corner));
      if (taken.some((other) => other.intersectsBox(box))) continue;
      taken.push(box);
      span.style.visibility = 'visible';
      span.style.translate = `${corner.x}px ${corner.y}px`;
    }
  }

  /** @param {number} elapsed In seconds. */
  frame(elapsed) {
    if (!this.isPlaying && !this.needsDrawing && !this.rig.flight) return;
    this.needsDrawing = false;
    if (this.isPlaying) this.advance(elapsed);

    const { renderer } = this.stage;
    const pixelRatio = Math.min(devicePixelRatio, MOST_PIXEL_RATIO);
    const isResized = !renderer.getSize(new THREE.Vector2()).equals(new THREE.Vector2(innerWidth, innerHeight));
    if (isResized || pixelRatio !== renderer.getPixelRatio()) renderer.setDrawingBufferSize(innerWidth, innerHeight, pixelRatio);

    this.pose.setTime(this.time);
    this.view = this.rig.view(this.pose, elapsed, innerWidth / innerHeight);
    this.stage.draw(this.pose, this.view);
    this.placeLabels(this.view);
    element('#captions', HTMLElement).style.height = `${100 / this.view.widening}%`;
    this.captions.update(this.pose, this.rig.isFree ? null : this.rig.camera);
    this.updateBar();
  }
}

/** @param {string | null} problem Why only the still image shows; null once the scene plays. */
function showStill(problem) {
  for (const selector of ['#still', '#message']) element(selector, HTMLElement).hidden = problem === null;
  element('#bar', HTMLElement).hidden = problem !== null;
  element('#message', HTMLElement).textContent = `This is a still image. ${problem}`;
}

try {
  /** @type {SceneData} */
  const data = JSON.parse(element('#scene', HTMLElement).textContent ?? '');
  const player = new Player(data, await decodeImages(data));
  player.frame(0);
  showStill(null);
  player.canvas.addEventListener('webglcontextlost', () => showStill('The browser has stopped drawing; load the page again.'));

  let last = performance.now();
  player.stage.renderer.setAnimationLoop((now) => {
    player.frame(THREE.MathUtils.clamp((now - last) / 1000, 0, LONGEST_FRAME));
    last = now;
  });
} catch (error) {
  showStill(`The scene cannot play in this browser: ${error instanceof Error ? error.message : error}`);
}
