// The data that the engine writes into a page. Arrays of numbers that are strings are in base 64.

/**
 * @typedef {{ times: string, values: string }} Channel
 * @typedef {Channel[]} Keys Translation, rotation and scale.
 *
 * @typedef {object} Step One of these.
 * @property {number[]} [matrix]
 * @property {number[]} [spin] The axis, the turns at time 0, and the period.
 * @property {number[]} [orbit] Both half axes, the eccentricity, the laps at time 0, and the period.
 * @property {Keys} [keys]
 *
 * @typedef {object} Camera
 * @property {string} name
 * @property {Keys} keys Its scale is the logarithms of the distance looked at and of half the height seen.
 * @property {number} near
 * @property {number} far
 * @property {boolean} perspective
 * @property {number[]} up
 * @property {number} target A group.
 *
 * @typedef {{ sampler: string, image: number, srgb: boolean, wrap: ('repeat' | 'clamp' | 'mirror')[] }} SurfaceMap
 *
 * @typedef {object} Batch Models that are drawn together.
 * @property {number} shader
 * @property {number} [atmosphereShader]
 * @property {Record<string, number | number[]>} uniforms
 * @property {SurfaceMap[]} maps
 * @property {{ mesh: number, error: number }[]} levels Finest first.
 * @property {number[]} centre
 * @property {number} radius
 * @property {boolean} translucent
 * @property {boolean} mirrored
 * @property {(number[] | null)[]} [coronas] For each model: the colour, size, rays and glare.
 * @property {number[]} groups One for each model.
 * @property {string} materials For each model, four numbers for each of the scene's `materialAttributes`.
 *
 * @typedef {{ count: number, attributes: Record<string, string>, indices: string }} Mesh
 * @typedef {{ kind: 'line' | 'points', group: number, opacity: number, fades?: boolean, positions: string, colours: string }} Drawing
 * @typedef {{ image: number | null, brightness: number, rotation: number[], stars: string, starColours: string }} Sky
 *
 * @typedef {object} SceneData
 * @property {number[]} span The first and last second.
 * @property {{ parent: number, steps: Step[] }[]} groups Parents first.
 * @property {Camera[]} cameras
 * @property {string[]} materialAttributes Their names in the shaders.
 * @property {Batch[]} batches
 * @property {Drawing[]} drawings
 * @property {{ group: number, packed: number[] }[]} lights
 * @property {{ group: number, text: string }[]} labels
 * @property {Sky | null} sky
 * @property {number} aspect
 * @property {number[]} background
 * @property {number} exposure
 * @property {boolean} wireframe
 * @property {number} lineShader
 * @property {number[]} coronaShaders
 * @property {string[]} shaders
 * @property {Mesh[]} meshes
 * @property {string[]} images
 */

export {};
