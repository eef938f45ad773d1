// The precedence graph, left to right in layers.
import { filled, svg } from "./dom.js";

/**
 * @typedef {{id: string, name: string, before: number[]}} Vertex  Each comes after its predecessors.
 * @typedef {{group: SVGElement, box: SVGElement, station: SVGElement}} DrawnNode
 * @typedef {{path: SVGElement, from: number, to: number}} DrawnArc
 * @typedef {{nodes: DrawnNode[], arcs: DrawnArc[], width: number, height: number, pitch: number}} DrawnGraph  `pitch` is from one layer to the next
 */

// Paul Tol's light scheme: colour-blind readers tell these apart, and black text can be read on each.
const STATION_COLOURS = ["#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#aaaa00", "#dddddd"];
const NODE = { narrow: 64, wide: 104, named: 170, height: 22, across: 34, down: 9 };
const LANE = 6; // from one arc that skips tasks to the next
const MOST_LANES = 30;
const ARROWHEAD = "m-6 -3.5l6 3.5l-6 3.5";
const PRINT = { width: 1100, height: 720, mostSheets: 6 }; // a sheet on its side, at the smallest scale that reads well

/** Each task one layer after its last predecessor, and within the layer near its predecessors.
 * @param {Vertex[]} vertices @param {number} nodeWidth */
function layOut(vertices, nodeWidth) {
  /** @type {number[]} */
  const layerOf = [];
  const nextLayer = vertices.map(() => Infinity);
  for (const { before } of vertices) {
    const layer = before.reduce((most, earlier) => Math.max(most, layerOf[earlier] + 1), 0);
    for (const earlier of before) nextLayer[earlier] = Math.min(nextLayer[earlier], layer);
    layerOf.push(layer);
  }
  /** @type {number[][]} */
  const layers = [];
  vertices.forEach(({ before }, task) => {
    const layer = !before.length && nextLayer[task] < Infinity ? nextLayer[task] - 1 : layerOf[task];
    (layers[layer] ??= []).push(task);
  });
  const rows = Math.max(...layers.map((layer) => layer.length));
  const at = vertices.map(() => ({ x: 0, y: 0 }));
  const pull = (/** @type {number} */ task) => vertices[task].before.reduce((sum, k) => sum + at[k].y, 0) / (vertices[task].before.length || 1);
  layers.forEach((layer, column) => {
    const top = Math.min((rows - layer.length) / 2, Math.max(0, (18 - layer.length) / 2));
    layer.sort((one, two) => pull(one) - pull(two));
    layer.forEach((task, row) => (at[task] = { x: 10 + column * (nodeWidth + NODE.across), y: 10 + (top + row) * (NODE.height + NODE.down) }));
  });
  return { at, width: 20 + layers.length * (nodeWidth + NODE.across) - NODE.across, height: 26 + rows * (NODE.height + NODE.down) };
}

/** An arc that skips tasks of its row passes below them, in a lane that no other has there. Short ones lie nearest.
 * @param {Vertex[]} vertices @param {{x: number, y: number}[]} at @param {number} pitch */
function lanesOf(vertices, at, pitch) {
  const skipping = vertices.flatMap(({ before }, to) => before.filter((from) => at[from].y === at[to].y && at[to].x - at[from].x > pitch).map((from) => [from, to]));
  const length = (/** @type {number[]} */ [from, to]) => at[to].x - at[from].x;
  /** @type {Map<string, number>[]} */
  const [lanes, taken] = [new Map(), new Map()];
  for (const [from, to] of skipping.sort((one, two) => length(one) - length(two))) {
    const spots = Array.from({ length: length([from, to]) / pitch - 1 }, (_, k) => `${at[from].y} ${at[from].x + pitch * (k + 1)}`);
    const lane = Math.min(MOST_LANES, spots.reduce((most, spot) => Math.max(most, taken.get(spot) ?? 0), 0));
    for (const spot of spots) taken.set(spot, lane + 1);
    lanes.set(`${from} ${to}`, lane);
  }
  return lanes;
}

