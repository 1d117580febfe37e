// Text over the frame. It is only ever set as text, never as markup.
import * as THREE from 'three';
import { playTrack } from './tracks.js';
/** @import { Pose } from './motion.js' */
/** @import { Caption, CaptionNumber, SceneData } from './types.js' */

// These match the engine's `render/effects/captions`. The margin is in percent of the frame's width and height.
const SAFE_MARGIN = 5;
// As fractions of a caption's size: from one baseline to the next, from the top to the first, and a capital's height.
const LINE_HEIGHT = 1.1;
const ASCENT = 0.83;
const CAP_HEIGHT = 0.62;
// A halo's width is a fraction of the size, and some pixels more.
const HALO_FRACTION = 0.06;
const HALO_PIXELS = 1.5;
// Text up to the first luma has a white halo, and text from the second a black one.
const DARK_TEXT = 0.2;
const LIGHT_TEXT = 0.28;
const FIGURE_SPACE = '\u2007';
const TEXT_ALIGNS = ['left', 'center', 'right'];
const J2000 = Date.parse('2000-01-01T12:00Z');
const FIRST_DATE = Date.parse('0000-01-01T00:00Z');
const LAST_DATE = Date.parse('9999-12-31T23:59Z');
const MILLISECONDS_PER_DAY = 86_400_000;
// In milliseconds. It keeps the rounding of a key from showing the minute before.
const DATE_SLACK = 100;

/** As the engine writes a date. @param {number} days From J2000. @param {'date' | 'datetime'} calendar */
function formatDate(days, calendar) {
  const moment = THREE.MathUtils.clamp(J2000 + days * MILLISECONDS_PER_DAY + DATE_SLACK, FIRST_DATE, LAST_DATE);
  const [date, time] = new Date(moment).toISOString().split('T');
  return calendar === 'date' ? date : `${date}${FIGURE_SPACE}${time.slice(0, 'hh:mm'.length)}`;
}

/** As the engine's `NumberFormat` writes it. @param {number} number @param {CaptionNumber} format */
function formatNumber(number, { decimals, trimsZeros, hasPlus, padsWithZeros, width }) {
  const fixed = Math.abs(number).toFixed(decimals);
  const digits = trimsZeros ? fixed.replace(/\.?0*$/, '') : fixed;
  const isNegative = number < 0 && /[1-9]/.test(digits);
  const plus = hasPlus ? '+' : '';
  const sign = isNegative ? '-' : plus;
  return padsWithZeros ? sign + digits.padStart(width - sign.length, '0') : (sign + digits).padStart(width, FIGURE_SPACE);
}

/** @param {string | CaptionNumber} part @returns {(seconds: number) => string} */
function playPart(part) {
  if (typeof part === 'string') return () => part;
  const play = playTrack(part.number);
  const { calendar } = part;
  if (calendar) return (seconds) => formatDate(play(seconds)[0], calendar);
  return (seconds) => formatNumber(play(seconds)[0], part);
}

/**
 * The font size, and the downward shift, that give the browser's font the capitals and the baseline of the engine's.
 * Both are fractions of a caption's size.
 * @param {HTMLElement} frame
 */
function fitFont(frame) {
  const pixels = 1000;
  const context = document.createElement('canvas').getContext('2d');
  if (!context) return { scale: 1, shift: 0 };
  context.font = `${pixels}px ${getComputedStyle(frame).fontFamily}`;
  const capital = context.measureText('H');
  const perPixel = CAP_HEIGHT / capital.actualBoundingBoxAscent;
  const baseline = (LINE_HEIGHT + perPixel * (capital.fontBoundingBoxAscent - capital.fontBoundingBoxDescent)) / 2;
  return { scale: perPixel * pixels, shift: ASCENT - baseline };
}

/** As a `text-shadow`. @param {number} size In percent of the frame's height. @param {number[]} colour The text's. */
function halo(size, [red, green, blue]) {
  const luma = 0.299 * red + 0.587 * green + 0.114 * blue;
  const grey = 100 * THREE.MathUtils.clamp((LIGHT_TEXT - luma) / (LIGHT_TEXT - DARK_TEXT), 0, 1);
  const shadow = `0 0 calc(${HALO_FRACTION * size}cqh + ${HALO_PIXELS}px) rgb(${grey}% ${grey}% ${grey}%)`;
  // One blurred shadow is too faint.
  return [shadow, shadow].join();
}

