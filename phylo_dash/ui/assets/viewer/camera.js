// Which rows are in view, and the smooth way from one view to the next.

import { clamp } from "./svg.js";

const FEWEST_ROWS = 6;
// A clade that is brought into view is shown among at least this many rows.
const CONTEXT_ROWS = 22;
const FLIGHT_MS = 450;
const STEP_MS = 130;

export class Camera {
  // `whole` is the { top, bottom } of all that can be seen.
  constructor(whole, isStill) {
    Object.assign(this, { whole, isStill, rows: whole, goal: whole });
  }

  get isWhole() {
    return height(this.goal) >= height(this.whole);
  }

  get isClosest() {
    return height(this.goal) <= FEWEST_ROWS + 1e-6;
  }

  get isMoving() {
    return this.rows !== this.goal || this.isEasing;
  }

  moveTo(top, count, duration) {
    const { whole } = this;
    const rows = Math.min(Math.max(count, FEWEST_ROWS), height(whole));
    const start = clamp(top, whole.top, whole.bottom - rows);
    this.goal = rows > height(whole) - 1e-6 ? whole : { top: start, bottom: start + rows };
    this.flight = {
      from: this.rows,
      started: performance.now(),
      duration: this.isStill ? 0 : duration,
    };
  }

  fit() {
    this.moveTo(this.whole.top, Infinity, FLIGHT_MS);
  }

  // Keeps the row at `share` of the way down in its place.
  zoom(factor, share = 0.5, duration = STEP_MS) {
    const count = Math.max(height(this.goal) / factor, FEWEST_ROWS);
    this.moveTo(this.goal.top + share * (height(this.goal) - count), count, duration);
  }

  pan(rows, duration = 0) {
    this.moveTo(this.goal.top + rows, height(this.goal), duration);
  }

  centre(row, duration = 0) {
    this.pan(row - (this.goal.top + this.goal.bottom) / 2, duration);
  }

  // Leaves less around the clade if that keeps the view within `legible` rows, with tips named.
  frame(clade, legible) {
    const roomy = Math.max(1.25 * height(clade), CONTEXT_ROWS);
    const count = height(clade) + 1 <= legible ? Math.min(roomy, legible) : roomy;
    this.moveTo((clade.top + clade.bottom - count) / 2, count, FLIGHT_MS);
  }

  // The rows in view at this moment. Their number changes by a steady factor, as the eye expects.
  advance(now) {
    [this.elapsed, this.now] = [clamp(now - (this.now ?? 0), 0, 50), now];
    if (this.rows === this.goal) return this.rows;
    const { from, started, duration } = this.flight;
    const time = duration ? clamp((now - started) / duration, 0, 1) : 1;
    if (time === 1) {
      this.rows = this.goal;
      return this.rows;
    }
    const progress = 1 - (1 - time) ** 2;
    const [before, after] = [height(from), height(this.goal)];
    const count = before * (after / before) ** progress;
    const way =
      Math.abs(after - before) > 1e-6 * before ? (count - before) / (after - before) : progress;
    const top = from.top + way * (this.goal.top - from.top);
    this.rows = { top, bottom: top + count };
    return this.rows;
  }

  // Follows the axis and the rim that the rows in view call for, which change in jumps.
  ease(wanted) {
    const last = this.isStill ? wanted : (this.eased ?? wanted);
    const error = Math.abs(last.left - wanted.left) + Math.abs(last.right - wanted.right);
    this.isEasing =
      error > (wanted.right - wanted.left) / 300 || Math.abs(last.rim - wanted.rim) > 1;
    const kept = this.isEasing ? Math.exp(-this.elapsed / 55) : 0;
    const between = (name) => wanted[name] + kept * (last[name] - wanted[name]);
    this.eased = { left: between("left"), right: between("right"), rim: between("rim") };
    return this.eased;
  }

  // The next picture takes its axis and rim at once, as after a change of layout.
  cut() {
    this.eased = undefined;
  }
}

function height({ top, bottom }) {
  return bottom - top;
}
