// Drawing. As in the engine, positions reach the shaders as offsets from the eye.
import * as THREE from 'three';
import { Deformer, writeRows } from './deformation.js';
import { OVER, SCREEN, SkyDome, shaderMaterial, texture } from './materials.js';
import { bytes, floats, playTrack } from './tracks.js';
/** @import { Pose } from './motion.js' */
/** @import { View } from './rig.js' */
/** @import { Batch, Drawing, Mesh, SceneData } from './types.js' */

// The offset and the size of each attribute of an instance. Those of its material follow, four floats each.
const PLACEMENT = { row0: [0, 4], row1: [4, 4], row2: [8, 4], normal_scale: [12, 1] };
const PLACEMENT_FLOATS = 13;
const CORONA = { centre: [0, 3], radius: [3, 1], glow: [4, 3], style: [7, 3] };
const CORONA_FLOATS = 10;
// Among the numbers of a corona in the page's data.
const CORONA_SIZE = 3;
const MOST_CORONAS = 256;
// In seconds, as in its shader.
const CORONA_CYCLE = 60;
// In pixels: how far a level of detail may stray.
const LEVEL_TOLERANCE = 0.7;
const LOOSE_POINT_SIZE = 2;
// A path fades away between these distances from the eye, in its own sizes, before it cuts through a close shot.
const NEAR_FADE = [0.1, 0.3];
const FADING = { ...SCREEN, blendSrc: THREE.ConstantAlphaFactor };

/** Rows of floats that are filled anew in each frame, one to an instance. */
class Instances {
  /** @param {THREE.BufferGeometry} shape @param {Record<string, number[]>} layout @param {number} stride @param {number} most */
  constructor(shape, layout, stride, most) {
    this.buffer = new THREE.InstancedInterleavedBuffer(new Float32Array(stride * most), stride).setUsage(THREE.DynamicDrawUsage);
    this.geometry = new THREE.InstancedBufferGeometry();
    this.geometry.setIndex(shape.index);
    for (const [name, attribute] of Object.entries(shape.attributes)) this.geometry.setAttribute(name, attribute);
    for (const [name, [offset, size]] of Object.entries(layout)) {
      this.geometry.setAttribute(name, new THREE.InterleavedBufferAttribute(this.buffer, size, offset));
    }
  }

  clear() {
    this.geometry.instanceCount = 0;
    this.buffer.needsUpdate = true;
  }

  /** The place in the buffer of one more instance. */
  add() {
    return this.buffer.stride * this.geometry.instanceCount++;
  }
}

/** @param {Mesh} mesh @param {boolean} wireframe */
function shapeOf(mesh, wireframe) {
  const shape = new THREE.BufferGeometry();
  shape.setIndex(new THREE.BufferAttribute(new Uint32Array(bytes(mesh.indices).buffer), 1));
  for (const [name, text] of Object.entries(mesh.attributes)) {
    const values = floats(text);
    shape.setAttribute(name, new THREE.BufferAttribute(values, values.length / mesh.count));
  }
  if (!wireframe) return shape;

  const faces = shape.toNonIndexed();
  faces.computeVertexNormals();
  return faces;
}

/** @param {THREE.BufferAttribute | THREE.InterleavedBufferAttribute} points @param {THREE.Matrix4} matrix @param {THREE.Vector3} eye */
function nearFade(points, matrix, eye) {
  const localEye = eye.clone().applyMatrix4(matrix.clone().invert());
  const point = new THREE.Vector3();
  let nearest = Infinity;
  for (let index = 0; index < points.count; index++) {
    nearest = Math.min(nearest, point.fromBufferAttribute(points, index).distanceTo(localEye) / point.length());
  }
  return THREE.MathUtils.smoothstep(nearest, NEAR_FADE[0], NEAR_FADE[1]);
}

