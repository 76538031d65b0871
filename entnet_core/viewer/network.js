// A network in 2D or 3D, frame by frame, beside its curve.
"use strict";

const MOST_MARKED = 5000; // with more nodes than this, their marks start switched off
const MOST_DRAGGED = 8000; // while the slider is held, only about so many segments are drawn
const FIRST_CAMERA = { up: { x: 0, y: 1, z: 0 }, center: { x: 0, y: 0, z: 0 }, eye: { x: 0.9, y: 0.8, z: 2.2 } };

class NetworkView {
  constructor() {
    const view = byId("view");
    byId("scene").onchange = () => this.chooseScene();
    for (const id of ["slider", "colour", "marks"]) byId(id).onchange = () => this.requestDraw();
    byId("slider").oninput = () => this.requestDraw(Math.ceil(this.scene.owner.length / MOST_DRAGGED));
    byId("play").onclick = () => this.play(!this.player);
    byId("reset").onclick = () => this.resetView();
    offerDownloads("view", () => this.chainRows());
    offerDownloads("curve", () => this.curveRows());
    view.addEventListener("pointermove", (event) => this.hover(event), true);
    // Plotly tells of a turn of the wheel before its camera has moved, so in 3D the wheel is ours.
    view.addEventListener("wheel", (event) => this.is3d && this.zoomIn3d(event), { capture: true, passive: false });
    // A slider that is let go where it began sends no change.
    for (const name of ["pointerup", "pointercancel", "keyup"]) byId("slider").addEventListener(name, () => this.requestDraw());
    view.onpointerleave = () => (byId("tooltip").hidden = true);
    // A press also starts a pan or a turn. A click, or a tap, is a press that has not moved.
    view.addEventListener("pointerdown", (event) => (this.pressed = event), true);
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
    const scene = (this.scene = this.scenes[byId("scene").value]), view = byId("view");
    Object.assign(byId("slider"), { max: scene.frames.length - 1, value: scene.start, disabled: scene.frames.length < 2 });
    byId("play").disabled = scene.frames.length < 2;
    byId("marks").checked = scene.entangled.length <= MOST_MARKED && !scene.window && !scene.colourLabels.component;
    byId("colour").replaceChildren(...Object.entries(scene.colourLabels).map(([key, label]) => new Option(label, key)));
    byId("curve-part").hidden = !scene.curve;
    showNotes("scene-notes", scene.notes);
    Object.assign(this, { chosen: null, oneIn: 1, is3d: scene.dimensions === 3, zoom: null, camera: FIRST_CAMERA, hidden: new Set() });
    this.scales = { chainStretch: scaleOf(scene, "chainStretch"), tension: scaleOf(scene, "tension") };
    Plotly.purge(view);
    this.draw();
    for (const name of ["plotly_relayout", "plotly_relayouting"]) view.on(name, (change) => this.keepView(change));
    view.on("plotly_doubleclick", () => this.resetView());
    view.on("plotly_legenddoubleclick", () => false);
    view.on("plotly_legendclick", ({ data, curveNumber }) => {
      if (!this.hidden.delete(data[curveNumber].name)) this.hidden.add(data[curveNumber].name);
      this.requestDraw();
      return false;
    });
  }

  // The view follows each frame until the user zooms, pans or turns it. Then it stays as they left it.
  keepView(change) {
    if (change["scene.camera"]) this.camera = structuredClone(change["scene.camera"]);
    if (change["xaxis.autorange"]) return this.resetView();
    const { layout } = byId("view"), moved = (axis) => [0, 1].map((end) => change[`${axis}.range[${end}]`] ?? layout[axis].range[end]);
    if (Object.keys(change).some((key) => key.includes("axis.range["))) this.zoom = [moved("xaxis"), moved("yaxis")];
  }

