// The engine's shaders, images and sky, as three.js objects. Colours pass through unconverted.
import * as THREE from 'three';
import { bytes, floats, playTrack } from './tracks.js';
/** @import { SceneData, Sky, SurfaceMap } from './types.js' */

const WRAPS = { repeat: THREE.RepeatWrapping, clamp: THREE.ClampToEdgeWrapping, mirror: THREE.MirroredRepeatWrapping };
const MAG_FILTERS = { nearest: THREE.NearestFilter, linear: THREE.LinearFilter };
// By the filter within a mipmap, and then the one between mipmaps.
const MIN_FILTERS = {
  nearest: { none: THREE.NearestFilter, nearest: THREE.NearestMipmapNearestFilter, linear: THREE.NearestMipmapLinearFilter },
  linear: { none: THREE.LinearFilter, nearest: THREE.LinearMipmapNearestFilter, linear: THREE.LinearMipmapLinearFilter },
};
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

/** @param {ImageBitmap} image @param {Pick<SurfaceMap, 'srgb' | 'wrap' | 'filters'>} map */
export function texture(image, { srgb, wrap, filters }) {
  const made = new THREE.Texture(image);
  made.colorSpace = srgb ? THREE.SRGBColorSpace : THREE.NoColorSpace;
  [made.wrapS, made.wrapT] = wrap.map((name) => WRAPS[name]);
  if (filters) {
    made.magFilter = MAG_FILTERS[filters.magnification];
    made.minFilter = MIN_FILTERS[filters.minification][filters.mipmaps];
  } else {
    made.anisotropy = ANISOTROPY;
  }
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

/** A unit sphere round the eye. */
export class SkyDome {
  /** @param {Sky} sky @param {ImageBitmap[]} images */
  constructor(sky, images) {
    this.scene = new THREE.Scene();
    this.appearance = playTrack(sky.appearance);
    const flat = { depthTest: false, depthWrite: false };
    this.image = new THREE.MeshBasicMaterial({ side: THREE.BackSide, ...flat });
    this.stars = new THREE.PointsMaterial({ size: STAR_SIZE, sizeAttenuation: false, vertexColors: true, ...SCREEN, ...flat });

    if (sky.image !== null) {
      const map = texture(images[sky.image], { srgb: false, wrap: ['repeat', 'clamp'] });
      // It is seen from inside, with its top row first and its seam towards +Z.
      map.repeat.set(-1, -1);
      map.offset.set(1, 1);
      this.image.map = map;
      this.scene.add(new THREE.Mesh(new THREE.SphereGeometry(1, 64, 32, Math.PI / 2), this.image));
    }

    const points = new THREE.BufferGeometry();
    points.setAttribute('position', new THREE.BufferAttribute(floats(sky.stars), 3));
    points.setAttribute('color', new THREE.BufferAttribute(floats(sky.starColours), 3));
    this.scene.add(new THREE.Points(points, this.stars));
  }

  /** @param {number} seconds From the start of the span. */
  update(seconds) {
    const [x, y, z, w, ofImage, ofStars] = this.appearance(seconds);
    this.scene.quaternion.set(x, y, z, w).normalize();
    this.image.color.setScalar(ofImage);
    this.stars.color.setScalar(ofStars);
  }
}