export class Stage {
  /** @param {SceneData} data @param {ImageBitmap[]} images @param {HTMLCanvasElement} canvas */
  constructor(data, images, canvas) {
    THREE.ColorManagement.enabled = false;
    this.data = data;
    this.images = images;
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
    this.renderer.outputColorSpace = THREE.LinearSRGBColorSpace;
    this.renderer.autoClear = false;
    this.scene = new THREE.Scene();
    this.sky = data.sky && new SkyDome(data.sky, images);
    this.skyCamera = new THREE.PerspectiveCamera(60, 1, 0.01, 2);

    /** @type {Record<string, THREE.IUniform>} */
    this.shared = {
      clip: { value: new THREE.Matrix4() }, camera: { value: new THREE.Matrix3() }, perspective: { value: true },
      near_plane: { value: 1 }, far_plane: { value: 2 }, exposure: { value: 1 }, environment_strength: { value: 1 },
      seconds: { value: 0 }, point_size: { value: LOOSE_POINT_SIZE },
    };
    data.lights.forEach((_, index) => (this.shared[`light${index}`] = { value: new THREE.Matrix4() }));

    this.lights = data.lights.map(({ group, packed }) => ({ group, play: playTrack(packed) }));
    this.settings = Object.fromEntries(Object.entries(data.settings).map(([name, track]) => [name, playTrack(track)]));
    this.materialTracks = data.materialTracks.map(playTrack);

    const offsetOf = (/** @type {string} */ name) => 4 * data.materialAttributes.indexOf(name);
    /** Among the numbers of a material. */
    this.offsets = { opacity: offsetOf('diffuse') + 3, ambient: offsetOf('ambient'), atmosphereHeight: offsetOf('atmosphere') + 3 };
    this.materialFloats = 4 * data.materialAttributes.length;
    const materialLayout = data.materialAttributes.map((name, index) => [name, [PLACEMENT_FLOATS + 4 * index, 4]]);
    /** @type {Record<string, number[]>} */
    this.instanceLayout = { ...PLACEMENT, ...Object.fromEntries(materialLayout) };

    this.shapes = data.meshes.map((mesh) => shapeOf(mesh, data.wireframe));
    this.batches = data.batches.map((batch) => this.addBatch(batch));
    this.drawings = data.drawings.map((drawing) => this.addDrawing(drawing));
    this.coronas = this.addCoronas();
    /** @type {{ group: number, centre: THREE.Vector3, radius: number, solid: boolean, isShown: boolean }[]} Every model in the last frame. */
    this.bodies = this.batches.flatMap((batch) => batch.bodies);
  }

  /** @template {THREE.Object3D} T @param {T} object */
  show(object) {
    object.frustumCulled = false;
    this.scene.add(object);
    return object;
  }

  /** @param {Batch} batch */
  addBatch(batch) {
    const uniforms = { ...this.shared };
    for (const [name, value] of Object.entries(batch.uniforms)) uniforms[name] = { value };
    for (const map of batch.maps) uniforms[map.sampler] = { value: texture(this.images[map.image], map) };

    const bodies = batch.groups.map((group) => ({ group, centre: new THREE.Vector3(), radius: 0, solid: false, isShown: false }));
    /** @type {{ instances: Instances, uniforms: Record<string, THREE.IUniform>, objects: THREE.Mesh[], isTranslucent: boolean }[]} See `variant`. */
    const variants = [];
    const deformer = batch.deformation && new Deformer(batch.deformation);
    return { ...batch, uniforms, variants, deformer, errors: batch.levels.map(({ error }) => error), bodies, materials: floats(batch.materials) };
  }

