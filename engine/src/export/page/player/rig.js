// The point of view: one of the scene's cameras until the user takes over, and then an orbit.
import * as THREE from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { playKeys } from './motion.js';
import { playTrack } from './tracks.js';
/** @import { Pose } from './motion.js' */
/** @import { SceneData } from './types.js' */

/**
 * @typedef {object} View
 * @property {THREE.Vector3} eye
 * @property {THREE.Quaternion} rotation
 * @property {number} halfHeight At a distance of 1, or at any without perspective.
 * @property {number} widening How many times higher the window is than the camera's frame.
 * @property {boolean} perspective
 * @property {number} near
 * @property {number} far
 * @property {THREE.Matrix4} clip From offsets from the eye to clip space.
 */

// In radii of a followed body: where a flight to it ends, and the nearest that zooming comes.
const FOLLOW_DISTANCE = 5;
const LEAST_DISTANCE = 1.2;
const FLIGHT_SECONDS = 1.2;

export class Rig {
  /** @param {SceneData} data @param {HTMLCanvasElement} canvas */
  constructor(data, canvas) {
    this.data = data;
    this.plays = data.cameras.map((camera) => playKeys(camera.keys));
    this.planes = data.cameras.map((camera) => playTrack(camera.planes));
    this.orbiter = new THREE.PerspectiveCamera();
    this.orbiter.up.fromArray(data.cameras[0].up).normalize();
    this.controls = new OrbitControls(this.orbiter, canvas);
    this.controls.addEventListener('start', () => (this.isFree = true));

    this.camera = 0;
    this.isFree = false;
    /** The group that a free view moves with, and where that last was. */
    this.followed = 0;
    this.anchor = new THREE.Vector3();
    /** @type {{ left: number, distance: number } | null} */
    this.flight = null;
    /** Half the height seen, for each unit of the distance looked at. */
    this.spread = 1;
  }

  /** @param {number} camera */
  choose(camera) {
    this.camera = camera;
    this.isFree = false;
    this.flight = null;
    this.controls.minDistance = 0;
  }

  /** @param {{ group: number, radius: number }} body @param {Pose} pose */
  follow({ group, radius }, pose) {
    this.isFree = true;
    this.followed = group;
    this.anchor = pose.origin(group);
    this.flight = { left: FLIGHT_SECONDS, distance: FOLLOW_DISTANCE * radius };
    this.controls.minDistance = LEAST_DISTANCE * radius;
  }

  /** @param {Pose} pose @param {number} elapsed Seconds since the last frame. @param {number} aspect @returns {View} */
  view(pose, elapsed, aspect) {
    if (this.isFree) this.moveFreely(pose, elapsed);
    else this.moveAsWritten(pose);

    const { perspective } = this.data.cameras[this.camera];
    const [writtenNear, far] = this.planes[this.camera](pose.seconds);
    const distance = this.orbiter.position.distanceTo(this.controls.target);
    const near = this.isFree ? Math.min(writtenNear, distance / 10) : writtenNear;
    // An upright phone still shows the middle square of the image.
    const widening = Math.max(1, Math.min(this.data.aspect, 1) / aspect);
    const halfHeight = this.spread * widening * (perspective ? 1 : distance);

    const top = perspective ? halfHeight * near : halfHeight;
    const clip = new THREE.Matrix4()[perspective ? 'makePerspective' : 'makeOrthographic'](-top * aspect, top * aspect, top, -top, near, far);
    clip.multiply(new THREE.Matrix4().makeRotationFromQuaternion(this.orbiter.quaternion).transpose());
    return { eye: this.orbiter.position, rotation: this.orbiter.quaternion, halfHeight, widening, perspective, near, far, clip };
  }

  /** @param {Pose} pose */
  moveAsWritten(pose) {
    const { perspective, target } = this.data.cameras[this.camera];
    const { translation, rotation, scale } = this.plays[this.camera](pose.seconds);
    const distance = Math.exp(scale.x);
    this.spread = Math.exp(scale.y) / (perspective ? 1 : distance);

    this.orbiter.fov = THREE.MathUtils.radToDeg(2 * Math.atan(this.spread));
    this.orbiter.position.copy(translation);
    this.orbiter.quaternion.copy(rotation);
    this.controls.target.set(0, 0, -distance).applyQuaternion(rotation).add(translation);
    this.followed = target;
    this.anchor = pose.origin(target);
  }

  /** @param {Pose} pose @param {number} elapsed */
  moveFreely(pose, elapsed) {
    const { target } = this.controls;
    const offset = this.orbiter.position.clone().sub(target);
    const origin = pose.origin(this.followed);
    target.add(origin).sub(this.anchor);
    this.anchor = origin;

    if (this.flight) {
      const left = Math.max(this.flight.left - elapsed, 0);
      const t = 1 - (left / this.flight.left) ** 2;
      // The focus arrives first, so that the body stays in view while it grows.
      target.lerp(origin, 1 - (1 - t) ** 3);
      offset.multiplyScalar((this.flight.distance / offset.length()) ** t);
      this.flight = left > 0 ? { ...this.flight, left } : null;
    }
    this.orbiter.position.copy(target).add(offset);
    this.controls.update();
    this.orbiter.updateMatrix();
  }
}
