// The line, and a balance of it as each task's place, their order and the crews. Sums are BigInts, as exact as the checker's.
import { html, shown } from "./dom.js";
import { setupsAt } from "./setups.js";

/**
 * @typedef {TaskFacts & import("./rules.js").TaskRules} Task  Tasks are numbered in an order that keeps precedence.
 *
 * @typedef {object} TaskFacts
 * @property {string} id
 * @property {string} name
 * @property {string} time  weighted
 * @property {string[]} times  by model, whatever its options
 * @property {string[]} peaks  under a peak, by unit that may set it
 * @property {number | null} condition  on the options: its row of `getting`
 * @property {string} onlyWith  that condition in words
 * @property {number | null} every  for periodic work, whose times are means
 * @property {string} period  the same in words
 * @property {string[]} [unattended]  the machine time: weighted, and then by model
 * @property {string} [wait]  how long a unit must rest after it
 * @property {string[]} labels  by column; empty where it has none
 * @property {number[]} before
 * @property {number} place
 *
 * @typedef {object} Data  Amounts are whole multiples of 1 / scale.
 * @property {Task[]} tasks
 * @property {string} scale
 * @property {string} unit
 * @property {number} decimals  of the times on a sheet
 * @property {number} stations
 * @property {boolean} straight
 * @property {string[]} models  or variants, if there are any. A model is given by its number here
 * @property {{models: string[], modelOf: number[], getting: string[]} | null} variants  `getting` has 0 or 1 by variant
 * @property {boolean} showsRange  the lightest and the heaviest model stand for all
 * @property {[string, number][]} views
 * @property {number[]} documented  the models that have standard work documents
 * @property {string} walk
 * @property {string | null} peak
 * @property {string | null} takt
 * @property {{name: string, most: string, unit: string | null, sums: string[]}[]} limits  each sum has 0 or 1 by task
 * @property {number | null} maxMoves
 * @property {number | null} maxTransfers
 * @property {number[]} ends  the entry and the exit, if station 1 has to serve both
 * @property {{name: string, isSupply: boolean, isNote: boolean, isValue: boolean, isWhole: boolean, stock: [string, number][]}[]} columns  of labels
 * @property {number[] | null} addsValue  the tasks that do, if a column marks them
 * @property {number[]} pinnedStations  counted from 1
 * @property {number} parallel
 * @property {{name: string, station: number | null, pin: number | null, home: number | null, efficiencies: string[]}[]} team  by task, as in "4/5"
 * @property {Crew[]} crews
 * @property {Workplace[]} machines  the workplaces that have machine time
 * @property {Workplace[]} workplaces  outside a cell, those that several tasks name
 * @property {import("./setups.js").Setups | null} setups
 * @property {number[]} order  of the work within each place
 * @property {Cell | null} cell
 * @property {string | null} taktLine  the takt time of the standard work documents
 * @property {string | null} period  the time that capacities are stated for
 * @property {string} periodWords
 * @property {number | null} bound  null if it does not hold for other balances
 * @property {object} conditions
 *
 * @typedef {object} Cell  In a cell, tasks are numbered along the route.
 * @property {(Workplace & {x: number, y: number, point: string[]})[]} route  `point` is the position on a grid
 * @property {string[]} squaredTenths  a step of that grid in tenths of a second, squared, as a fraction
 * @property {string} tenth
 *
 * @typedef {{name: string, tasks: number[], count: number}} Workplace
 * @typedef {{count: number, people: number[]}} Crew  People are numbered as in the team.
 * @typedef {{places: number[], order: number[], crews: Crew[]}} Plan
 * @typedef {import("./setups.js").Setup} Setup
 * @typedef {{front: number[], back: number[], setups: Setup[]} & Crew} Station
 */

export const WEIGHTED = -1;
export const LIGHTEST = -2;
export const HEAVIEST = -3;

// These describe the line that is shown. Only `loadLine` changes them.
/** @type {Data} */
export let data;
/** @type {Task[]} */
export let tasks = [];
export let bend = 0;
export let placeCount = 0;
/** Times at a person's speed are rounded down, so sums that differ by less than this are equal. */
export let rounding = 0n;
/** @type {number[][]} */
export let successors = [];
/** @type {Cell["route"]} */
export let route = [];
/** By task, the number of its workplace along the route. @type {number[]} */
let stopOf = [];