  /**
   * The instances of a batch that one draw can take, which are made on first use.
   * @param {ReturnType<Stage['addBatch']>} batch @param {number} level @param {boolean} isMirrored @param {boolean} isTranslucent
   */
  variant(batch, level, isMirrored, isTranslucent) {
    const index = 4 * level + 2 * Number(isMirrored) + Number(isTranslucent);
    if (batch.variants[index]) return batch.variants[index];

    const { shaders, wireframe } = this.data;
    const side = isMirrored ? THREE.BackSide : THREE.FrontSide;
    const uniforms = { ...batch.uniforms, ...batch.deformer?.newUniforms() };
    const materials = [shaderMaterial(shaders[batch.shader], uniforms, { side, wireframe, ...(isTranslucent ? OVER : {}) })];
    if (batch.atmosphereShader !== undefined) materials.push(shaderMaterial(shaders[batch.atmosphereShader], batch.uniforms, { side, ...SCREEN }));

    const shape = this.shapes[batch.levels[level].mesh];
    const instances = new Instances(shape, this.instanceLayout, PLACEMENT_FLOATS + this.materialFloats, batch.groups.length);
    instances.clear();
    const objects = materials.map((material) => this.show(new THREE.Mesh(instances.geometry, material)));
    batch.variants[index] = { instances, uniforms, objects, isTranslucent };
    return batch.variants[index];
  }

  /** @param {Drawing} drawing */
  addDrawing({ kind, group, steps, opacity, fades, positions, colours }) {
    const shape = new THREE.BufferGeometry();
    shape.setAttribute('position', new THREE.BufferAttribute(floats(positions), 3));
    shape.setAttribute('colour', new THREE.BufferAttribute(floats(colours), 3));
    const clip = new THREE.Matrix4();
    const material = shaderMaterial(this.data.shaders[this.data.lineShader], { ...this.shared, clip: { value: clip } }, opacity < 1 ? FADING : {});

    const object = this.show(kind === 'line' ? new THREE.Line(shape, material) : new THREE.Points(shape, material));
    return { group, steps, object, clip, material, points: fades ? shape.attributes.position : null };
  }

  addCoronas() {
    const quad = new THREE.BufferGeometry().setIndex([0, 1, 2, 2, 1, 3]);
    quad.setAttribute('position', new THREE.BufferAttribute(new Float32Array([0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0]), 3));
    const coronas = new Instances(quad, CORONA, CORONA_FLOATS, MOST_CORONAS);
    for (const shader of this.data.coronaShaders) {
      this.show(new THREE.Mesh(coronas.geometry, shaderMaterial(this.data.shaders[shader], this.shared, SCREEN)));
    }
    return coronas;
  }

  /** @param {Pose} pose @param {View} view */
  draw(pose, view) {
    const { width, height } = this.renderer.domElement;
    const pixelSize = (2 * view.halfHeight) / height;
    this.setUniforms(pose, view);
    this.coronas.clear();
    const animated = this.materialTracks.map((play) => play(pose.seconds));
    for (const batch of this.batches) this.placeBatch(batch, pose, view, pixelSize, animated);

    const fromEye = new THREE.Matrix4().makeTranslation(view.eye.clone().negate());
    for (const { group, steps, object, clip, material, points } of this.drawings) {
      const matrix = steps === undefined ? pose.matrices[group] : pose.matrixAfter(group, steps);
      object.visible = !pose.absent[group];
      clip.copy(view.clip).multiply(fromEye).multiply(matrix);
      material.blendAlpha = points ? nearFade(points, matrix, view.eye) : 1;
    }

    this.renderer.setClearColor(new THREE.Color().fromArray(this.settings.background(pose.seconds)));
    this.renderer.clear();
    if (view.perspective) this.skyCamera.fov = THREE.MathUtils.radToDeg(2 * Math.atan(view.halfHeight));
    this.skyCamera.aspect = width / height;
    this.skyCamera.quaternion.copy(view.rotation);
    this.skyCamera.updateProjectionMatrix();
    this.sky?.update(pose.seconds);
    if (this.sky) this.renderer.render(this.sky.scene, this.skyCamera);
    this.renderer.render(this.scene, this.skyCamera);
  }

