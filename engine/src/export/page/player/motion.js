// Where each group is at a time, and whether it exists then.
import * as THREE from 'three';
import { floats, playTrack } from './tracks.js';
/** @import { Keys, SceneData, Step } from './types.js' */

const TURN = 2 * Math.PI;
// Newton's method from this first guess converges for any eccentricity below 1.
const KEPLER_GUESS = 0.85;
const KEPLER_STEPS = 20;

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
    this.start = data.span[0];
    this.groups = data.groups.map(({ parent, steps, presence }) => ({
      parent,
      steps: steps.map((step) => playStep(step, this.start)),
      presence: presence && playTrack(presence),
    }));
    /** By group, to the world. */
    this.matrices = data.groups.map(() => new THREE.Matrix4());
    /** By group: whether it or an ancestor does not exist at this time. */
    this.absent = data.groups.map(() => false);
    this.time = 0;
    /** From the start of the span, as tracks count. */
    this.seconds = 0;
  }

  /** @param {number} time */
  setTime(time) {
    this.time = time;
    this.seconds = time - this.start;
    this.groups.forEach(({ parent, steps, presence }, index) => {
      const isAway = presence !== undefined && presence(this.seconds)[0] < 0.5;
      this.absent[index] = isAway || (index > 0 && this.absent[parent]);
      const matrix = this.matrices[index].copy(this.matrices[parent]);
      for (const step of steps) matrix.multiply(step(time));
    });
  }

  /** The matrix of a group after only its first steps. @param {number} group @param {number} count */
  matrixAfter(group, count) {
    const { parent, steps } = this.groups[group];
    const matrix = this.matrices[parent].clone();
    for (const step of steps.slice(0, count)) matrix.multiply(step(this.time));
    return matrix;
  }

  /** @param {number} group */
  origin(group) {
    return new THREE.Vector3().setFromMatrixPosition(this.matrices[group]);
  }
}
