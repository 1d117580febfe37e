// Text over the frame. It is only ever set as text, never as markup.
import { playTrack } from './tracks.js';
/** @import { Pose } from './motion.js' */
/** @import { Caption, CaptionNumber } from './types.js' */

// In percent of the frame's height: the gap between a caption and the edges.
const SAFE_MARGIN = 4;
const TEXT_ALIGNS = ['left', 'center', 'right'];

/** As the engine's `NumberFormat` writes it. @param {number} number @param {CaptionNumber} format */
function formatNumber(number, { decimals, trimsZeros, hasPlus, padsWithZeros, width }) {
  const fixed = Math.abs(number).toFixed(decimals);
  const digits = trimsZeros ? fixed.replace(/\.?0*$/, '') : fixed;
  const isNegative = number < 0 && /[1-9]/.test(digits);
  const plus = hasPlus ? '+' : '';
  const sign = isNegative ? '-' : plus;
  return padsWithZeros ? sign + digits.padStart(width - sign.length, '0') : (sign + digits).padStart(width);
}

/** @param {string | CaptionNumber} part @returns {(seconds: number) => string} */
function playPart(part) {
  if (typeof part === 'string') return () => part;
  const play = playTrack(part.number);
  return (seconds) => formatNumber(play(seconds)[0], part);
}

export class CaptionElement {
  /** @param {Caption} caption @param {HTMLElement} frame @param {number | null} camera The tour whose shot it is in. */
  constructor({ group, alignment, appearance, parts }, frame, camera) {
    this.group = group;
    this.camera = camera;
    this.appearance = playTrack(appearance);
    this.parts = parts.map(playPart);
    this.element = frame.appendChild(document.createElement('p'));

    const [across, down] = alignment;
    Object.assign(this.element.style, {
      left: `calc(${100 * across}cqw + ${SAFE_MARGIN * (1 - 2 * across)}cqh)`,
      top: `${100 * down + SAFE_MARGIN * (1 - 2 * down)}cqh`,
      width: `calc(100cqw - ${2 * SAFE_MARGIN}cqh)`,
      transform: `translate(${-100 * across}%, ${-100 * down}%)`,
      textAlign: TEXT_ALIGNS[2 * across],
    });
  }

  /** @param {Pose} pose @param {number | null} camera The one in use; null in a free view. */
  update(pose, camera) {
    const [size, x, y, red, green, blue, opacity] = this.appearance(pose.seconds);
    const suitsCamera = this.camera === null || this.camera === camera;
    const isShown = opacity > 0 && suitsCamera && !pose.absent[this.group];
    this.element.hidden = !isShown;
    if (!isShown) return;

    // Setting the same text again would have the browser lay it out again.
    const text = this.parts.map((part) => part(pose.seconds)).join('');
    if (text !== this.element.textContent) this.element.textContent = text;
    Object.assign(this.element.style, {
      fontSize: `${size}cqh`,
      translate: `${x}cqw ${-y}cqh`,
      color: `rgb(${100 * red}% ${100 * green}% ${100 * blue}%)`,
      opacity,
    });
  }
}
