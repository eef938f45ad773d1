// The balance on show, and what mouse and keyboard do to it. The report and the app each host one.
import { drawChart } from "./chart.js";
import { colourTasks, offerColours } from "./colours.js";
import { drawBench, stationWith, swapped, withPersonAt } from "./crews.js";
import { drawDocuments } from "./documents.js";
import { all, around, byId } from "./dom.js";
import { enableDragging } from "./dragging.js";
import { drawFloor } from "./floor.js";
import { WEIGHTED, bend, data, reachedFrom, labelOf, placeCount, placeName, stationOf, stationsOf, tasks, timeOf, withUnit } from "./plan.js";
import { openPlaces, placesOnRoute, withTaskAt } from "./rules.js";

/**
 * @typedef {import("./plan.js").Plan} Plan
 *
 * @typedef {object} Host
 * @property {HTMLElement} root  has the board's elements
 * @property {(next: Plan) => void} onChange  is to call `showPlan`
 * @property {() => void} onView  is to show the same plan again
 * @property {(task: number | null, earlier: Set<number>, later: Set<number>) => void} onChoice
 */

const taskList = /** @type {HTMLSelectElement} */ (byId("task"));
const placeList = /** @type {HTMLSelectElement} */ (byId("place"));
/** @type {Host} */
let host;
/** @type {Plan} */
export let plan;
let isPrinting = false;
let view = WEIGHTED;
let documentsModel = 0;
/** @type {number | null} */
let chosen = null;

/** @param {Plan} one @param {Plan} other */
export function differ(one, other) {
  const inOrder = (/** @type {Plan} */ { places, order, crews }) => JSON.stringify([places, [...order].sort((a, b) => places[a] - places[b]), crews]);
  return inOrder(one) !== inOrder(other);
}

/** A selector for the focused task or operator, by which it is found again once it is drawn anew. */
function focusedSelector() {
  const focused = around(document.activeElement, ".task, .person, .step");
  const within = `#${around(focused, "#chart, #floor, #documents")?.id ?? "chart"}`;
  const { task, person, crew } = focused?.dataset ?? {};
  if (person) return `:is(${within}, #bench) [data-person="${person}"]`;
  if (crew) return `${within} [data-crew="${crew}"]:enabled`;
  return task && `${within} [data-task="${task}"]`;
}

/** @param {Plan} next @param {boolean} valid */
export function showPlan(next, valid) {
  plan = next;
  const stations = stationsOf(plan);
  const focused = focusedSelector();
  drawChart(stations, view, isPrinting);
  if (data.cell || data.machines.length) drawDocuments(stations, documentsModel, valid);
  if (!data.cell) drawFloor(stations, isPrinting);
  drawBench(plan.crews);
  colourTasks();
  if (focused) all(focused)[0]?.focus();
  choose(chosen);
}

/** Give this class to these tasks, and to no others. @param {string} mark @param {Iterable<number>} marked */
export function markTasks(mark, marked) {
  const own = new Set(marked);
  for (const node of all(".task")) node.classList.toggle(mark, own.has(Number(node.dataset.task)));
}

/** The stations, as a balance file has them. @param {Plan} balance */
export function savedStations(balance) {
  const ids = (/** @type {number[]} */ leg) => leg.map((task) => tasks[task].id);
  return stationsOf(balance).map(({ front, back, count, people }) => ({
    front: ids(front), back: ids(back), operator_count: count, operator_names: people.map((person) => data.team[person].name),
  }));
}

/** Light the task, its predecessors and its successors in every view, and the places open to it. @param {number | null} task */
function choose(task) {
  chosen = task;
  const none = /** @type {Set<number>} */ (new Set());
  const [earlier, later, open] = task === null ? [none, none, none] : [reachedFrom(task, true), reachedFrom(task, false), openPlaces(plan, task)];
  const openStations = new Set([...open].map(stationOf));
  host.root.classList.toggle("choosing", task !== null);
  for (const node of all("[data-task]", host.root)) {
    const own = Number(node.dataset.task);
    node.classList.toggle("chosen", own === task);
    node.classList.toggle("earlier", earlier.has(own));
    node.classList.toggle("later", later.has(own));
  }
  for (const node of all("[data-place]")) node.classList.toggle("open", open.has(Number(node.dataset.place)));
  for (const node of all("[data-station]")) node.classList.toggle("open", openStations.has(Number(node.dataset.station)));
  host.onChoice(task, earlier, later);
  [...placeList.options].forEach((option, place) => {
    const text = `${placeName(place)}${open.has(place) ? " ✓" : ""}`;
    if (option.text !== text) option.text = text;
  });
  taskList.value = `${task ?? ""}`;
  Object.assign(placeList, { disabled: task === null, value: task === null ? "" : `${plan.places[task]}` });
  byId("chosen").textContent = task === null ? "" : `${withUnit(timeOf([task]))}; ${earlier.size} before it, ${later.size} after`;
}

/** @param {Partial<Plan>} parts */
function change(parts) {
  const next = { ...plan, ...parts };
  if (differ(next, plan)) host.onChange(next);
}

/** @param {number} task @param {number} place */
function move(task, place) {
  change(withTaskAt(plan, task, place));
}

