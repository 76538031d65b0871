// Where a scene's nodes and segments lie, and which of them is under the pointer.
"use strict";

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
    if (box) point = times(times(point, inverse).map((fraction, axis) => (periodic[axis] ? fraction - Math.floor(fraction) : fraction)), box);
    point.forEach((value, axis) => (nodes[axis][k] = value));
  }
  return nodes;
}

// A line for each segment that `isWanted` picks. One that crosses a periodic face becomes a line on each side of it.
function linesOf({ dimensions, periodic, tail, head, owner, images }, { positions, box }, isWanted) {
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
    if (!isWanted(chain, s)) return;
    const from = pointOf(positions, tail[s], dimensions), to = pointOf(positions, head[s], dimensions);
    if (!box) return add(from, to, chain);
    let start = times(from, inverse);
    let left = times(to, inverse).map((fraction, axis) => fraction + images[s * dimensions + axis] - start[axis]);
    start = start.map((fraction, axis) => (periodic[axis] ? fraction - Math.floor(fraction) : fraction));
    for (let part = 0; part < 1;) {
      const room = left.map((step, axis) => (periodic[axis] && Math.abs(step) > 1e-9 ? ((step > 0) - start[axis]) / step : Infinity));
      part = Math.min(1, ...room);
      const end = start.map((fraction, axis) => fraction + part * left[axis]);
      add(times(start, box), times(end, box), chain);
      start = end.map((fraction, axis) => (room[axis] <= part ? fraction - Math.sign(left[axis]) : fraction));
      left = left.map((step) => (1 - part) * step);
    }
  });
  return lines;
}

// The broken chains of a frame, and for each axis the places of their breaks.
function crossesOf({ dimensions }, { crosses, chainStretch }) {
  const chain = [...chainStretch.keys()].filter((k) => Number.isNaN(chainStretch[k]));
  return { chain, places: Array.from({ length: dimensions }, (_, axis) => chain.map((_, k) => crosses[k * dimensions + axis])) };
}

const widened = ([low, high], values) => values.reduce(([a, b], v) => [v < a ? v : a, v > b ? v : b], [low, high]);

// For each axis, the range that holds this frame.
function rangesOf(scene, frame) {
  if (scene.window) return scene.window.map((range) => [...range]);
  const corners = frame.box && scene.periodic.every(Boolean) ? cornersOf(frame.box) : [];
  const ranges = wrappedNodes(scene, frame).map((along, axis) =>
    widened(widened([Infinity, -Infinity], along), corners.map((corner) => corner[axis])));
  const margin = 0.04 * Math.max(...ranges.map(([low, high]) => high - low));
  return ranges.map(([low, high]) => [low - margin, high + margin]);
}

// From a point of a 2D plot to the screen. `area` is the plot's rectangle there.
function flatProjection({ xaxis, yaxis }, area) {
  const part = (value, [low, high]) => (value - low) / (high - low);
  return (x, y) => [area.left + part(x, xaxis.range) * area.width, area.bottom - part(y, yaxis.range) * area.height];
}

// The same in 3D. The camera sees a box of the aspect ratio's size around the origin, over 45° from top to bottom.
function cameraProjection({ xaxis, yaxis, zaxis, aspectratio, camera }, area) {
  const listed = ({ x, y, z }) => [x, y, z], dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const unit = (vector) => vector.map((value) => value / Math.hypot(...vector));
  const eye = listed(camera.eye), sides = listed(aspectratio), ranges = [xaxis.range, yaxis.range, zaxis.range];
  const ahead = unit(listed(camera.center).map((value, axis) => value - eye[axis]));
  const right = unit(cross(ahead, listed(camera.up))), up = cross(right, ahead), focus = area.height / 2 / Math.tan(Math.PI / 8);
  return (...point) => {
    const seen = ranges.map(([low, high], axis) => ((point[axis] - low) / (high - low) - 0.5) * sides[axis] - eye[axis]);
    const scale = dot(seen, ahead) > 0 ? focus / dot(seen, ahead) : NaN;
    return [area.left + area.width / 2 + scale * dot(seen, right), area.top + area.height / 2 - scale * dot(seen, up)];
  };
}

// The chain whose line passes nearest to a point of the screen, if one comes within `reach` pixels.
// The `marked` chain is drawn wider, and over the others.
function chainAt({ starts, ends, chain }, project, x, y, reach, marked) {
  let nearest = null;
  for (let k = 0; k < chain.length; k++) {
    const [x0, y0] = project(starts[0][k], starts[1][k], starts[2]?.[k]), [x1, y1] = project(ends[0][k], ends[1][k], ends[2]?.[k]);
    const dx = x1 - x0, dy = y1 - y0, along = Math.min(1, Math.max(0, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1)));
    const distance = Math.hypot(x0 + along * dx - x, y0 + along * dy - y) - (chain[k] === marked ? 2 : 0);
    if (distance < reach) [nearest, reach] = [chain[k], distance];
  }
  return nearest;
}
