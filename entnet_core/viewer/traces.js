// One frame of a scene as Plotly's traces.
"use strict";

const VIRIDIS = ["#440154", "#481f70", "#443983", "#3b528b", "#31688e", "#287c8e", "#21918c", "#20a486", "#35b779",
  "#5ec962", "#90d743", "#c8e020"];
const DIMMED = "#d4d4d4", BREAK = "#e00000", CHOSEN = "#ff00c8";

class Traces {
  constructor(scene, frame, lines) {
    Object.assign(this, { scene, frame, lines, is3d: scene.dimensions === 3 });
    this.width = (lines.chain.length > 20000 ? 1 : 2) * (this.is3d ? 2 : 1);
  }

  // The chosen chain is the last.
  all({ colour, scale, hasMarks, chosen, earlier }) {
    const chains = colour === "component" ? this.componentTraces() : this.colouredTraces(colour, scale);
    const marks = [...(hasMarks ? this.markTraces() : []), ...this.beadTraces(), ...this.boxTraces()];
    const breaks = [...this.brokenTraces(earlier), ...this.breakingTraces(), ...this.tipTraces()];
    return [...this.dimmedTraces(), ...chains, ...marks, ...breaks, { ...this.lit(chosen, "chosen chain", CHOSEN), showlegend: chosen !== null }];
  }

  linesWhere(isWanted, color, style) {
    const path = this.path((line) => isWanted(this.lines.chain[line], line));
    return this.trace(path, { mode: "lines", line: { color, width: this.width }, ...style });
  }

  dimmedTraces() {
    const { canBreak } = this.scene;
    return canBreak.every(Boolean) ? [] : [this.linesWhere((chain) => !canBreak[chain], DIMMED, { name: "cannot break" })];
  }

  componentTraces() {
    const { component, canBreak } = this.scene;
    return [...new Set(component)].sort().map((one) =>
      this.linesWhere((chain) => canBreak[chain] && component[chain] === one, PALETTE[one % PALETTE.length], { name: `network ${one + 1}` }));
  }

  // A line in 2D has one colour, so there each shade is a trace.
  colouredTraces(key, [cmin, cmax]) {
    const { canBreak, colourLabels } = this.scene, values = this.frame[key];
    const colorscale = VIRIDIS.map((colour, k) => [k / (VIRIDIS.length - 1), colour]);
    const colorbar = { title: { text: colourLabels[key], side: "right" }, thickness: 12, len: 0.8 };
    const scale = { cmin, cmax, colorscale, colorbar, showscale: true };
    if (this.is3d) {
      const color = Float32Array.from(this.lines.chain.filter((chain) => canBreak[chain]).flatMap((chain) => Array(3).fill(values[chain])));
      return [this.linesWhere((chain) => canBreak[chain], null, { showlegend: false, line: { ...scale, color, width: this.width } })];
    }
    const shade = values.map((value) => Math.round(Math.min(1, Math.max(0, (value - cmin) / (cmax - cmin))) * (VIRIDIS.length - 1)));
    return [
      { x: [null], y: [null], mode: "markers", marker: { ...scale, color: [cmin] }, showlegend: false, hoverinfo: "skip" },
      ...VIRIDIS.map((color, k) => this.linesWhere((chain) => canBreak[chain] && shade[chain] === k, color, { showlegend: false })),
    ];
  }

  lit(wanted, name, color) {
    const line = { color, width: this.is3d ? 10 : 5 }, marker = { color, size: this.is3d ? 4 : 7 };
    return this.linesWhere((chain) => chain === wanted, color, { name, mode: "lines+markers", line, marker });
  }

  breakingTraces() {
    const chain = this.scene.chainNumber.indexOf(this.frame.breaking);
    return chain < 0 ? [] : [this.lit(chain, `chain ${this.frame.breaking}, which breaks`, BREAK)];
  }

  // A cross where each chain broke. Those that were whole in the `earlier` frame are red.
  brokenTraces(earlier) {
    const { places, chain } = crossesOf(this.scene, this.frame);
    const crosses = (isNew, name, color, size) => {
      const middles = places.map((along) => along.filter((_, k) => isNew !== Number.isNaN(earlier?.chainStretch[chain[k]])));
      return this.trace(middles, { name, mode: "markers", marker: { symbol: "x", color, size: this.is3d ? size / 3 : size } });
    };
    return [crosses(false, "broken earlier", "#222", 7), crosses(true, "just broken", BREAK, 10)];
  }

  tipTraces() {
    const { tip } = this.frame, marker = { symbol: "triangle-right", color: "#E69F00", size: 18, line: { color: "#000", width: 1 } };
    if (tip === undefined) return [];
    const notch = this.trace([[this.scene.window[0][0], 0], [0, 0]], { name: "notch", mode: "lines", line: { color: "#000", width: 4 } });
    return [notch, this.trace([[tip], [0]], { name: "crack's tip", mode: "markers", marker })];
  }

  markTraces() {
    if (this.scene.beads) return [];
    const nodes = wrappedNodes(this.scene, this.frame);
    const { entangled, grip } = this.scene, { locked } = this.frame, size = this.is3d ? 2.5 : entangled.length > 1000 ? 4 : 7;
    const kinds = [
      ["entanglement", (k) => entangled[k] && !locked[k], { symbol: "circle-open", color: "#0072B2" }],
      ["locked", (k) => locked[k], { symbol: "diamond", color: "#D55E00" }],
      ["grip", (k) => grip[k], { symbol: "square", color: "#555" }],
    ];
    return kinds.map(([name, isOfKind, marker]) =>
      this.trace(nodes.map((along) => along.filter((_, k) => isOfKind(k))), { name, mode: "markers", marker: { ...marker, size } }));
  }

  // Primitive paths come with their beads and their hooks. A click in the legend hides either.
  beadTraces() {
    const { beads, hooks } = this.scene, byAxis = (flat) => [0, 1, 2].map((axis) => flat.filter((_, k) => k % 3 === axis));
    if (!beads) return [];
    return [
      this.trace(byAxis(beads), { name: "beads", mode: "markers", marker: { size: 2, color: "#999", opacity: 0.25 } }),
      this.trace(byAxis(hooks), { name: "hooks", mode: "markers", marker: { size: 3, color: "#D55E00" } }),
    ];
  }

  // The edges of a box that is periodic along every axis.
  boxTraces() {
    const { box } = this.frame;
    if (!box || !this.scene.periodic.every(Boolean)) return [];
    const edges = cornersOf(box).flatMap((corner, k, all) =>
      box.flatMap((_, axis) => (k & (1 << axis) ? [] : [corner, all[k | (1 << axis)], corner.map(() => NaN)])));
    const path = box.map((_, axis) => edges.map((point) => point[axis]));
    return [this.trace(path, { name: "box", mode: "lines", line: { color: "#888", width: this.is3d ? 2 : 1 }, showlegend: false })];
  }

  // The lines that `isWanted` picks, as one path with gaps.
  path(isWanted) {
    const { starts, ends, chain } = this.lines, wanted = [...chain.keys()].filter(isWanted);
    return starts.map((along, axis) => {
      const points = new Float32Array(3 * wanted.length).fill(NaN);
      wanted.forEach((line, k) => ([points[3 * k], points[3 * k + 1]] = [along[line], ends[axis][line]]));
      return points;
    });
  }

  trace([x, y, z], style) {
    return { type: this.is3d ? "scatter3d" : "scattergl", x, y, ...(this.is3d && { z }), hoverinfo: "skip", ...style };
  }
}
