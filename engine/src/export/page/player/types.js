// The data that the engine writes into a page. Arrays of numbers that are strings are in base 64.

/**
 * @typedef {{ times: string, values: string }} Channel Times count from the start of the span. Two equal ones are a jump.
 * @typedef {Channel[]} Keys Translation, rotation and scale.
 *
 * @typedef {object} KeyedTrack
 * @property {string | number[]} rest All its numbers at the start.
 * @property {number[]} columns The indices of those that change.
 * @property {string} times As in a `Channel`.
 * @property {string | number[]} values For each time, the numbers that change.
 * @typedef {number[] | KeyedTrack} Track Numbers that may change with time.
 *
 * @typedef {{ number: Track, decimals: number, trimsZeros: boolean, hasPlus: boolean, padsWithZeros: boolean, width: number,
 *   calendar: 'date' | 'datetime' | null }} CaptionNumber
 * @typedef {object} Caption
 * @property {number} group
 * @property {number[]} alignment From (0, 0) at the top left to (1, 1) at the bottom right.
 * @property {boolean} stacks Whether it makes room for others at its anchor. One with an offset does not.
 * @property {number | null} from When it begins, on the scene's clock; null if it has always been there.
 * @property {number} [lap] In a tour: the seconds after which it begins again.
 * @property {Track} appearance The size, x, y, red, green, blue and opacity; zeros while it does not show.
 * @property {(string | CaptionNumber)[]} parts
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
 * @property {Track} planes Near and far.
 * @property {Caption[]} captions Those of a tour's shots.
 * @property {boolean} perspective
 * @property {number[]} up
 * @property {number} target A group.
 *
 * @typedef {'nearest' | 'linear'} Filter
 * @typedef {{ magnification: Filter, minification: Filter, mipmaps: Filter | 'none' }} Filters
 * @typedef {{ sampler: string, image: number, srgb: boolean, wrap: ('repeat' | 'clamp' | 'mirror')[], filters?: Filters }} SurfaceMap
 *
 * @typedef {object} Deformation A skin, morph targets or both.
 * @property {number} rowTexels
 * @property {string} texels Those of the vertices.
 * @property {Record<'influence_sets' | 'morph_targets' | 'pose_stride', number>} layout By their names in the shaders.
 * @property {number[][]} inverseBinds A matrix for each joint.
 * @property {number[][]} bounds For each joint: the centre and the radius of a sphere around its vertices.
 * @property {{ joints: number[], weights: Track }[]} models The group of each joint, and the weight of each morph target.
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
 * @property {boolean} [canBeOpaque] Whether its models are opaque while their opacity is 1.
 * @property {boolean} [isSky] Whether it is mirrored in order to be seen from inside.
 * @property {(number | null)[]} [tracks] For each model: one of the scene's `materialTracks`, which replaces its material and corona.
 * @property {(number[] | null)[]} [coronas] For each model: the colour, size, rays and glare.
 * @property {Deformation} [deformation]
 * @property {number[]} groups One for each model.
 * @property {string} materials For each model, four numbers for each of the scene's `materialAttributes`.
 *
 * @typedef {{ count: number, attributes: Record<string, string>, indices: string }} Mesh
 * @typedef {{ kind: 'line' | 'points', group: number, steps?: number, opacity: number, fades?: boolean, positions: string, colours: string }} Drawing
 *   With `steps`, only so many of its group's steps place it.
 * @typedef {{ image: number | null, appearance: Track, stars: string, starColours: string }} Sky
 *   Its appearance is a quaternion, the brightness of the image, and that of the stars.
 *
 * @typedef {object} SceneData
 * @property {number[]} span The first and last second.
 * @property {boolean} ends Whether playing stops at the last second.
 * @property {{ parent: number, steps: Step[], presence?: Track }[]} groups Parents first. The presence is 0 while one is away.
 * @property {Camera[]} cameras
 * @property {string[]} materialAttributes Their names in the shaders.
 * @property {Track[]} materialTracks The attributes of a material, and then its corona.
 * @property {Batch[]} batches
 * @property {Drawing[]} drawings
 * @property {{ group: number, packed: Track }[]} lights
 * @property {Caption[]} captions
 * @property {{ group: number, text: string }[]} labels
 * @property {Sky | null} sky
 * @property {number} aspect
 * @property {Record<'background' | 'exposure' | 'environment' | 'ambientLight', Track>} settings
 * @property {boolean} wireframe
 * @property {number} lineShader
 * @property {number[]} coronaShaders
 * @property {string[]} shaders
 * @property {Mesh[]} meshes
 * @property {string[]} images
 */

export {};
