// A variable of a study against one of its axes: the mean and its standard error over the seeds.
"use strict";

const MOST_CURVES = 24;

class ResultsView {
  constructor(studies, networkView) {
    Object.assign(this, { studies, networkView });
    byId("results").hidden = byId("studies").hidden = false;
    fillChoices(byId("study"), studies.map((study) => study.name));
    byId("study").onchange = () => this.chooseStudy();
    byId("variable").onchange = () => this.chooseVariable();
    byId("x-axis").onchange = () => this.chooseAxis();
    byId("curves").onchange = () => this.chooseCurves();
    byId("logarithmic").onchange = () => this.draw();
    offerDownloads("chart", () => this.rows());
    this.chooseStudy();
  }

  chooseStudy() {
    const study = (this.study = this.studies[byId("study").value]);
    const gap = study.worstGap === null ? "No gap is proven." : `The worst gap is ${study.worstGap.toExponential(1)}.`;
    byId("proof").textContent = `${study.samples} ${study.samples === 1 ? "sample" : "samples"}, of which ${study.failedCount} failed. ${gap} ` +
      "Points are means over the seeds, and bars one standard error. What differs from break to break is shown seed by seed.";
    const more = study.failedCount > study.failed.length ? [`and ${study.failedCount - study.failed.length} more`] : [];
    byId("failed").replaceChildren(...[...study.failed, ...more].map((line) => element("li", line)));
    byId("failures").hidden = !study.failedCount;
    byId("results").style.order = study.isSceneFirst ? 1 : 0;
    downloadName = study.name;
    showNotes("study-notes", study.notes);
    fillChoices(byId("variable"), study.variables.map((variable) => `${variable.name}: ${variable.label}`));
    this.chooseVariable();
    this.networkView.offer(study.scenes);
  }

  chooseVariable() {
    this.variable = this.study.variables[byId("variable").value];
    const lengths = this.variable.dims.map((dim) => (dim === "seed" ? 0 : this.valuesOf(dim).length));
    fillChoices(byId("x-axis"), this.variable.dims, lengths.indexOf(Math.max(...lengths)));
    this.chooseAxis();
  }

  chooseAxis() {
    this.x = this.variable.dims[byId("x-axis").value];
    this.others = this.variable.dims.filter((dim) => dim !== this.x && this.valuesOf(dim).length > 1);
    fillChoices(byId("curves"), [...this.others, "nothing"]);
    this.chooseCurves();
  }

  chooseCurves() {
    this.curves = this.others[byId("curves").value];
    this.fixed = new Map();
    byId("fixed-axes").replaceChildren(...this.others.filter((dim) => dim !== this.curves).map((dim) => {
      const label = element("label", `${dim} `), select = label.appendChild(document.createElement("select"));
      fillChoices(select, this.valuesOf(dim).map((value) => this.withUnit(dim, value)));
      select.onchange = () => this.draw();
      this.fixed.set(dim, select);
      return label;
    }));
    this.draw();
  }

  valuesOf(dim) {
    return dim === undefined ? [""] : this.study.axes[dim].values;
  }

  withUnit(dim, value) {
    return `${short(value)} ${this.study.axes[dim]?.unit ?? ""}`.trim();
  }

  // Where a point lies in the variable's flat arrays.
  place(alongX, alongCurves) {
    const index = (dim) => (dim === this.x ? alongX : dim === this.curves ? alongCurves : Number(this.fixed.get(dim)?.value ?? 0));
    return this.variable.dims.reduce((at, dim) => at * this.valuesOf(dim).length + index(dim), 0);
  }

  // The chart's numbers, with a row for each point of every curve.
  rows() {
    const { label, mean, spread } = this.variable, curves = this.curves ? [this.curves] : [];
    const fixed = [...this.fixed].map(([dim, select]) => this.valuesOf(dim)[select.value]);
    const headings = [...this.fixed.keys(), ...curves, this.x].map((dim) => this.study.axes[dim]?.label ?? "");
    const points = this.valuesOf(this.curves).flatMap((value, curve) => this.valuesOf(this.x).map((x, k) =>
      [...fixed, ...curves.map(() => value), x, mean[this.place(k, curve)], spread[this.place(k, curve)]]));
    return [[...headings, label, "standard error"], ...points];
  }

  draw() {
    const xs = this.valuesOf(this.x), isNumeric = typeof xs[0] === "number", curves = this.valuesOf(this.curves);
    const order = [...xs.keys()].sort((a, b) => (isNumeric && this.x !== "step" ? xs[a] - xs[b] : 0));
    const traces = curves.slice(0, MOST_CURVES).map((value, curve) => ({
      name: plain(`${this.curves ?? ""} ${this.withUnit(this.curves, value)}`),
      x: order.map((k) => (isNumeric ? xs[k] : plain(xs[k]))),
      y: order.map((k) => this.variable.mean[this.place(k, curve)]),
      error_y: { array: order.map((k) => this.variable.spread[this.place(k, curve)]), thickness: 1, width: 3 },
      mode: isNumeric ? "lines+markers" : "markers",
    }));
    const hidden = curves.length > MOST_CURVES ? `the first ${MOST_CURVES} of ${curves.length}` : "";
    Plotly.react(byId("chart"), traces, {
      uirevision: [this.study.name, this.variable.name, this.x, byId("logarithmic").checked].join(),
      colorway: PALETTE, showlegend: traces.length > 1, legend: { title: { text: hidden } }, margin: { t: 25, r: 10 },
      xaxis: { title: { text: plain(this.study.axes[this.x]?.label ?? "") }, type: !isNumeric ? "category" : this.study.axes[this.x].isLogarithmic ? "log" : "linear", automargin: true },
      yaxis: { title: { text: plain(this.variable.label).replace(/ \((?=[^(]{25,}$)/, "<br>(") }, automargin: true, type: byId("logarithmic").checked ? "log" : "linear", exponentformat: "e" },
    }, { ...PLOT_OPTIONS, scrollZoom: false });
  }
}
