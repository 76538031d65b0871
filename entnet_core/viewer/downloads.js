// A chart's numbers as CSV, and its picture at the size of a slide.
"use strict";

const SLIDE = { format: "png", width: 1280, height: 720, scale: 1.5 };
let downloadName = "entnet"; // the study's, or else the page's title

// `rows()` gives the headings, and then the numbers.
function offerDownloads(id, rows) {
  byId(`${id}-csv`).onclick = () => save(`${downloadName}-${id}.csv`, `data:text/csv;charset=utf-8,${encodeURIComponent(asCsv(rows()))}`);
  byId(`${id}-png`).onclick = async () => save(`${downloadName}-${id}.png`, await Plotly.toImage(forASlide(byId(id)), SLIDE));
}

async function save(name, address) {
  const [head, body] = address.split(",");
  const bytes = head.endsWith("base64") ? Uint8Array.from(atob(body), (sign) => sign.charCodeAt(0)) : decodeURIComponent(body);
  Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(new Blob([bytes])) }).click();
}

// A spreadsheet would run a name that starts as a formula does. The mark at the start tells it that this is UTF-8.
function asCsv(rows) {
  const number = (value) => (Number.isFinite(value) ? String(Number(value.toPrecision(7))) : "");
  const text = (value) => `"${String(value).replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
  return "\ufeff" + rows.map((row) => row.map((cell) => (typeof cell === "number" ? number(cell) : text(cell))).join(",") + "\n").join("");
}

function forASlide({ data, layout }) {
  const larger = { ...structuredClone(layout), font: { size: layout.scene ? 15 : 22 }, margin: { t: 70, r: 40, b: 90, l: 110 } };
  return { data, layout: larger };
}
