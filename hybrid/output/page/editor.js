// The report page: a board that is checked in the page itself, with undo and a way to save.
import { differ, hostBoard, markTasks, plan, resetBoard, savedStations, showPlan } from "./board.js";
import { byId, html } from "./dom.js";
import { colourGraph, drawGraph, lightArcs, stripsOf } from "./graph.js";
import { data, loadLine, stationOf, stationsOf, tasks } from "./plan.js";
import { hasMoved, violationsOf } from "./rules.js";
import { drawSheets } from "./sheets.js";
import { drawStatus, rememberStatus } from "./status.js";

loadLine(JSON.parse(byId("data").textContent ?? ""));
const solved = { places: tasks.map((task) => task.place), order: data.order, crews: data.crews };
const graph = drawGraph(byId("graph"), tasks);
/** @type {import("./plan.js").Plan[]} */
const past = [];

/** @param {import("./plan.js").Plan} next */
function draw(next) {
  const stations = stationsOf(next);
  const violations = violationsOf(next);
  const edited = differ(next, solved);
  drawStatus(stations, violations, edited, "save it, and run hybrid certify");
  showPlan(next, violations.length === 0);
  markTasks("broken", violations.flatMap((violation) => violation.tasks));
  markTasks("moved", [...tasks.keys()].filter((task) => hasMoved(next.places, task)));
  colourGraph(graph, next.places.map(stationOf), next.places);
  drawSheets(stations, violations.length === 0);
  byId("undo").toggleAttribute("disabled", past.length === 0);
  byId("reset").toggleAttribute("disabled", !edited);
}

/** @param {import("./plan.js").Plan} next */
function goOnTo(next) {
  past.push(plan);
  draw(next);
}

function undo() {
  draw(past.pop() ?? plan);
}

function save() {
  const homes = tasks.filter((task) => task.current_station !== null).map((task) => [task.id, task.current_station]);
  const balance = { ...data.conditions, stations: savedStations(plan), current_stations: Object.fromEntries(homes) };
  const href = URL.createObjectURL(new Blob([JSON.stringify(balance, null, 1)], { type: "application/json" }));
  html("a", { href, download: "balance.json" }).click();
}

hostBoard({
  root: document.body,
  onChange: goOnTo,
  onView: () => draw(plan),
  onChoice: (task, earlier, later) => lightArcs(graph, task, earlier, later),
});
byId("undo").addEventListener("click", undo);
byId("reset").addEventListener("click", () => goOnTo(solved));
byId("save").addEventListener("click", save);
byId("revision").addEventListener("input", () => draw(plan));
byId("print").addEventListener("click", () => print());
addEventListener("beforeprint", () => {
  byId("graph-strips").replaceChildren(...stripsOf(byId("graph"), graph));
  byId("graph-section").classList.toggle("too-large", !byId("graph-strips").hasChildNodes());
});
addEventListener("afterprint", () => byId("graph-strips").replaceChildren());
addEventListener("keydown", (event) => (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z" && undo());
rememberStatus();
resetBoard();
draw(solved);
