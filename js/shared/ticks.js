/** Choosing among the sets of ticks that ps12_widgets/view/drawing/ticks.py makes. */
/** @import {Tick} from "./types.js" */

/**
 * The densest set with at most so many intervals, or else the sparsest.
 * @param {Tick[][]} sets
 * @param {number} most
 */
export function fitting(sets, most) {
  return sets.findLast((ticks) => ticks.length <= most + 1) ?? sets[0] ?? [];
}
