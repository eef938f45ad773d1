// The page's state, and what mouse and keyboard do to it.
import { drawChart } from "./chart.js";
import { all, around, byId, html } from "./dom.js";
import { enableDragging } from "./dragging.js";
import { drawFloor } from "./floor.js";
import { colourGraph, drawGraph, lightArcs } from "./graph.js";
import { WEIGHTED, bend, data, reachedFrom, labelOf, placeCount, placeName, stationOf, stationsOf, tasks, timeOf, withUnit } from "./plan.js";
import { openPlaces, violationsOf } from "./rules.js";
import { drawSheets } from "./sheets.js";
import { drawStatus } from "./status.js";

const solved = tasks.map((task) => task.place);
const taskList = /** @type {HTMLSelectElement} */ (byId("task"));
const placeList = /** @type {HTMLSelectElement} */ (byId("place"));
/** @type {number[][]} */
const past = [];
let places = solved;
let view = WEIGHTED;
/** @type {number | null} */
let chosen = null;

function draw() {
  const stations = stationsOf(places);
  const violations = violationsOf(places);
  const edited = places.some((place, task) => place !== solved[task]);
  const focused = around(document.activeElement, ".task");
  const within = around(focused, "#chart, #floor")?.id;
  drawStatus(stations, violations, edited);
  drawChart(stations, view);
  drawFloor(stations);
  colourGraph(places);
  drawSheets(stations, violations.length === 0);
  const broken = new Set(violations.flatMap((violation) => violation.tasks));
  for (const node of all(".task")) node.classList.toggle("broken", broken.has(Number(node.dataset.task)));
  byId("undo").toggleAttribute("disabled", past.length === 0);
  byId("reset").toggleAttribute("disabled", !edited);
  if (focused) all(`#${within} [data-task="${focused.dataset.task}"]`)[0].focus();
  choose(chosen);
}

/** Light the task, its predecessors and its successors in every view, and the places open to it. @param {number | null} task */
function choose(task) {
  chosen = task;
  const none = /** @type {Set<number>} */ (new Set());
  const [earlier, later, open] = task === null ? [none, none, none] : [reachedFrom(task, true), reachedFrom(task, false), openPlaces(places, task)];
  const openStations = new Set([...open].map(stationOf));
  document.body.classList.toggle("choosing", task !== null);
  for (const node of all("[data-task]")) {
    const own = Number(node.dataset.task);
    node.classList.toggle("chosen", own === task);
    node.classList.toggle("earlier", earlier.has(own));
    node.classList.toggle("later", later.has(own));
  }
  for (const node of all("[data-place]")) node.classList.toggle("open", open.has(Number(node.dataset.place)));
  for (const node of all("[data-station]")) node.classList.toggle("open", openStations.has(Number(node.dataset.station)));
  lightArcs(task, earlier, later);
  [...placeList.options].forEach((option, place) => (option.text = `${placeName(place)}${open.has(place) ? " ✓" : ""}`));
  taskList.value = `${task ?? ""}`;
  Object.assign(placeList, { disabled: task === null, value: task === null ? "" : `${places[task]}` });
  byId("chosen").textContent = task === null ? "" : `${withUnit(timeOf([task]))}; ${earlier.size} before it, ${later.size} after`;
}

/** @param {number[]} next */
function change(next) {
  if (next.every((place, task) => place === places[task])) return;
  past.push(places);
  places = next;
  draw();
}

/** @param {number} task @param {number} place */
function move(task, place) {
  change(places.map((own, other) => (other === task ? place : own)));
}

/** On the leg that the task is on, unless only the other is open to it. @param {number} task @param {number} station */
function moveToStation(task, station) {
  if (station < 0 || station > bend) return;
  const legs = data.straight ? [station] : places[task] > bend ? [2 * bend - station, station] : [station, 2 * bend - station];
  const open = openPlaces(places, task);
  move(task, legs.find((place) => open.has(place)) ?? legs[0]);
}

function undo() {
  places = past.pop() ?? places;
  draw();
}

function save() {
  const ids = (/** @type {number[]} */ leg) => leg.map((task) => tasks[task].id);
  const homes = tasks.filter((task) => task.current_station !== null).map((task) => [task.id, task.current_station]);
  const stations = stationsOf(places).map(({ front, back }) => ({ front: ids(front), back: ids(back) }));
  const balance = { ...data.conditions, stations, current_stations: Object.fromEntries(homes) };
  const href = URL.createObjectURL(new Blob([JSON.stringify(balance, null, 1)], { type: "application/json" }));
  html("a", { href, download: "balance.json" }).click();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const [key, button] = [event.key.toLowerCase(), around(event.target, ".task")];
  const task = button ? Number(button.dataset.task) : chosen;
  if (key === "escape") return choose(null);
  if (event.ctrlKey || event.metaKey) return key === "z" ? undo() : undefined;
  if (task === null || event.altKey || around(event.target, "select, .scroll")) return undefined;
  const station = stationOf(places[task]);
  const step = { arrowleft: -1, arrowup: -1, arrowright: 1, arrowdown: 1 }[key];
  if (!step && (data.straight || !["f", "b"].includes(key))) return undefined;
  event.preventDefault();
  chosen = task;
  return step ? moveToStation(task, station + step) : move(task, key === "f" ? station : 2 * bend - station);
}

/** @param {MouseEvent} event */
function onClick(event) {
  const [node, switched] = [around(event.target, "[data-task]"), around(event.target, "[data-view]")];
  if (switched) {
    view = Number(switched.dataset.view);
    for (const button of all("[data-view]")) button.setAttribute("aria-pressed", `${button === switched}`);
    draw();
  } else if (node) {
    choose(Number(node.dataset.task) === chosen ? null : Number(node.dataset.task));
  }
}

taskList.append(new Option("choose…", ""), ...tasks.map((_, task) => new Option(labelOf(task), `${task}`)));
placeList.append(...Array.from({ length: placeCount }, (_, place) => new Option("", `${place}`)));
taskList.addEventListener("change", () => choose(taskList.value ? Number(taskList.value) : null));
placeList.addEventListener("change", () => chosen !== null && move(chosen, Number(placeList.value)));
byId("undo").addEventListener("click", undo);
byId("reset").addEventListener("click", () => change(solved));
byId("save").addEventListener("click", save);
byId("print").addEventListener("click", () => print());
addEventListener("beforeprint", () => choose(null));
addEventListener("keydown", onKey);
addEventListener("click", onClick);
enableDragging(choose, (task, { dataset }) => (dataset.place ? move(task, Number(dataset.place)) : moveToStation(task, Number(dataset.station))));
drawGraph();
draw();