/** Put the task just before the other, or just after it. @param {number} task @param {number | undefined} other @param {boolean} isAfter */
function moveBeside(task, other, isAfter) {
  if (other !== undefined && other !== task) change(withTaskAt(plan, task, plan.places[other], isAfter ? (neighbourOf(other, 1) ?? null) : other));
}

/** The task after this one in its place, or with a step of -1 the one before. @param {number} task @param {number} step @returns {number | undefined} */
function neighbourOf(task, step) {
  const here = plan.order.filter((other) => plan.places[other] === plan.places[task]);
  return here[here.indexOf(task) + step];
}

/** @param {number} person @param {number} station  or -1, which is off the line */
function movePerson(person, station) {
  if (station >= -1 && station <= bend) change({ crews: withPersonAt(plan.crews, person, station) });
}

/** On the leg that the task is on, unless only the other is open to it. @param {number} task @param {number} station */
function moveToStation(task, station) {
  if (station < 0 || station > bend) return;
  const legs = data.straight ? [station] : plan.places[task] > bend ? [2 * bend - station, station] : [station, 2 * bend - station];
  const open = openPlaces(plan, task);
  const onRoute = data.cell ? placesOnRoute(plan.places, task) : [];
  move(task, legs.find((place) => open.has(place)) ?? legs.find((place) => onRoute.includes(place)) ?? legs[0]);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const [key, button] = [event.key.toLowerCase(), around(event.target, ".task")];
  const task = button ? Number(button.dataset.task) : chosen;
  if (key === "escape") return choose(null);
  if (event.ctrlKey || event.metaKey) return undefined;
  const step = { arrowleft: -1, arrowup: -1, arrowright: 1, arrowdown: 1 }[key];
  const person = around(event.target, ".person")?.dataset.person;
  if (person && !event.altKey && (step || key === "delete")) {
    event.preventDefault();
    return movePerson(Number(person), step ? stationWith(plan.crews, Number(person)) + step : -1);
  }
  if (task === null || event.altKey || around(event.target, "select, input, .scroll")) return undefined;
  if (key === "e" || key === "l") return moveBeside(task, neighbourOf(task, key === "l" ? 1 : -1), key === "l");
  const station = stationOf(plan.places[task]);
  if (!step && (data.straight || !["f", "b"].includes(key))) return undefined;
  event.preventDefault();
  chosen = task;
  return step ? moveToStation(task, station + step) : move(task, key === "f" ? station : 2 * bend - station);
}

/** @param {MouseEvent} event */
function onClick(event) {
  const [node, switched] = [around(event.target, "[data-task]"), around(event.target, ".switch button")];
  const { crew, count } = around(event.target, ".step")?.dataset ?? {};
  if (crew) {
    change({ crews: plan.crews.map((own, k) => (k === Number(crew) ? { ...own, count: Number(count) } : own)) });
  } else if (switched) {
    view = Number(switched.dataset.view ?? view);
    documentsModel = Number(switched.dataset.model ?? documentsModel);
    for (const button of switched.parentElement?.children ?? []) button.setAttribute("aria-pressed", `${button === switched}`);
    host.onView();
  } else if (node) {
    choose(Number(node.dataset.task) === chosen ? null : Number(node.dataset.task));
  }
}

/** @param {HTMLElement} button */
function onLift({ dataset: { task, person } }) {
  choose(task ? Number(task) : null);
  return task ? labelOf(Number(task)) : data.team[Number(person)].name;
}

/** @param {HTMLElement} button @param {HTMLElement} target */
function onDrop({ dataset: { task, person } }, { dataset: target, classList }) {
  if (task && target.task && !target.station) return moveBeside(Number(task), Number(target.task), classList.contains("after"));
  if (task) return target.place ? move(Number(task), Number(target.place)) : moveToStation(Number(task), Number(target.station));
  if (target.person) return change({ crews: swapped(plan.crews, Number(person), Number(target.person)) });
  return movePerson(Number(person), target.place ? stationOf(Number(target.place)) : Number(target.post ?? target.station ?? -1));
}

/** @param {boolean} isPrint */
function layOutFor(isPrint) {
  isPrinting = isPrint;
  if (isPrint) chosen = null;
  if (plan && host.root.checkVisibility()) host.onView();
}

/** Call this after `loadLine`, and then `showPlan`. */
export function resetBoard() {
  chosen = null;
  view = WEIGHTED;
  documentsModel = 0;
  offerColours();
  for (const id of ["chart", "floor"]) byId(id).replaceChildren();
  taskList.replaceChildren(new Option("choose…", ""), ...tasks.map((_, task) => new Option(labelOf(task), `${task}`)));
  placeList.replaceChildren(...Array.from({ length: placeCount }, (_, place) => new Option(placeName(place), `${place}`)));
}

/** @param {Host} given */
export function hostBoard(given) {
  host = given;
  taskList.addEventListener("change", () => choose(taskList.value ? Number(taskList.value) : null));
  placeList.addEventListener("change", () => chosen !== null && move(chosen, Number(placeList.value)));
  host.root.addEventListener("keydown", onKey);
  host.root.addEventListener("click", onClick);
  enableDragging(onLift, onDrop);
  addEventListener("beforeprint", () => layOutFor(true));
  addEventListener("afterprint", () => layOutFor(false));
  addEventListener("resize", () => layOutFor(isPrinting));
}
