/**
 * The shapes that Python sends (see view/drawing/arrays.py), and those shared by modules.
 *
 * @typedef {[number, number]} Pair
 * @typedef {[number, number, number]} Triple
 * @typedef {{x: number, y: number, width: number, height: number}} Rect
 *
 * @typedef {any} Three An object of three.js r97, which ships no types.
 *
 * @typedef {object} Options How surfaces are drawn. Changing one needs no kernel.
 * @property {"flat" | "phong"} shading
 * @property {number} vertical_scale
 * @property {Pair} colour_range The part of the full range that the colours span, from 0 to 1.
 * @property {boolean} show_mesh
 * @property {boolean} show_split
 * @property {boolean} show_wireframe
 * @property {boolean} show_new_points
 * @property {boolean} show_contours
 * @property {boolean} show_reflections
 * @property {boolean} show_marks
 * @property {Handles} [handles] Points that can be dragged up and down, in the user's units.
 *
 * @typedef {{points: Triple[], chosen: number}} Handles
 *
 * @typedef {[number, string]} Tick A value and its text.
 * @typedef {{label: string, ticks: Tick[][]}} Ruler Its sets of ticks run from sparse to dense.
 *
 * @typedef {object} PanelSpec
 * @property {string} title
 * @property {string} note
 * @property {[string, string, string]} labels
 * @property {[Pair, Pair, Pair]} ranges The box, in the user's units.
 * @property {[Ruler, Ruler, Ruler]} rulers
 * @property {Triple} box Half the box's size in the scene, at vertical scale 1.
 * @property {Pair} contours First level and spacing, with the box's height running from -1 to 1.
 * @property {Ruler & {range: Pair, stops: Triple[], hasBar: boolean} | null} colours
 * @property {Partial<Options>} options Those that differ from the scene's.
 *
 * @typedef {object} SceneSpec
 * @property {PanelSpec[]} panels
 * @property {Triple} eye Where the camera starts.
 * @property {number} [tallest] The most pixels that a single row of panels asks for.
 *
 * @typedef {object} Hit A point of a drawn surface.
 * @property {number} panel
 * @property {number} triangle The macro-triangle.
 * @property {Triple} barycentric
 * @property {Triple} point In the user's units.
 *
 * @typedef {object} Theme
 * @property {boolean} dark
 * @property {string} ink
 * @property {string} paper
 * @property {string} font
 *
 * @typedef {object} Model The part of anywidget's model that is used here.
 * @property {(name: string) => any} get
 * @property {(name: string, value: unknown) => void} set
 * @property {() => void} save_changes
 * @property {(event: string, callback: (...args: any[]) => void) => void} on
 * @property {(event: string, callback: (...args: any[]) => void) => void} off
 * @property {(content: unknown, callbacks?: unknown, buffers?: ArrayBuffer[]) => void} send
 * @property {any} widget_manager
 *
 * @typedef {{model: Model, el: HTMLElement}} RenderContext
 */
export {};
