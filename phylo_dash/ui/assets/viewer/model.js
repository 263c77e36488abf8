// Fetches a tree's packs (see charts/tree/packs.py) and joins them into one model.
// Nodes are numbered as in Tree: the splits in preorder, then the tips. Each tip has a row, so a
// clade covers the rows from first[node] to first[node] + size[node].

import { counted } from "./svg.js";

const DECODER = new TextDecoder();
const ARRAYS = { u1: Uint8Array, i4: Int32Array, f8: Float64Array };
const MOST_KEPT = 12;
const kept = new Map();

function unpack(buffer) {
  const bytes = new Uint8Array(buffer);
  const end = bytes.indexOf(10);
  const arrays = {};
  let at = end + 1;
  for (const [name, type, length] of JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)))) {
    at = Math.ceil(at / 8) * 8;
    arrays[name] = new ARRAYS[type](buffer, at, length);
    at += arrays[name].byteLength;
  }
  return arrays;
}

async function download(url) {
  // Streamlit may drop a file while the page runs again, until the run reaches the tree.
  for (let wait = 100; wait < 10_000; wait *= 2) {
    const response = await fetch(url);
    if (response.ok) {
      const plain = response.body.pipeThrough(new DecompressionStream("gzip"));
      return unpack(await new Response(plain).arrayBuffer());
    }
    await new Promise((done) => setTimeout(done, wait));
  }
  throw new Error("The tree did not arrive. Please reload the page.");
}

function fetchOnce(url) {
  const pack = kept.get(url) ?? download(url);
  pack.catch(() => kept.delete(url));
  kept.delete(url);
  kept.set(url, pack);
  if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value);
  return pack;
}

export async function loadModel(urls) {
  return new Model(await Promise.all(Object.values(urls).map(fetchOnce)));
}

class Model {
  constructor(packs) {
    Object.assign(this, ...packs);
    const { parent, size, first, taxon, text } = this;
    const nodes = parent.length;
    this.numSplits = this.splits.length;
    this.shade ??= new Uint8Array(nodes);
    this.edgeShade ??= this.shade;
    this.matches ??= [];
    this.tallies = new Map();

    this.nameStart = new Uint32Array(nodes + 1);
    for (let at = 0, node = 0; at < text.length; at++)
      if (!text[at]) this.nameStart[++node] = at + 1;
    this.tipAt = new Int32Array(size[0]);
    for (let tip = this.numSplits; tip < nodes; tip++) this.tipAt[first[tip]] = tip;
    // By node: the x of its farthest tip, and the size of the largest taxon below it.
    this.reach = this.x.slice();
    this.taxonBelow = new Int32Array(nodes);
    for (let node = nodes - 1; node > 0; node--) {
      const above = parent[node];
      this.reach[above] = Math.max(this.reach[above], this.reach[node]);
      this.taxonBelow[above] = Math.max(
        this.taxonBelow[above],
        taxon[node] ? size[node] : this.taxonBelow[node],
      );
    }
  }

  isTip(node) {
    return node >= this.numSplits;
  }

  contains(ancestor, node) {
    const offset = this.first[node] - this.first[ancestor];
    return offset >= 0 && offset <= this.size[ancestor] - this.size[node];
  }

  childrenOf(node) {
    return this.isTip(node) ? [] : this.children.subarray(this.start[node], this.start[node + 1]);
  }

  rowsOf(node) {
    return { top: this.first[node], bottom: this.first[node] + this.size[node] };
  }

  name(node) {
    return DECODER.decode(this.text.subarray(this.nameStart[node], this.nameStart[node + 1] - 1));
  }

  described(node) {
    return this.isTip(node)
      ? this.name(node)
      : `${this.name(node)}, ${counted(this.size[node])} tips`;
  }

  // Species and genera are set in italics, and higher groups upright.
  isItalic(node) {
    return (
      !this.named[node] || this.name(this.tipAt[this.first[node]]).startsWith(`${this.name(node)} `)
    );
  }

  // For each shade that occurs in a clade, in order, how many of its nodes have it.
  tally(vertex) {
    if (!this.tallies.has(vertex)) {
      const counts = new Uint32Array(256);
      const { top, bottom } = this.rowsOf(vertex);
      for (let node = vertex; node < vertex + this.splits[vertex]; node++)
        counts[this.shade[node]]++;
      for (let row = top; row < bottom; row++) counts[this.shade[this.tipAt[row]]]++;
      const found = [];
      counts.forEach((count, shade) => {
        if (count) found.push({ shade, count });
      });
      this.tallies.set(vertex, found);
    }
    return this.tallies.get(vertex);
  }
}
