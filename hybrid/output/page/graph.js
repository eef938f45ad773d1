// The precedence graph, left to right in layers. It is laid out once, and coloured after each move.
import { byId, filled, svg } from "./dom.js";
import { labelOf, stationOf, successors, tasks } from "./plan.js";

// Paul Tol's light scheme: colour-blind readers tell these apart, and black text can be read on each.
const STATION_COLOURS = ["#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#aaaa00", "#dddddd"];
const NODE = { width: tasks.some((task) => task.id.length > 4) ? 104 : 64, height: 22, across: 34, down: 9 };
const MOST_TASKS_IN_PRINT = 120;

/** @type {{group: SVGElement, box: SVGElement, station: SVGElement}[]} */
const nodes = [];
/** @type {{path: SVGElement, from: number, to: number}[]} */
const arcs = [];

/** Each task one layer after its last predecessor, and within the layer near its predecessors. */
function layOut() {
  /** @type {number[]} */
  const layerOf = [];
  tasks.forEach((task) => layerOf.push(task.before.reduce((most, earlier) => Math.max(most, layerOf[earlier] + 1), 0)));
  for (let task = tasks.length - 1; task >= 0; task -= 1) {
    const next = successors[task].reduce((least, later) => Math.min(least, layerOf[later]), Infinity);
    if (!tasks[task].before.length && next < Infinity) layerOf[task] = next - 1;
  }
  /** @type {number[][]} */
  const layers = [];
  layerOf.forEach((layer, task) => (layers[layer] ??= []).push(task));
  const rows = Math.max(...layers.map((layer) => layer.length));
  const at = tasks.map(() => ({ x: 0, y: 0 }));
  layers.forEach((layer, column) => {
    const pull = (/** @type {number} */ task) => tasks[task].before.reduce((sum, k) => sum + at[k].y, 0) / (tasks[task].before.length || 1);
    const top = Math.min((rows - layer.length) / 2, Math.max(0, (18 - layer.length) / 2));
    layer.sort((one, two) => pull(one) - pull(two));
    layer.forEach((task, row) => (at[task] = { x: 10 + column * (NODE.width + NODE.across), y: 10 + (top + row) * (NODE.height + NODE.down) }));
  });
  return { at, width: 20 + layers.length * (NODE.width + NODE.across) - NODE.across, height: 20 + rows * (NODE.height + NODE.down) - NODE.down };
}

export function drawGraph() {
  const { at, width, height } = layOut();
  tasks.forEach((task, to) => {
    for (const from of task.before) {
      const [x1, y1, x2, y2] = [at[from].x + NODE.width, at[from].y + NODE.height / 2, at[to].x, at[to].y + NODE.height / 2];
      const arch = y1 === y2 && x2 - x1 > NODE.across ? NODE.height : 0; // or it would hide behind the tasks between
      const d = `M${x1} ${y1}C${x1 + 24} ${y1 + arch} ${x2 - 24} ${y2 + arch} ${x2} ${y2}`;
      arcs.push({ path: svg("path", { class: "arc", d }), from, to });
    }
    const box = svg("rect", { width: NODE.width, height: NODE.height, rx: 4 });
    const station = svg("text", { x: NODE.width - 4, y: 15, "text-anchor": "end", "font-size": 9 });
    const id = svg("svg", { width: NODE.width - 23, height: NODE.height }, [svg("text", { x: 5, y: 15, "font-weight": 700 }, [task.id])]);
    const attributes = { class: "node", "data-task": to, transform: `translate(${at[to].x} ${at[to].y})` };
    nodes.push({ group: svg("g", attributes, [svg("title", {}, [labelOf(to)]), box, id, station]), box, station });
  });
  filled(byId("graph"), { width, height, viewBox: `0 0 ${width} ${height}` }, [...arcs.map((arc) => arc.path), ...nodes.map((node) => node.group)]);
  byId("graph-section").classList.toggle("large", tasks.length > MOST_TASKS_IN_PRINT);
}

/** @param {number[]} places */
export function colourGraph(places) {
  nodes.forEach(({ box, station }, task) => {
    box.setAttribute("fill", STATION_COLOURS[stationOf(places[task]) % STATION_COLOURS.length]);
    station.textContent = `${stationOf(places[task]) + 1}`;
  });
  for (const { path, from, to } of arcs) path.classList.toggle("broken", places[from] > places[to]);
}

/** @param {number | null} chosen @param {Set<number>} earlier @param {Set<number>} later */
export function lightArcs(chosen, earlier, later) {
  for (const { path, from, to } of arcs) {
    path.classList.toggle("lit", from === chosen || to === chosen || earlier.has(to) || later.has(from));
  }
}
