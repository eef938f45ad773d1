// Drawing and removing arcs in the precedence graph. The server refuses an arc that would close a loop.
import { around, byId, filled, svg } from "../../output/page/dom.js";
import { drawGraph } from "../../output/page/graph.js";
import { command, view } from "./session.js";

const picture = byId("arc-graph");
/** @type {import("../../output/page/graph.js").Vertex[]} */
let vertices = [];
/** @type {SVGElement[]} */
let nodes = [];
/** The task that the next arc starts from. @type {number | null} */
let start = null;
/** @type {{from: number, line: SVGElement} | null} */
let dragged = null;

/** @param {EventTarget | null} target */
function taskAt(target) {
  const task = around(target, "#arc-graph .node")?.dataset.task;
  return task ? Number(task) : null;
}

/** @param {number | null} task */
function startFrom(task) {
  start = task;
  nodes.forEach((node, k) => node.classList.toggle("chosen", k === task));
}

/** @param {number} from @param {number} to @param {boolean} isWanted */
function setArc(from, to, isWanted) {
  startFrom(null);
  return command("SetArc", { before: vertices[from].id, after: vertices[to].id, is_wanted: isWanted });
}

/** @param {number} task */
function chooseEnd(task) {
  if (start === null || start === task) return startFrom(start === null ? task : null);
  return setArc(start, task, !vertices[task].before.includes(start));
}

/** @param {PointerEvent} event */
function pointIn(event) {
  const { left, top } = picture.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

export async function drawArcs() {
  const found = await view("graph");
  const focused = vertices[taskAt(document.activeElement) ?? -1]?.id;
  vertices = found;
  const graph = drawGraph(picture, vertices, true);
  nodes = graph.nodes.map(({ group }, k) => filled(group, { tabindex: 0, role: "button", "data-id": vertices[k].id }, []));
  for (const { path, from, to } of graph.arcs) {
    const title = svg("title", {}, [`${vertices[from].id} before ${vertices[to].id}. Click to remove.`]);
    const handle = svg("path", { class: "handle", d: path.getAttribute("d") ?? "" }, [title]);
    handle.addEventListener("click", () => setArc(from, to, false));
    path.after(handle);
  }
  startFrom(null);
  nodes[vertices.findIndex(({ id }) => id === focused)]?.focus();
}

picture.addEventListener("keydown", (event) => {
  const task = taskAt(event.target);
  if (event.key === "Escape") startFrom(null);
  if (task === null || !["Enter", " "].includes(event.key)) return;
  event.preventDefault();
  chooseEnd(task);
});
picture.addEventListener("pointerdown", (event) => {
  const [from, { x, y }] = [taskAt(event.target), pointIn(event)];
  if (from !== null && event.button === 0) dragged = { from, line: picture.appendChild(svg("line", { class: "drawn", x1: x, y1: y, x2: x, y2: y })) };
});
addEventListener("pointermove", (event) => dragged && filled(dragged.line, { x2: pointIn(event).x, y2: pointIn(event).y }, []));
addEventListener("pointerup", (event) => {
  if (!dragged) return;
  const [{ from, line }, to] = [dragged, taskAt(document.elementFromPoint(event.clientX, event.clientY))];
  line.remove();
  dragged = null;
  if (to === from) chooseEnd(to);
  else if (to !== null) setArc(from, to, true);
});