/** @param {Element} picture  an svg element @param {Vertex[]} vertices @returns {DrawnGraph} */
export function drawGraph(picture, vertices, showsNames = false) {
  const hasNames = showsNames && vertices.some(({ name }) => name);
  const nodeWidth = hasNames ? NODE.named : vertices.some(({ id }) => id.length > 4) ? NODE.wide : NODE.narrow;
  const { at, width, height: ofTheNodes } = layOut(vertices, nodeWidth);
  const lanes = lanesOf(vertices, at, nodeWidth + NODE.across);
  const depth = (/** @type {number} */ lane) => NODE.height / 2 + LANE * (1 + lane);
  const height = [...lanes].reduce((most, [arc, lane]) => Math.max(most, at[parseInt(arc)].y + NODE.height / 2 + depth(lane) + LANE), ofTheNodes);
  const arcs = vertices.flatMap(({ before }, to) =>
    before.map((from) => {
      const [x1, y1, x2, y2] = [at[from].x + nodeWidth, at[from].y + NODE.height / 2, at[to].x, at[to].y + NODE.height / 2];
      const lane = lanes.get(`${from} ${to}`);
      const y = y1 + depth(lane ?? 0);
      const way = lane === undefined ? `C${x1 + 24} ${y1} ${x2 - 24} ${y2}` : `C${x1 + 16} ${y1} ${x1 + 12} ${y} ${x1 + 30} ${y}H${x2 - 30}C${x2 - 12} ${y} ${x2 - 16} ${y2}`;
      const d = `M${x1} ${y1}${way} ${x2} ${y2}${ARROWHEAD}`;
      return { path: svg("path", { class: "arc", d }), from, to };
    }),
  );
  const nodes = vertices.map(({ id, name }, task) => {
    const box = svg("rect", { width: nodeWidth, height: NODE.height, rx: 4 });
    const station = svg("text", { x: nodeWidth - 4, y: 15, "text-anchor": "end", "font-size": 9 });
    const words = svg("text", { x: 5, y: 15 }, [svg("tspan", { "font-weight": 700 }, [id]), hasNames ? ` ${name}` : ""]);
    const label = svg("svg", { width: nodeWidth - (hasNames ? 4 : 23), height: NODE.height }, [words]);
    const attributes = { class: "node", "data-task": task, transform: `translate(${at[task].x} ${at[task].y})` };
    return { group: svg("g", attributes, [svg("title", {}, [name ? `${id} · ${name}` : id]), box, label, station]), box, station };
  });
  picture.replaceChildren();
  filled(picture, { width, height, viewBox: `0 0 ${width} ${height}` }, [...arcs.map((arc) => arc.path), ...nodes.map((node) => node.group)]);
  return { nodes, arcs, width, height, pitch: nodeWidth + NODE.across };
}

/** @param {DrawnGraph} graph @param {number[]} stations  by task @param {number[]} places  by task */
export function colourGraph({ nodes, arcs }, stations, places) {
  nodes.forEach(({ box, station }, task) => {
    box.setAttribute("fill", STATION_COLOURS[stations[task] % STATION_COLOURS.length]);
    station.textContent = `${stations[task] + 1}`;
  });
  for (const { path, from, to } of arcs) path.classList.toggle("broken", places[from] > places[to]);
}

/** @param {DrawnGraph} graph @param {number | null} chosen @param {Set<number>} earlier @param {Set<number>} later */
export function lightArcs({ arcs }, chosen, earlier, later) {
  for (const { path, from, to } of arcs) {
    path.classList.toggle("lit", from === chosen || to === chosen || earlier.has(to) || later.has(from));
  }
}

/** For print, copies of the graph that each show as many layers as a sheet has room for. A graph that is too large gets none.
 * @param {Element} picture @param {DrawnGraph} graph */
export function stripsOf(picture, { width, height, pitch }) {
  const span = pitch * Math.floor(PRINT.width / pitch);
  const count = Math.ceil((width - NODE.across) / span);
  if (height > PRINT.height || count > PRINT.mostSheets * Math.floor(PRINT.height / height)) return [];
  return Array.from({ length: count }, (_, k) => {
    const parts = [...picture.children].map((part) => part.cloneNode(true));
    const viewBox = `${k * span - NODE.across / 4} 0 ${span} ${height}`;
    return svg("svg", { class: "strip", viewBox, style: `width: ${(100 * span) / PRINT.width}%` }, parts);
  });
}
