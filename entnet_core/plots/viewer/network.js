// A network in 2D or 3D, frame by frame, beside its force curve.
"use strict";

const VIRIDIS = ["#440154", "#481f70", "#443983", "#3b528b", "#31688e", "#287c8e", "#21918c", "#20a486", "#35b779",
  "#5ec962", "#90d743", "#c8e020"];
const MOST_MARKED = 5000; // with more nodes than this, their marks start switched off
const MOST_DRAGGED = 8000; // while the slider is held, only about so many segments are drawn

class NetworkView {
  constructor() {
    byId("scene").onchange = () => this.chooseScene();
    for (const id of ["slider", "colour", "marks"]) byId(id).onchange = () => this.requestDraw();
    byId("slider").oninput = () => this.requestDraw(Math.ceil(this.scene.owner.length / MOST_DRAGGED));
    byId("play").onclick = () => this.play(!this.player);
    byId("view").onmousemove = (event) => {
      Object.assign(byId("tooltip").style, { left: `${event.clientX + 14}px`, top: `${event.clientY + 14}px` });
    };
    byId("view").onmouseleave = () => (byId("tooltip").hidden = true);
    // Plotly's own click comes on pressing in 3D, which also starts a turn. A click is a press that has not moved.
    byId("view").addEventListener("pointerdown", (event) => (this.pressed = { event, chain: this.hovered }), true);
    window.addEventListener("pointerup", (event) => this.release(event), true);
  }

  offer(scenes) {
    this.scenes = scenes;
    byId("network").hidden = !scenes.length;
    fillChoices(byId("scene"), scenes.map((scene) => scene.title));
    if (scenes.length) this.chooseScene();
  }

  // Step through the frames, from the first if the slider is at the last.
  play(isWanted) {
    const slider = byId("slider");
    clearInterval(this.player);
    this.player = null;
    byId("play").textContent = isWanted ? "Pause" : "Play";
    if (!isWanted) return;
    if (slider.value === slider.max) slider.value = 0;
    this.player = setInterval(() => {
      if (this.pending) return;
      slider.stepUp();
      this.requestDraw();
      if (slider.value === slider.max) this.play(false);
    }, 150);
  }

  chooseScene() {
    this.play(false);
    const scene = (this.scene = this.scenes[byId("scene").value]);
    Object.assign(byId("slider"), { max: scene.frames.length - 1, value: scene.start, disabled: scene.frames.length < 2 });
    byId("play").disabled = scene.frames.length < 2;
    byId("marks").checked = scene.entangled.length <= MOST_MARKED;
    showNotes("scene-notes", scene.notes);
    Object.assign(this, { chosen: null, hovered: null, oneIn: 1, bounds: boundsOf(scene), is3d: scene.dimensions === 3 });
    Plotly.purge(byId("view"));
    this.draw();
    byId("view").on("plotly_hover", (event) => this.hover(event.points[0]));
    byId("view").on("plotly_unhover", () => this.hover(null));
  }

