// Where each group is at a time.
import * as THREE from 'three';
/** @import { Keys, SceneData, Step } from './types.js' */

const TURN = 2 * Math.PI;
// Newton's method from this first guess converges for any eccentricity below 1.
const KEPLER_GUESS = 0.85;
const KEPLER_STEPS = 20;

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

/**
 * @param {Keys} keys
 * @returns {(seconds: number) => { translation: THREE.Vector3, rotation: THREE.Quaternion, scale: THREE.Vector3 }}
 */
export function playKeys(keys) {
  const kinds = [THREE.LinearInterpolant, THREE.QuaternionLinearInterpolant, THREE.LinearInterpolant];
  const channels = keys.map((channel, index) => {
    const [times, values] = [floats(channel.times), floats(channel.values)];
    return new kinds[index](times, values, values.length / times.length);
  });
  const placing = { translation: new THREE.Vector3(), rotation: new THREE.Quaternion(), scale: new THREE.Vector3() };

  return (seconds) => {
    placing.translation.fromArray(channels[0].evaluate(seconds));
    placing.rotation.fromArray(channels[1].evaluate(seconds));
    placing.scale.fromArray(channels[2].evaluate(seconds));
    return placing;
  };
}

/** @param {number} laps @param {number} eccentricity */
function eccentricAnomaly(laps, eccentricity) {
  const mean = TURN * (laps - Math.round(laps));
  let anomaly = mean + KEPLER_GUESS * eccentricity * Math.sign(mean);
  for (let step = 0; step < KEPLER_STEPS; step++) {
    const excess = anomaly - eccentricity * Math.sin(anomaly) - mean;
    if (Math.abs(excess) < 1e-10) break;
    anomaly -= excess / (1 - eccentricity * Math.cos(anomaly));
  }
  return anomaly;
}

/**
 * @param {Step} step
 * @param {number} start The second from which keys count.
 * @returns {(time: number) => THREE.Matrix4}
 */
function playStep(step, start) {
  const matrix = new THREE.Matrix4();
  if (step.spin) {
    const axis = new THREE.Vector3().fromArray(step.spin);
    const [phase, period] = step.spin.slice(3);
    return (time) => matrix.makeRotationAxis(axis, TURN * (time / period + phase));
  }
  if (step.orbit) {
    const [major, minor] = [step.orbit.slice(0, 3), step.orbit.slice(3, 6)];
    const [eccentricity, phase, period] = step.orbit.slice(6);
    return (time) => {
      const anomaly = eccentricAnomaly(time / period + phase, eccentricity);
      const [along, across] = [Math.cos(anomaly) - eccentricity, Math.sin(anomaly)];
      for (let axis = 0; axis < 3; axis++) matrix.elements[12 + axis] = major[axis] * along + minor[axis] * across;
      return matrix;
    };
  }
  if (step.keys) {
    const play = playKeys(step.keys);
    return (time) => {
      const { translation, rotation, scale } = play(time - start);
      return matrix.compose(translation, rotation, scale);
    };
  }
  if (step.matrix) matrix.fromArray(step.matrix);
  return () => matrix;
}

export class Pose {
  /** @param {SceneData} data */
  constructor(data) {
    this.groups = data.groups.map(({ parent, steps }) => ({ parent, steps: steps.map((step) => playStep(step, data.span[0])) }));
    /** By group, to the world. */
    this.matrices = data.groups.map(() => new THREE.Matrix4());
    this.time = 0;
  }

  /** @param {number} time */
  setTime(time) {
    this.time = time;
    for (let index = 1; index < this.groups.length; index++) {
      const { parent, steps } = this.groups[index];
      const matrix = this.matrices[index].copy(this.matrices[parent]);
      for (const step of steps) matrix.multiply(step(time));
    }
  }

  /** @param {number} group */
  origin(group) {
    return new THREE.Vector3().setFromMatrixPosition(this.matrices[group]);
  }
}
