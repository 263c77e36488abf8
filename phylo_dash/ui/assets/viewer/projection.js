// The two layouts. Both place a point by its depth, in pixels from the root's side, and its row;
// so all else is drawn, zoomed and clicked alike. The rows in view fill the box, or the circle.

import { clamp, pair, round } from "./svg.js";

const GAP = Math.PI / 10;
const SWEEP = 2 * Math.PI - GAP;

class Projection {
  // `rim` is the depth at which the tips end and the labels start, at `right` on the tree's axis.
  constructor(box, rows, { left, right, rim }) {
    Object.assign(this, { box, rows, left, right, rim });
    this.count = rows.bottom - rows.top;
  }

  depth(x) {
    return (
      this.margin + ((this.rim - this.margin) * (x - this.left)) / (this.right - this.left || 1)
    );
  }

  // How far down the view a row is, from 0 to 1.
  share(row) {
    return clamp((row - this.rows.top) / this.count, 0, 1);
  }

  hasRow(row) {
    return row >= this.rows.top && row <= this.rows.bottom;
  }

  shows(x, row) {
    return this.hasRow(row) && this.depth(x) >= 0;
  }

  at(x, row) {
    return this.point(Math.max(this.depth(x), 0), row);
  }

  across(depth, from, to) {
    return `M${pair(this.point(depth, from))}${this.onTo(depth, from, to)}`;
  }

  along(from, to, row) {
    return `M${pair(this.point(Math.max(from, 0), row))}L${pair(this.point(Math.max(to, 0), row))}`;
  }

  band(from, to, { top, bottom }) {
    return `${this.across(to, top, bottom)}L${pair(this.point(from, bottom))}${this.onTo(from, bottom, top)}Z`;
  }
}

export class Rectangle extends Projection {
  margin = Math.min(12, this.rim / 12);
  // The pixels between two rows, at the rim.
  pitch = this.box.height / this.count;

  point(depth, row) {
    return [this.box.x + depth, this.box.y + this.box.height * this.share(row)];
  }

  // Path data that goes on from one row to another at the same depth.
  onTo(depth, _from, to) {
    return `V${round(this.point(depth, to)[1])}`;
  }

  // The depth and row of a point, and the pitch there.
  locate([x, y]) {
    return {
      depth: x - this.box.x,
      row: this.rows.top + (y - this.box.y) / this.pitch,
      pitch: this.pitch,
    };
  }

  // The depth at which a row leaves the box.
  edge() {
    return this.box.width;
  }

  // How to set words so that they run outwards along a row.
  outwards() {
    return {};
  }
}

export class Circle extends Projection {
  margin = this.rim * 0.06;
  pitch = (this.rim * SWEEP) / this.count;
  centre = [this.box.x + this.box.width / 2, this.box.y + this.box.height / 2];

  // Clockwise from the top, where the gap is.
  angle(row) {
    return GAP / 2 + SWEEP * this.share(row);
  }

  point(depth, row) {
    const angle = this.angle(row);
    return [this.centre[0] + depth * Math.sin(angle), this.centre[1] - depth * Math.cos(angle)];
  }

  onTo(depth, from, to) {
    const turn = this.angle(to) - this.angle(from);
    return `A${pair([depth, depth])} 0 ${+(Math.abs(turn) > Math.PI)} ${+(turn > 0)} ${pair(this.point(depth, to))}`;
  }

  locate([x, y]) {
    const [across, up] = [x - this.centre[0], this.centre[1] - y];
    const [depth, angle] = [Math.hypot(across, up), Math.PI - Math.atan2(across, -up)];
    const row = this.rows.top + (this.count * (angle - GAP / 2)) / SWEEP;
    return { depth, row, pitch: (depth * SWEEP) / this.count };
  }

  edge(row) {
    const angle = this.angle(row);
    return (
      Math.min(
        this.box.width / Math.abs(Math.sin(angle)),
        this.box.height / Math.abs(Math.cos(angle)),
      ) / 2
    );
  }

  outwards(row) {
    const degrees = (this.angle(row) * 180) / Math.PI;
    return degrees <= 180
      ? { degrees: degrees - 90 }
      : { degrees: degrees + 90, "text-anchor": "end" };
  }
}