  // While a frame is being drawn, the slider may pass several. Only the last is drawn next.
  requestDraw(oneIn = 1) {
    this.oneIn = oneIn;
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      this.draw();
    });
  }

  hover(point) {
    const line = point?.curveNumber === 0 ? Math.floor(point.pointNumber / (this.is3d ? 3 : 1)) : undefined;
    this.hovered = this.lines.chain[line] ?? null;
    byId("tooltip").hidden = this.hovered === null;
    if (this.hovered !== null) byId("tooltip").textContent = this.describe(this.hovered);
  }

  release(event) {
    const { event: press, chain } = this.pressed ?? {};
    this.pressed = null;
    if (!press || chain === null || Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > 4) return;
    this.chosen = chain === this.chosen ? null : chain;
    this.requestDraw();
  }

  describe(chain) {
    const { chainStretch, tension } = this.frame, name = `chain ${this.scene.chainNumber[chain]}`;
    if (Number.isNaN(chainStretch[chain])) return `${name}: broken`;
    return `${name}: stretch ${short(chainStretch[chain])}, tension ${short(tension[chain])}`;
  }

  draw() {
    const { scene } = this, frame = (this.frame = scene.frames[byId("slider").value]);
    this.lines = linesOf(scene, frame, (chain) => chain % this.oneIn === 0 || chain === this.chosen);
    const lit = (chain, name, color) => this.trace(this.path((line) => this.lines.chain[line] === chain), {
      name, mode: "lines+markers", line: { color, width: this.is3d ? 10 : 5 }, marker: { color, size: this.is3d ? 4 : 7 },
    });
    const traces = [...this.chainTraces(), ...this.markTraces(), ...this.beadTraces(), ...this.boxTraces()];
    if (frame.breaking !== undefined) traces.push(lit(scene.chainNumber.indexOf(frame.breaking), "about to break", "#000"));
    traces.push({ ...lit(this.chosen, "chosen chain", "#ff1f5b"), showlegend: this.chosen !== null });
    Plotly.react(byId("view"), traces, this.layout(), PLOT_OPTIONS);
    this.drawCurve();
    byId("frame-label").textContent = frame.label + (this.oneIn > 1 ? ` (1 chain in ${this.oneIn})` : "");
    const segments = scene.owner.reduce((count, chain) => count + (chain === this.chosen), 0);
    byId("chosen").textContent = this.chosen === null ? "" : `Chosen ${this.describe(this.chosen)}; entanglements passed: ${segments - 1}`;
  }

  // The first trace is the one that can be hovered. A line in 2D has one colour, so there each shade is a trace.
  chainTraces() {
    const key = byId("colour").value, [cmin, cmax] = this.bounds[key], { lines } = this;
    const values = Float32Array.from(lines.chain, (chain) => this.frame[key][chain]);
    const colorscale = VIRIDIS.map((colour, k) => [k / (VIRIDIS.length - 1), colour]);
    const colorbar = { title: { text: key === "tension" ? "tension" : "stretch" }, thickness: 12, len: 0.8 };
    const scale = { cmin, cmax, colorscale, colorbar, showscale: true }, quiet = { showlegend: false, hoverinfo: "none" };
    const width = lines.chain.length > 20000 ? 1 : 2;
    if (this.is3d) {
      const color = new Float32Array(3 * values.length).map((_, k) => values[Math.floor(k / 3)]);
      return [this.trace(this.path(() => true), { ...quiet, mode: "lines", line: { ...scale, color, width: 2 * width } })];
    }
    const middles = lines.starts.map((along, axis) => Float32Array.from(along, (start, k) => (start + lines.ends[axis][k]) / 2));
    const shade = values.map((value) => Math.round(Math.min(1, Math.max(0, (value - cmin) / (cmax - cmin))) * (VIRIDIS.length - 1)));
    return [
      this.trace(middles, { ...quiet, mode: "markers", marker: { size: 1, opacity: 0 } }),
      { x: [null], y: [null], mode: "markers", marker: { ...scale, color: [cmin] }, showlegend: false, hoverinfo: "skip" },
      ...VIRIDIS.map((color, k) => this.trace(this.path((line) => shade[line] === k), { mode: "lines", line: { color, width }, showlegend: false })),
    ];
  }

  markTraces() {
    if (!byId("marks").checked || this.scene.beads) return [];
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

  layout() {
    const [xaxis, yaxis, zaxis] = this.bounds.ranges.map((range, axis) => ({
      range: [...range], title: { text: "xyz"[axis] + this.scene.lengthUnit }, showgrid: false, zeroline: false, showspikes: false,
    }));
    const common = { uirevision: 1, margin: { t: 30, b: 40, l: 50, r: 0 }, showlegend: true, legend: { orientation: "h", y: 1.06, itemsizing: "constant" } };
    if (!this.is3d) return { ...common, dragmode: "pan", hovermode: "closest", xaxis, yaxis: { ...yaxis, scaleanchor: "x" } };
    const sides = this.bounds.ranges.map(([low, high]) => high - low), [x, y, z] = sides.map((side) => (1.7 * side) / Math.max(...sides));
    const camera = { up: { x: 0, y: 1, z: 0 }, eye: { x: 0.7, y: 0.6, z: 1.7 } };
    return { ...common, scene: { xaxis, yaxis, zaxis, aspectratio: { x, y, z }, dragmode: "orbit", camera, uirevision: 1 } };
  }

  drawCurve() {
    byId("curve").style.visibility = this.scene.beads ? "hidden" : "";
    const { frames } = this.scene, points = (some) => ({ x: some.map((one) => one.stretch), y: some.map((one) => one.force) });
    Plotly.react(byId("curve"), [
      { ...points(frames), mode: "lines+markers", line: { color: "#0072B2", width: 1 }, marker: { size: 4 }, hoverinfo: "x+y" },
      { ...points([this.frame]), mode: "markers", marker: { color: "#ff1f5b", size: 12 }, hoverinfo: "skip" },
    ], {
      showlegend: false, margin: { t: 10, r: 10, l: 55, b: 45 }, xaxis: { title: { text: "stretch λ" } },
      yaxis: { title: { text: this.scene.forceLabel }, rangemode: "tozero", exponentformat: "e" },
    }, { displayModeBar: false, responsive: true });
  }
}