/** @param {Data} given */
export function loadLine(given) {
  data = given;
  tasks = data.tasks;
  bend = data.stations - 1;
  placeCount = data.straight ? data.stations : 2 * data.stations - 1;
  rounding = data.team.length ? BigInt(tasks.length * data.stations + 1) : 0n;
  successors = tasks.map(() => []);
  tasks.forEach((task, k) => task.before.forEach((earlier) => successors[earlier].push(k)));
  route = data.cell?.route ?? [];
  stopOf = route.flatMap((workplace, stop) => workplace.tasks.map(() => stop));
}

/** @param {number} place */
export function stationOf(place) {
  return Math.min(place, 2 * bend - place);
}

/** @param {number} place */
export function legOf(place) {
  return place === bend && !data.straight ? "bend" : place <= bend ? "front" : "back";
}

/** @param {number} place */
export function placeName(place) {
  return `station ${stationOf(place) + 1}${data.straight ? "" : `, ${legOf(place)}`}`;
}

/** @param {Plan} plan @returns {Station[]} */
export function stationsOf({ places, order, crews }) {
  /** @type {Station[]} */
  const stations = crews.map((crew) => ({ front: [], back: [], setups: [], ...crew }));
  for (const task of order) stations[stationOf(places[task])][places[task] > bend ? "back" : "front"].push(task);
  if (data.setups) setupsAt(data.setups, tasks.map(({ labels }) => labels), stations).forEach((own, k) => (stations[k].setups = own));
  return stations;
}

/** @param {Setup[]} setups @param {number} model */
export function setupTimeOf(setups, model = WEIGHTED) {
  const units = (data.setups?.units ?? []).map(BigInt);
  const unitsOf = (/** @type {bigint} */ models) => sum(units.filter((_, k) => (models >> BigInt(model === WEIGHTED ? k : model)) & 1n));
  return sum(setups.map(({ steps, models }) => BigInt(steps) * unitsOf(BigInt(models)))) * BigInt(data.setups?.step ?? 0);
}

/** The time of a setup on a unit that has it. @param {Setup} setup */
export function wholeTimeOf(setup) {
  return setupTimeOf([{ ...setup, models: "1" }], 0);
}

/** @param {Station} station @param {number} task */
export function setupsBefore(station, task) {
  return station.setups.filter((setup) => setup.task === task);
}

/** The place of the model's own time among the task's times, or -1 if its options spare it the task. @param {number} task @param {number} model */
function placeOfTime(task, model) {
  const { condition } = tasks[task];
  if (!data.variants) return model;
  return condition === null || data.variants.getting[condition][model] === "1" ? data.variants.modelOf[model] : -1;
}

/** The model whose times a view shows at this station. @param {Station} station @param {number} view */
export function modelAt(station, view) {
  if (view >= WEIGHTED) return view;
  const [work, person] = [new Float64Array(data.models.length), slowestAt(station)];
  for (const task of [...station.front, ...station.back]) {
    const times = tasks[task].times.map((time) => Number(atSpeed(BigInt(time), task, person)));
    work.forEach((_, model) => (work[model] += times[placeOfTime(task, model)] ?? 0));
  }
  for (const setup of station.setups) {
    const [time, bits] = [Number(wholeTimeOf(setup)), BigInt(setup.models)];
    work.forEach((_, model) => (work[model] += time * Number((bits >> BigInt(model)) & 1n)));
  }
  return work.indexOf((view === LIGHTEST ? Math.min : Math.max)(...work));
}

/** A task that the person cannot do counts with its plain time. @param {bigint} time @param {number} task @param {number | null} person */
export function atSpeed(time, task, person) {
  if (person === null || !canDo(person, task)) return time;
  const [over, under = "1"] = data.team[person].efficiencies[task].split("/");
  return (time * BigInt(under)) / BigInt(over);
}

/** The time at the person's speed. @param {number[]} of @param {number} model @param {number | null} person */
export function timeOf(of, model = WEIGHTED, person = null) {
  const own = (/** @type {number} */ task) => (model === WEIGHTED ? tasks[task].time : (tasks[task].times[placeOfTime(task, model)] ?? 0));
  return of.reduce((sum, task) => sum + atSpeed(BigInt(own(task)), task, person), 0n);
}

/** @param {number} person @param {number} task */
export function canDo(person, task) {
  return data.team[person].efficiencies[task] !== "0";
}

/** The person who sets the station's work, if it has named ones. @param {Station} station */
export function slowestAt({ front, back, people }) {
  const taken = people.map((person) => timeOf([...front, ...back], WEIGHTED, person));
  const most = largest(taken);
  return people[taken.findIndex((time) => most - time < rounding)] ?? null;
}

