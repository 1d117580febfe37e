// Skins and morph targets: the textures that the engine's `deform.glsl` reads as lists of texels.
import * as THREE from 'three';
import { floats, playTrack } from './tracks.js';
/** @import { Pose } from './motion.js' */
/** @import { Deformation } from './types.js' */

const TEXEL_FLOATS = 4;

/** @param {Float32Array<ArrayBuffer>} numbers They fill whole rows. @param {number} rowTexels */
function texelList(numbers, rowTexels) {
  const list = new THREE.DataTexture(numbers, rowTexels, numbers.length / (TEXEL_FLOATS * rowTexels), THREE.RGBAFormat, THREE.FloatType);
  list.needsUpdate = true;
  return list;
}

/** Writes the first three rows of a matrix, as an offset from the eye.
 * @param {THREE.Matrix4} matrix @param {THREE.Vector3} eye @param {THREE.TypedArray} array @param {number} first
 */
export function writeRows(matrix, eye, array, first) {
  for (let row = 0; row < 3; row++) {
    for (let column = 0; column < 3; column++) array[first + 4 * row + column] = matrix.elements[4 * column + row];
    array[first + 4 * row + 3] = matrix.elements[12 + row] - eye.getComponent(row);
  }
}

/** Poses the models of one batch. */
export class Deformer {
  /** @param {Deformation} data */
  constructor(data) {
    this.data = data;
    this.vertices = texelList(floats(data.texels), data.rowTexels);
    this.inverseBinds = data.inverseBinds.map((columns) => new THREE.Matrix4().fromArray(columns));
    this.weights = data.models.map(({ weights }) => playTrack(weights));
  }

  /** The uniforms of one draw, with room for the poses of all the models. @returns {Record<string, THREE.IUniform>} */
  newUniforms() {
    const { layout, models, rowTexels } = this.data;
    const rows = Math.ceil((layout.pose_stride * models.length) / rowTexels);
    const poses = texelList(new Float32Array(TEXEL_FLOATS * rowTexels * rows), rowTexels);
    const values = { ...layout, first_pose: 0, vertex_deformations: this.vertices, instance_poses: poses };
    return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value }]));
  }

  /** From the mesh's space to the world, for each joint of a model. @param {number} model @param {Pose} pose */
  palette(model, pose) {
    return this.data.models[model].joints.map((group, joint) => pose.matrices[group].clone().multiply(this.inverseBinds[joint]));
  }

  /**
   * As in the engine: a matrix that stands for a skinned model, and a sphere around it. Null if it has no skin.
   * @param {number} model @param {Pose} pose
   */
  place(model, pose) {
    const palette = this.palette(model, pose);
    if (palette.length === 0) return null;
    const sign = palette.reduce((sum, matrix) => sum + Math.sign(matrix.determinant()), 0) < 0 ? -1 : 1;
    const matrix = palette.reduce((largest, next) => (sign * next.determinant() > sign * largest.determinant() ? next : largest));

    const sphere = new THREE.Sphere();
    this.data.bounds.forEach(([x, y, z, radius], joint) => sphere.union(new THREE.Sphere(new THREE.Vector3(x, y, z), radius).applyMatrix4(palette[joint])));
    return { matrix, sphere };
  }

  /**
   * Writes the pose of a model as that of a draw's instance.
   * @param {number} model @param {Pose} pose @param {THREE.Vector3} eye @param {Record<string, THREE.IUniform>} uniforms @param {number} instance
   */
  write(model, pose, eye, uniforms, instance) {
    const { layout } = this.data;
    const poses = uniforms.instance_poses.value;
    const numbers = poses.image.data;
    const firstTarget = TEXEL_FLOATS * layout.pose_stride * instance;
    const firstJoint = firstTarget + TEXEL_FLOATS * layout.morph_targets;

    const active = [...this.weights[model](pose.seconds).entries()].filter(([, weight]) => weight !== 0);
    numbers.fill(0, firstTarget, firstJoint);
    active.forEach((targetAndWeight, index) => numbers.set(targetAndWeight, firstTarget + TEXEL_FLOATS * index));

    this.palette(model, pose).forEach((matrix, joint) => writeRows(matrix, eye, numbers, firstJoint + 3 * TEXEL_FLOATS * joint));
    poses.needsUpdate = true;
  }
}
