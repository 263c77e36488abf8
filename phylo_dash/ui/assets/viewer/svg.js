// Writes SVG. Every name passes through `text`, which escapes it.

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what XML forbids.
const NOT_XML = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
const COUNT = new Intl.NumberFormat("en-US");
const AMOUNT = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 10 });
const widths = new Map();
let ruler;

export const clamp = (value, least, most) => Math.max(least, Math.min(value, most));
export const round = (value) => Math.round(value * 100) / 100;
export const pair = ([x, y]) => `${round(x)} ${round(y)}`;
export const counted = (count) => COUNT.format(count);
const escaped = (words) =>
  words.replace(NOT_XML, "\ufffd").replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export function overlap(one, other) {
  return (
    one.x < other.x + other.width &&
    other.x < one.x + one.width &&
    one.y < other.y + other.height &&
    other.y < one.y + one.height
  );
}

export function amount(value, digits = 10) {
  const short = Number(value.toPrecision(digits)) || 0;
  const size = Math.abs(short);
  return (
    size && (size < 1e-5 || size >= 1e9) ? short.toExponential() : AMOUNT.format(short)
  ).replace("-", "−");
}

// At most about `count` round numbers from `low` to `high`.
export function ticks(low, high, count) {
  const rough = (high - low || 1) / Math.max(count, 2);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => power * factor >= rough * 0.999);
  const from = Math.ceil(low / step - 1e-6);
  return Array.from(
    { length: Math.floor(high / step + 1e-6) - from + 1 },
    (_, place) => (from + place) * step,
  );
}

export function tag(name, attributes, content = "") {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const written = given.map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? round(value) : escaped(value)}"`,
  );
  return `<${name}${written.join("")}>${content}</${name}>`;
}

export const line = (d, stroke, width, more) =>
  d ? tag("path", { d, stroke, "stroke-width": width, fill: "none", ...more }) : "";
export const shape = (d, fill, opacity, more) =>
  d ? tag("path", { d, fill, "fill-opacity": opacity, ...more }) : "";

export function disc([x, y], radius) {
  const arc = `a${pair([radius, radius])} 0 1 0 `;
  return `M${pair([x - radius, y])}${arc}${round(2 * radius)} 0${arc}${round(-2 * radius)} 0`;
}

// Words whose middle is level with `y`. They may be turned by `degrees` about that point.
export function text([x, y], words, size, { degrees, ...more } = {}) {
  const transform = degrees ? `rotate(${round(degrees)} ${pair([x, y])})` : undefined;
  return tag(
    "text",
    { x, y: y + 0.35 * size, "font-size": size, transform, ...more },
    escaped(words),
  );
}

// The width of some words at a font size of 1.
export function ems(words, family) {
  const key = `${family}\n${words}`;
  if (!widths.has(key)) {
    if (widths.size > 50_000) widths.clear();
    ruler ??= new OffscreenCanvas(1, 1).getContext("2d");
    ruler.font = `100px ${family}`;
    // A little more, since small text is set on whole pixels.
    widths.set(key, ruler.measureText(words).width / 97);
  }
  return widths.get(key);
}

// Gathers path data by shade, so that thousands of branches make a few elements.
export class Paths {
  byShade = [];

  add(shade, d) {
    this.byShade[shade] = (this.byShade[shade] ?? "") + d;
  }

  write(element) {
    return this.byShade.map(element).join("");
  }
}