  /** @param {Pose} pose @param {View} view */
  setUniforms(pose, view) {
    const { shared } = this;
    shared.clip.value.copy(view.clip);
    shared.camera.value.setFromMatrix4(new THREE.Matrix4().makeRotationFromQuaternion(view.rotation));
    shared.perspective.value = view.perspective;
    shared.near_plane.value = view.near;
    shared.far_plane.value = view.far;
    shared.seconds.value = THREE.MathUtils.euclideanModulo(pose.time, CORONA_CYCLE);
    [shared.exposure.value] = this.settings.exposure(pose.seconds);
    [shared.environment_strength.value] = this.settings.environment(pose.seconds);

    this.lights.forEach(({ group, play }, index) => {
      const packed = play(pose.seconds);
      const { elements } = shared[`light${index}`].value.fromArray(packed);
      new THREE.Vector3().fromArray(packed, 0).applyMatrix4(pose.matrices[group]).sub(view.eye).toArray(elements, 0);
      new THREE.Vector3().fromArray(packed, 4).transformDirection(pose.matrices[group]).toArray(elements, 4);
    });
  }

  /**
   * @param {ReturnType<Stage['addBatch']>} batch @param {Pose} pose @param {View} view @param {number} pixelSize
   * @param {number[][]} animated What each of the material tracks has now.
   */
  placeBatch(batch, pose, view, pixelSize, animated) {
    const { materialFloats, offsets } = this;
    const ambientLight = this.settings.ambientLight(pose.seconds);
    batch.variants.forEach(({ instances }) => instances.clear());

    batch.bodies.forEach((body, model) => {
      const skinned = batch.deformer?.place(model, pose);
      const matrix = skinned?.matrix ?? pose.matrices[body.group];
      const stretch = matrix.getMaxScaleOnAxis();
      if (skinned) body.centre.copy(skinned.sphere.center);
      else body.centre.fromArray(batch.centre).applyMatrix4(matrix);
      body.centre.sub(view.eye);
      body.radius = skinned?.sphere.radius ?? batch.radius * stretch;

      const track = batch.tracks?.[model] ?? null;
      const material = track === null ? batch.materials.subarray(model * materialFloats, (model + 1) * materialFloats) : animated[track].slice(0, materialFloats);
      const hasFaded = track !== null && material[offsets.opacity] === 0 && material[offsets.atmosphereHeight] === 0;
      // A model that fades must hide its own far parts while it is opaque.
      body.solid = !batch.translucent || (batch.canBeOpaque === true && material[offsets.opacity] === 1);
      body.isShown = !pose.absent[body.group] && stretch > 0;
      if (!body.isShown) return;

      const corona = track === null ? batch.coronas?.[model] : animated[track].slice(materialFloats);
      if (corona && corona[CORONA_SIZE] > 0 && this.coronas.geometry.instanceCount < MOST_CORONAS) {
        this.coronas.buffer.array.set([...body.centre, body.radius, ...corona], this.coronas.add());
      }
      body.isShown = !hasFaded;
      if (hasFaded) return;

      const depth = view.perspective ? Math.max(body.centre.length() - body.radius, 0) : 1;
      const level = batch.errors.findLastIndex((error) => error * stretch <= LEVEL_TOLERANCE * pixelSize * depth);
      const isMirrored = matrix.determinant() < 0;
      const { instances, uniforms } = this.variant(batch, Math.max(level, 0), isMirrored && !batch.isSky, !body.solid);
      batch.deformer?.write(model, pose, view.eye, uniforms, instances.geometry.instanceCount);

      const { array } = instances.buffer;
      const first = instances.add();
      writeRows(matrix, view.eye, array, first);
      array[first + PLACEMENT.normal_scale[0]] = (isMirrored ? -1 : 1) / stretch;
      array.set(material, first + PLACEMENT_FLOATS);
      for (let channel = 0; channel < 3; channel++) array[first + PLACEMENT_FLOATS + offsets.ambient + channel] *= ambientLight[channel];
    });

    // From far to near, and a model's air after the model.
    const remoteness = batch.bodies[0].centre.length();
    batch.variants.forEach(({ objects, isTranslucent }) => {
      const isSorted = isTranslucent || batch.atmosphereShader !== undefined;
      objects.forEach((object, index) => (object.renderOrder = isSorted ? -remoteness * (1 - 1e-4 * index) : 0));
    });
  }
}