// The view and the colours keep one scale over all frames.
function boundsOf(scene) {
  const widen = ([low, high], values) => values.reduce(([a, b], v) => [v < a ? v : a, v > b ? v : b], [low, high]);
  const none = [Infinity, -Infinity], bounds = { chainStretch: none, tension: [0, 0], ranges: Array(scene.dimensions).fill(none) };
  for (const frame of scene.frames) {
    for (const key of ["chainStretch", "tension"]) bounds[key] = widen(bounds[key], frame[key]);
    const corners = frame.box && scene.periodic.every(Boolean) ? cornersOf(frame.box) : [];
    bounds.ranges = wrappedNodes(scene, frame).map((along, axis) =>
      widen(widen(bounds.ranges[axis], along), corners.map((corner) => corner[axis])));
  }
  const margin = 0.04 * Math.max(...bounds.ranges.map(([low, high]) => high - low));
  bounds.ranges = bounds.ranges.map(([low, high]) => [low - margin, high + margin]);
  for (const key of ["chainStretch", "tension"]) bounds[key] = [bounds[key][0], Math.max(bounds[key][1], 1.001 * bounds[key][0]) || 1];
  return bounds;
}

// A row vector times a matrix, and the matrix's inverse, in 2D or 3D.
const times = (vector, matrix) => matrix.map((_, j) => vector.reduce((sum, value, i) => sum + value * matrix[i][j], 0));

// Corner k lies at the sum of those of the box's vectors whose bits are set in k.
const cornersOf = (box) => Array.from({ length: 2 ** box.length }, (_, k) => times(box.map((_, axis) => (k >> axis) & 1), box));

function inverted(matrix) {
  const at = (i, j) => matrix[i % 3]?.[j % 3] ?? Number(i % 3 === j % 3);
  const cofactor = (i, j) => at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1);
  const determinant = [0, 1, 2].reduce((sum, j) => sum + at(0, j) * cofactor(0, j), 0);
  return matrix.map((row, i) => row.map((_, j) => cofactor(j, i) / determinant));
}

const pointOf = (flat, k, dimensions) => Array.from(flat.subarray(k * dimensions, (k + 1) * dimensions));

// For each axis, the nodes' coordinates, wrapped into the box where it is periodic.
function wrappedNodes({ dimensions, periodic, entangled }, { positions, box }) {
  const nodes = Array.from({ length: dimensions }, () => new Float32Array(entangled.length)), inverse = box && inverted(box);
  for (let k = 0; k < entangled.length; k++) {
    let point = pointOf(positions, k, dimensions);
    if (box) point = times(times(point, inverse).map((share, axis) => (periodic[axis] ? share - Math.floor(share) : share)), box);
    point.forEach((value, axis) => (nodes[axis][k] = value));
  }
  return nodes;
}

// A line for each segment of an unbroken chain. One that crosses a periodic face becomes a line on each side of it.
function linesOf({ dimensions, periodic, tail, head, owner, images }, { positions, box, chainStretch }, isWanted) {
  const perAxis = () => Array.from({ length: dimensions }, () => []);
  const lines = { starts: perAxis(), ends: perAxis(), chain: [] }, inverse = box && inverted(box);
  const add = (start, end, chain) => {
    for (let axis = 0; axis < dimensions; axis++) {
      lines.starts[axis].push(start[axis]);
      lines.ends[axis].push(end[axis]);
    }
    lines.chain.push(chain);
  };
  owner.forEach((chain, s) => {
    if (Number.isNaN(chainStretch[chain]) || !isWanted(chain)) return;
    const from = pointOf(positions, tail[s], dimensions), to = pointOf(positions, head[s], dimensions);
    if (!box) return add(from, to, chain);
    let start = times(from, inverse);
    let left = times(to, inverse).map((share, axis) => share + images[s * dimensions + axis] - start[axis]);
    start = start.map((share, axis) => (periodic[axis] ? share - Math.floor(share) : share));
    for (let part = 0; part < 1;) {
      const room = left.map((step, axis) => (periodic[axis] && Math.abs(step) > 1e-9 ? ((step > 0) - start[axis]) / step : Infinity));
      part = Math.min(1, ...room);
      const end = start.map((share, axis) => share + part * left[axis]);
      add(times(start, box), times(end, box), chain);
      start = end.map((share, axis) => (room[axis] <= part ? share - Math.sign(left[axis]) : share));
      left = left.map((step) => (1 - part) * step);
    }
  });
  return lines;
}