/** The tasks that go wherever this one goes. @param {number} task */
export function movingWith(task) {
  return (route[stopOf[task]] ?? data.workplaces.find((own) => own.tasks.includes(task)))?.tasks ?? [task];
}

/** The station's workplaces, in the order of the route. @param {Station} station */
export function loopOf({ front, back }) {
  return data.cell ? [...new Set([...front, ...back].map((task) => stopOf[task]))].sort((one, two) => one - two) : [];
}

/** The time from each workplace of a loop to the next, rounded up to a tenth of a second. @param {number[]} loop */
export function stepsOf(loop) {
  const [over, under] = (data.cell?.squaredTenths ?? []).map(BigInt);
  return loop.map((stop, k) => {
    const [[x, y], [u, v]] = [stop, loop[(k + 1) % loop.length]].map((end) => route[end].point.map(BigInt));
    const squared = (((x - u) ** 2n + (y - v) ** 2n) * over + under - 1n) / under;
    let tenths = BigInt(Math.floor(Math.sqrt(Number(squared))));
    if (tenths ** 2n < squared) tenths += 1n;
    return tenths * BigInt(data.cell?.tenth ?? 0);
  });
}

/** @param {number[]} of @param {number} model */
export function machineTimeOf(of, model = WEIGHTED) {
  return sum(of.map((task) => BigInt((model === WEIGHTED ? tasks[task].unattended?.[0] : tasks[task].unattended?.slice(1)[placeOfTime(task, model)]) ?? 0)));
}

/** The machine's manual time, at the speed of its slowest operator. @param {Workplace} machine @param {Station[]} stations */
export function manualTimeAt(machine, stations, model = WEIGHTED) {
  const station = stations.find(({ front, back }) => [front, back].some((leg) => leg.includes(machine.tasks[0])));
  const people = station?.people.length ? station.people : [null];
  return largest(people.map((person) => timeOf(machine.tasks, model, person)));
}

/** The time that the machine needs for a unit. @param {Workplace} machine @param {Station[]} stations */
export function needOf(machine, stations, model = WEIGHTED) {
  return (manualTimeAt(machine, stations, model) + machineTimeOf(machine.tasks, model)) / BigInt(machine.count);
}

/** @param {Station[]} stations */
export function cycleOf(stations) {
  return largest([...stations.map((station) => loadOf(station)), ...data.machines.map((machine) => needOf(machine, stations))]);
}

/** @param {bigint[]} values */
export function sum(values) {
  return values.reduce((total, value) => total + value, 0n);
}

/** @param {Station} station */
export function walkOf(station) {
  if (data.cell) return sum(stepsOf(loopOf(station)));
  return station.front.length && station.back.length ? BigInt(data.walk) : 0n;
}

/** @param {Station} station @param {number} model */
export function workOf(station, model = WEIGHTED) {
  return timeOf([...station.front, ...station.back], model, slowestAt(station)) + setupTimeOf(station.setups, model) + walkOf(station);
}

/** @param {Station} station @param {number} model */
export function loadOf(station, model = WEIGHTED) {
  return workOf(station, model) / BigInt(station.count);
}

/** @param {bigint[]} values */
export function largest(values) {
  return values.reduce((most, value) => (value > most ? value : most), 0n);
}

/** @param {bigint | string} amount */
export function real(amount) {
  return BigInt(amount) < rounding ? 0 : Number(amount) / Number(data.scale);
}

/** @param {bigint} amount @param {number} [digits] */
export function withUnit(amount, digits) {
  return `${shown(real(amount), digits)} ${data.unit}`.trim();
}

/** All that must come before the task, or after it. @param {number} task @param {boolean} earlier */
export function reachedFrom(task, earlier) {
  const found = new Set(earlier ? tasks[task].before : successors[task]);
  for (const next of found) for (const other of earlier ? tasks[next].before : successors[next]) found.add(other);
  return found;
}

/** @param {number} task */
export function labelOf(task) {
  return tasks[task].name ? `${tasks[task].id} · ${tasks[task].name}` : tasks[task].id;
}

/** A task that can be chosen and dragged. @param {number} task @param {string} leg @param {string} text */
export function taskButton(task, leg, text) {
  const title = [`${labelOf(task)}: ${withUnit(timeOf([task]))}`, tasks[task].onlyWith, tasks[task].period, ...tasks[task].labels].filter(Boolean).join(", ");
  return html("button", { class: `task ${leg}`, "data-task": task, title, "aria-label": title }, [text]);
}

/** A time as a sheet gives it. @param {bigint} time */
export function tenths(time) {
  return real(time).toFixed(data.decimals);
}