  zoomIn3d(event) {
    if (!event.target.closest("#scene")) return;
    event.preventDefault();
    event.stopPropagation();
    const { eye, center } = this.camera, factor = Math.exp(event.deltaY * (event.deltaMode ? 0.03 : 0.001));
    const moved = (axis) => [axis, center[axis] + factor * (eye[axis] - center[axis])];
    this.camera = { ...this.camera, eye: Object.fromEntries(["x", "y", "z"].map(moved)) };
    this.requestDraw();
  }

  resetView() {
    Object.assign(this, { zoom: null, camera: FIRST_CAMERA });
    this.requestDraw();
  }

  // While a frame is being drawn, the slider may pass several. Only the last is drawn next.
  requestDraw(oneIn = 1) {
    this.oneIn = oneIn;
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      this.draw();
    });
  }

  projection() {
    const view = byId("view"), area = view.querySelector(this.is3d ? "#scene" : ".nsewdrag").getBoundingClientRect();
    return this.is3d ? cameraProjection({ ...view.layout.scene, camera: this.camera }, area) : flatProjection(view.layout, area);
  }

  chainUnder({ target, clientX, clientY, pointerType }) {
    if (!target.closest("#scene, .nsewdrag")) return null;
    const marked = this.scene.chainNumber.indexOf(this.frame.breaking);
    const project = this.projection(), reach = pointerType === "touch" ? 20 : 6;
    // A cross is drawn over the lines, so it comes first.
    const { places, chain } = crossesOf(this.scene, this.frame);
    return chainAt({ starts: places, ends: places, chain }, project, clientX, clientY, reach - 1, -1) ??
      chainAt(this.lines, project, clientX, clientY, reach, marked);
  }

  hover(event) {
    const chain = event.buttons ? null : this.chainUnder(event), tooltip = byId("tooltip");
    tooltip.hidden = chain === null;
    if (chain === null) return;
    tooltip.textContent = this.describe(chain);
    const left = Math.min(event.clientX + 14, document.documentElement.clientWidth - tooltip.offsetWidth);
    Object.assign(tooltip.style, { left: `${Math.max(0, left)}px`, top: `${event.clientY + 14}px` });
  }

  release(event) {
    const press = this.pressed;
    this.pressed = null;
    if (!press || Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > 6) return;
    const chain = this.chainUnder(press);
    if (chain === null) return;
    this.chosen = chain === this.chosen ? null : chain;
    this.requestDraw();
  }

  describe(chain) {
    const { chainStretch, tension, breaking } = this.frame, { chainNumber, kinks, canBreak, tensionUnit } = this.scene;
    if (kinks) return `path ${chainNumber[chain]}: ${short(chainStretch[chain])} of its contour, ${kinks[chain]} kinks`;
    if (Number.isNaN(chainStretch[chain])) return `chain ${chainNumber[chain]}: broken`;
    const role = chainNumber[chain] === breaking ? "; it breaks" : canBreak[chain] ? "" : "; it cannot break";
    const pull = this.scene.colourLabels.tension ? `, tension ${short(tension[chain])}${tensionUnit}` : "";
    return `chain ${chainNumber[chain]}: stretch ${short(chainStretch[chain])}${pull}${role}`;
  }

  draw() {
    const { scene, chosen } = this, step = Number(byId("slider").value), frame = (this.frame = scene.frames[step]);
    const isKept = (chain) => chain % this.oneIn === 0 || chain === chosen || scene.chainNumber[chain] === frame.breaking;
    this.lines = linesOf(scene, frame, (chain) => isKept(chain) && !Number.isNaN(frame.chainStretch[chain]));
    const colour = byId("colour").value, choices = { colour, scale: this.scales[colour], hasMarks: byId("marks").checked, chosen };
    const traces = new Traces(scene, frame, this.lines).all({ ...choices, earlier: scene.frames[step - 1] });
    for (const trace of traces) trace.visible = this.hidden.has(trace.name) ? "legendonly" : true;
    Plotly.react(byId("view"), traces, this.layout(), PLOT_OPTIONS);
    if (scene.curve) this.drawCurve();
    byId("frame-label").textContent = frame.label + (this.oneIn > 1 ? ` (1 chain in ${this.oneIn})` : "");
    byId("breaking").textContent = frame.breaking === undefined ? "" : `Chain ${frame.breaking} breaks ${frame.when}. It is drawn in red.`;
    const passed = scene.kinks ? "" : `; entanglements passed: ${scene.owner.reduce((count, chain) => count + (chain === chosen), -1)}`;
    byId("chosen").textContent = chosen === null ? "" : `Chosen ${this.describe(chosen)}${passed}`;
  }

  layout() {
    const ranges = this.zoom ?? rangesOf(this.scene, this.frame);
    const [xaxis, yaxis, zaxis] = ranges.map((range, axis) => ({
      range: [...range], title: { text: "xyz"[axis] + this.scene.lengthUnit }, showgrid: false, zeroline: false, showspikes: false,
    }));
    const legend = { orientation: "h", y: 1, yanchor: "bottom", itemsizing: "constant" };
    const common = { hovermode: false, margin: { t: 50, b: 40, l: this.is3d ? 0 : 50, r: 0 }, showlegend: true, legend };
    if (!this.is3d) return { ...common, dragmode: "pan", xaxis, yaxis: { ...yaxis, scaleanchor: "x" } };
    const sides = ranges.map(([low, high]) => high - low), { clientWidth, clientHeight } = byId("view");
    // As large as fits, across the view and up it.
    const unit = Math.max((sides[0] + sides[2] / 2) / (1.6 * (clientWidth / clientHeight)), (sides[1] + sides[2] / 2) / 1.6);
    const [x, y, z] = sides.map((side) => side / Math.max(unit, sides[0] / 2.2));
    const camera = structuredClone(this.camera);
    return { ...common, scene: { xaxis, yaxis, zaxis, aspectratio: { x, y, z }, dragmode: "orbit", camera, hovermode: false } };
  }

  drawCurve() {
    const { x, y, xLabel, yLabel, shape, gamma0 } = this.scene.curve, at = this.frame.point;
    const level = { type: "line", xref: "paper", x0: 0, x1: 1, y0: gamma0, y1: gamma0, line: { dash: "dot", width: 1 } };
    const shapes = gamma0 === null ? [] : [{ ...level, label: { text: `Γ0 = ${short(gamma0)}`, textposition: "start", yanchor: "bottom" } }];
    Plotly.react(byId("curve"), [
      { x, y, mode: x.length > 60 ? "lines" : "lines+markers", line: { color: PALETTE[0], width: 1.5, shape }, marker: { size: 4 }, hoverinfo: "x+y" },
      { x: [x[at]], y: [y[at]], mode: "markers", marker: { color: CHOSEN, size: 12 }, hoverinfo: "skip" },
    ], {
      shapes, uirevision: this.scene.title, showlegend: false, margin: { t: 10, r: 10, l: 55, b: 45 }, xaxis: { title: { text: xLabel } },
      yaxis: { title: { text: yLabel }, rangemode: "tozero", exponentformat: "e" },
    }, { displayModeBar: false, responsive: true });
  }

  curveRows() {
    const { x, y, xLabel, yLabel } = this.scene.curve;
    return [[xLabel, yLabel], ...x.map((value, k) => [value, y[k]])];
  }

  chainRows() {
    const { chainNumber, colourLabels, component } = this.scene, keys = Object.keys(colourLabels);
    const value = (key, k) => (key === "component" ? component[k] + 1 : this.frame[key][k]);
    return [["chain", ...Object.values(colourLabels)], ...Array.from(chainNumber, (number, k) => [number, ...keys.map((key) => value(key, k))])];
  }
}

// The colours keep one scale over all frames. It spans the chains that can break.
function scaleOf({ frames, canBreak }, key) {
  const widen = (range, frame) => widened(range, frame[key].filter((_, chain) => canBreak[chain]));
  const [low, high] = frames.reduce(widen, key === "tension" ? [0, 0] : [Infinity, -Infinity]);
  return low <= high ? [low, Math.max(high, 1.001 * low) || 1] : [0, 1];
}
