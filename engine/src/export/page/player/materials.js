// The engine's shaders, images and sky, as three.js objects. Colours pass through unconverted.
import * as THREE from 'three';
import { bytes, floats } from './motion.js';
/** @import { SceneData, Sky, SurfaceMap } from './types.js' */

const WRAPS = { repeat: THREE.RepeatWrapping, clamp: THREE.ClampToEdgeWrapping, mirror: THREE.MirroredRepeatWrapping };
const ANISOTROPY = 8;
// In CSS pixels.
const STAR_SIZE = 1.3;

/** What lies behind is kept in proportion to the transparency. */
export const OVER = blending(THREE.OneMinusSrcAlphaFactor);
/** Adds light, less and less as the image nears white. */
export const SCREEN = blending(THREE.OneMinusSrcColorFactor);

/** @param {THREE.BlendingDstFactor} blendDst */
function blending(blendDst) {
  return { transparent: true, depthWrite: false, blending: THREE.CustomBlending, blendSrc: THREE.OneFactor, blendDst };
}

/** @param {SceneData} data */
export function decodeImages(data) {
  /** @type {ImageBitmapOptions} */
  const asStored = { premultiplyAlpha: 'none', colorSpaceConversion: 'none' };
  return Promise.all(data.images.map((text) => createImageBitmap(new Blob([bytes(text)]), asStored)));
}

/** @param {ImageBitmap} image @param {Pick<SurfaceMap, 'srgb' | 'wrap'>} map */
export function texture(image, { srgb, wrap }) {
  const made = new THREE.Texture(image);
  made.colorSpace = srgb ? THREE.SRGBColorSpace : THREE.NoColorSpace;
  [made.wrapS, made.wrapT] = wrap.map((name) => WRAPS[name]);
  made.anisotropy = ANISOTROPY;
  made.flipY = false;
  made.needsUpdate = true;
  return made;
}

/**
 * @param {string} text Both stages.
 * @param {Record<string, THREE.IUniform>} uniforms
 * @param {THREE.ShaderMaterialParameters} state
 */
export function shaderMaterial(text, uniforms, state) {
  const [vertexShader, fragmentShader] = ['VERTEX', 'FRAGMENT'].map((stage) => `#define ${stage}\n${text}`);
  return new THREE.RawShaderMaterial({ glslVersion: THREE.GLSL3, vertexShader, fragmentShader, uniforms, ...state });
}

/** A unit sphere round the eye. @param {Sky} sky @param {ImageBitmap[]} images */
export function skyScene(sky, images) {
  const scene = new THREE.Scene();
  scene.quaternion.fromArray(sky.rotation);
  const flat = { depthTest: false, depthWrite: false };

  if (sky.image !== null) {
    const map = texture(images[sky.image], { srgb: false, wrap: ['repeat', 'clamp'] });
    // It is seen from inside, with its top row first and its seam towards +Z.
    map.repeat.set(-1, -1);
    map.offset.set(1, 1);
    const dome = new THREE.SphereGeometry(1, 64, 32, Math.PI / 2);
    const color = new THREE.Color().setScalar(sky.brightness);
    scene.add(new THREE.Mesh(dome, new THREE.MeshBasicMaterial({ map, color, side: THREE.BackSide, ...flat })));
  }

  const stars = new THREE.BufferGeometry();
  stars.setAttribute('position', new THREE.BufferAttribute(floats(sky.stars), 3));
  stars.setAttribute('color', new THREE.BufferAttribute(floats(sky.starColours), 3));
  const light = new THREE.PointsMaterial({ size: STAR_SIZE, sizeAttenuation: false, vertexColors: true, ...SCREEN, ...flat });
  return scene.add(new THREE.Points(stars, light));
}
