// Unpacks the data, starts the two halves of the page, and holds what they share.
"use strict";

const PALETTE = ["#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000"];
const PLOT_OPTIONS = {
  responsive: true, scrollZoom: true, displaylogo: false,
  modeBarButtonsToRemove: ["sendChartToCloud", "sendDataToCloud", "select2d", "lasso2d", "toImage", "resetScale2d", "resetCameraLastSave3d"],
};

const byId = (id) => document.getElementById(id);
const short = (value) => (typeof value === "number" ? String(Number(value.toPrecision(4))) : String(value));

// Plotly reads tags in its labels. Everywhere else, users' names are only ever set as textContent.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function fillChoices(select, labels, chosen = 0) {
  select.replaceChildren(...labels.map((label, index) => new Option(label, index, false, index === chosen)));
}

function showNotes(id, notes) {
  byId(id).replaceChildren(...notes.map((note) => element("p", note, "note")));
}

function unpack(key, value) {
  if (!value?.typed || typeof value.base64 !== "string") return value;
  const text = atob(value.base64), bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return new window[value.typed](bytes.buffer);
}

const data = JSON.parse(byId("data").textContent, unpack);
document.title = byId("title").textContent = data.title;
downloadName = data.title;
const networkView = new NetworkView();
if (data.studies.length) new ResultsView(data.studies, networkView);
else networkView.offer(data.scenes);