class CaptionElement {
  /** @param {Caption} caption @param {HTMLElement} frame @param {number | null} camera The tour whose shot it is in. */
  constructor(caption, frame, camera) {
    this.caption = caption;
    this.camera = camera;
    this.appearance = playTrack(caption.appearance);
    this.parts = caption.parts.map(playPart);
    // In percent of the frame's height.
    this.size = 0;
    this.element = frame.appendChild(document.createElement('p'));

    const [across, down] = caption.alignment;
    Object.assign(this.element.style, {
      left: `${SAFE_MARGIN}cqw`,
      width: `${100 - 2 * SAFE_MARGIN}cqw`,
      top: `${SAFE_MARGIN + (100 - 2 * SAFE_MARGIN) * down}cqh`,
      textAlign: TEXT_ALIGNS[2 * across],
    });
  }

  /** When it last began, if it shows at `time` on the scene's clock. @param {number} time */
  beginning(time) {
    const { from, lap } = this.caption;
    if (from === null) return -Number.MAX_VALUE;
    // Rounding must not put a caption that has just begun in the lap before.
    return lap ? from + lap * Math.floor((time - from) / lap + 1e-6) : from;
  }

  /** @param {Pose} pose @param {number | null} camera @param {{ scale: number, shift: number }} font */
  update(pose, camera, font) {
    const [size, x, y, red, green, blue, opacity] = this.appearance(pose.seconds);
    const suitsCamera = this.camera === null || this.camera === camera;
    const isShown = opacity > 0 && suitsCamera && !pose.absent[this.caption.group];
    this.element.hidden = !isShown;
    if (!isShown) return;

    // Setting the same text again would have the browser lay it out again.
    const text = this.parts.map((part) => part(pose.seconds)).join('');
    if (text !== this.element.textContent) this.element.textContent = text;
    this.size = size;
    Object.assign(this.element.style, {
      fontSize: `${font.scale * size}cqh`,
      lineHeight: `${LINE_HEIGHT * size}cqh`,
      translate: `${x}cqw ${font.shift * size - y}cqh`,
      color: `rgb(${100 * red}% ${100 * green}% ${100 * blue}%)`,
      textShadow: halo(size, [red, green, blue]),
      opacity,
    });
  }
}

/**
 * Places captions that share an anchor. The earliest is at the anchor, and the stack grows downwards, or upwards
 * from the bottom. Those that begin together read downwards in the scene's order.
 * @param {CaptionElement[]} stack In the scene's order. @param {number} time @param {number} frameHeight In pixels.
 */
function placeStack(stack, time, frameHeight) {
  const [, down] = stack[0].caption.alignment;
  const growsUpwards = down === 1;
  if (growsUpwards) stack.reverse();
  stack.sort((a, b) => a.beginning(time) - b.beginning(time));

  // In pixels. Each room includes the leading below its text.
  const rooms = stack.map(({ element }) => element.getBoundingClientRect().height);
  const heights = stack.map(({ size }, index) => rooms[index] - ((LINE_HEIGHT - 1) * size * frameHeight) / 100);
  let taken = 0;
  stack.forEach(({ element }, index) => {
    const top = growsUpwards ? -taken - heights[index] : taken - down * heights[0];
    element.style.transform = `translateY(${top}px)`;
    taken += rooms[index];
  });
}

export class Captions {
  /** @param {SceneData} data @param {HTMLElement} frame */
  constructor(data, frame) {
    this.frame = frame;
    this.start = data.span[0];
    this.font = fitFont(frame);
    const own = data.captions.map((caption) => new CaptionElement(caption, frame, null));
    const ofShots = data.cameras.flatMap(({ captions }, camera) => captions.map((caption) => new CaptionElement(caption, frame, camera)));
    this.all = [...own, ...ofShots];
  }

  /** @param {Pose} pose @param {number | null} camera The one in use; null in a free view. */
  update(pose, camera) {
    /** @type {Map<string | CaptionElement, CaptionElement[]>} */
    const stacks = new Map();
    for (const item of this.all) {
      item.update(pose, camera, this.font);
      if (item.element.hidden) continue;
      // A caption with an offset is a stack of its own.
      const key = item.caption.stacks ? item.caption.alignment.join() : item;
      stacks.set(key, [...(stacks.get(key) ?? []), item]);
    }
    for (const stack of stacks.values()) placeStack(stack, this.start + pose.seconds, this.frame.clientHeight);
  }
}
