// Numbers as the engine packs them, and tracks of numbers that change with time.
import * as THREE from 'three';
/** @import { Track } from './types.js' */

/** @param {string} text */
export function bytes(text) {
  const binary = atob(text);
  const decoded = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) decoded[index] = binary.charCodeAt(index);
  return decoded;
}

/** @param {string} text */
export function floats(text) {
  return new Float32Array(bytes(text).buffer);
}

/** @param {string | number[]} numbers */
function doubles(numbers) {
  return Float64Array.from(typeof numbers === 'string' ? floats(numbers) : numbers);
}

/**
 * @param {Track} track
 * @returns {(seconds: number) => number[]} It counts from the start of the span, and reuses its array.
 */
export function playTrack(track) {
  if (Array.isArray(track)) return () => track;

  const { columns } = track;
  const numbers = [...doubles(track.rest)];
  const interpolant = new THREE.LinearInterpolant(floats(track.times), doubles(track.values), columns.length);
  return (seconds) => {
    const changing = interpolant.evaluate(seconds);
    columns.forEach((column, index) => (numbers[column] = changing[index]));
    return numbers;
  };
}
