// The checker's rules again, for moves by hand. The tests hold the two to the same answers.
import { shown, shownApart } from "./dom.js";
import { atSpeed, bend, canDo, data, largest, legOf, loadOf, movingWith, needOf, placeCount, placeName, real, route, setupTimeOf, stationOf, stationsOf, successors, sum, tasks, walkOf } from "./plan.js";

/**
 * @typedef {object} TaskRules  The fields of a task that only rules read. Stations are counted from 1.
 * @property {number[]} allowed_stations
 * @property {number | null} pin  the station that a pin holds it at
 * @property {"front" | "back" | null} leg
 * @property {string[]} together
 * @property {string[]} apart
 * @property {string[]} amounts  by limit
 * @property {number | null} current_station
 */
/** @typedef {{rule: string, tasks: number[], message: string}} Violation */
/** @typedef {import("./plan.js").Station} Station */
/** @typedef {import("./plan.js").Plan} Plan */

/** What these tasks have of each limited column: an amount, or else different labels. @param {number[]} here */
export function limitsAt(here) {
  return data.limits.map(({ name, most, unit, sums }, k) => ({
    name,
    most,
    words: unit ? `${name} for the ${unit} unit` : name,
    amount: largest(sums.map((counted) => sum(here.map((task) => (counted[task] === "1" ? BigInt(tasks[task].amounts[k]) : 0n))))),
    labels: new Set(here.flatMap((task) => labelsIn(task, name))),
  }));
}

/** @param {number[]} of */
function named(of) {
  return of.map((task) => tasks[task].id).join(", ");
}

/** @param {number[]} of @param {"together" | "apart"} rule */
function labelled(of, rule) {
  /** @type {Map<string, number[]>} */
  const groups = new Map();
  for (const task of of) for (const label of tasks[task][rule]) groups.set(label, [...(groups.get(label) ?? []), task]);
  return [...groups].filter(([, group]) => group.length > 1);
}

/** The task's label in a column of kinds, or none. @param {number} task @param {string} column */
function labelsIn(task, column) {
  return tasks[task].labels.filter((label, k) => label && data.columns[k].name === column);
}

function mates() {
  return labelled([...tasks.keys()], "together");
}

/** @param {number[]} places @param {number} task @returns {Generator<Violation>} */
function* ofTask(places, task) {
  const { id, before, allowed_stations: allowed, leg, pin } = tasks[task];
  const place = places[task];
  for (const earlier of before.filter((other) => places[other] > place)) {
    const message = `${tasks[earlier].id} (${placeName(places[earlier])}) must come before ${id} (${placeName(place)})`;
    yield { rule: "precedence", tasks: [earlier, task], message };
  }
  if (allowed.length && !allowed.includes(stationOf(place) + 1)) {
    const message = `${id} is at station ${stationOf(place) + 1}, but is allowed only at ${allowed.join(", ")}`;
    yield { rule: "allowed_stations", tasks: [task], message };
  }
  const station = stationOf(place) + 1;
  if (pin !== null && pin !== station) {
    yield { rule: "pin", tasks: [task], message: `${id} is at station ${station}, but is pinned to station ${pin}` };
  } else if (pin === null && data.pinnedStations.includes(station)) {
    yield { rule: "pin", tasks: [task], message: `${id} is at station ${station}, which is pinned and takes no other task` };
  }
  const end = data.ends.indexOf(task);
  if (end >= 0 && place !== end * 2 * bend) {
    yield { rule: "same_entry_exit", tasks: [task], message: `the ${end ? "exit" : "entry"}, ${id}, is at ${placeName(place)}, but station 1 has to serve both entry and exit` };
  }
  if (leg && ![leg, "bend"].includes(legOf(place))) {
    yield { rule: "leg", tasks: [task], message: `${id} is on the ${legOf(place)} leg, but belongs on the ${leg}` };
  }
}

/** The worst beat under any launch order, whichever of the operators has the turn. @param {Station} station */
function peakOf(station) {
  const beats = (station.people.length ? station.people : [null]).map((person) => {
    const longest = (/** @type {number[]} */ leg) => largest(tasks[0].peaks.map((_, unit) => sum(leg.map((task) => atSpeed(BigInt(tasks[task].peaks[unit]), task, person)))));
    return longest(station.front) + longest(station.back);
  });
  return (largest(beats) + walkOf(station)) / BigInt(station.count);
}

/** @param {Station} station @param {number} number @returns {Generator<Violation>} */
function* ofCrew({ front, back, people }, number) {
  const here = [...front, ...back];
  if (data.team.length && here.length && !people.length) {
    yield { rule: "team", tasks: [], message: `station ${number} has tasks, but nobody stands there` };
  }
  for (const person of people) {
    const unable = here.filter((task) => !canDo(person, task));
    const message = `${data.team[person].name} is at station ${number}, but cannot do ${named(unable)}`;
    if (unable.length) yield { rule: "skill", tasks: unable, message };
  }
}

/** @param {Station} station @param {number} number @returns {Generator<Violation>} */
function* ofStation(station, number) {
  const here = [...station.front, ...station.back];
  for (const [label, group] of labelled(here, "apart")) {
    yield { rule: "apart", tasks: group, message: `${named(group)} must be apart (${label}), but share station ${number}` };
  }
  yield* ofCrew(station, number);
  /** @type {[string, string, bigint, string | null][]} */
  const measures = [
    ["peak", "a peak", data.peak === null ? 0n : peakOf(station), data.peak],
    ["takt_time", "a load", loadOf(station), data.takt],
  ];
  for (const { name, words, most, amount, labels } of limitsAt(here)) {
    measures.push(["limit", words, amount, most]);
    if (labels.size > real(most)) {
      const message = `station ${number} has ${labels.size} kinds of ${name} (${[...labels].join(", ")}), above the limit of ${shown(real(most))}`;
      yield { rule: "limit", tasks: [], message };
    }
  }
  for (const [rule, what, amount, most] of measures) {
    if (most !== null && amount > BigInt(most)) {
      const [has, limit] = shownApart(real(amount), real(most));
      yield { rule, tasks: [], message: `station ${number} has ${what} of ${has}, above the limit of ${limit}` };
    }
  }
}

/** A workplace always moves whole, so it is never split. @param {number[]} places @param {Station[]} stations @returns {Generator<Violation>} */
function* ofWorkplaces(places, stations) {
  for (const [k, next] of route.slice(1).entries()) {
    const [from, to] = [route[k].tasks[0], next.tasks[0]];
    const message = `units go from ${route[k].name} (${placeName(places[from])}) to ${next.name} (${placeName(places[to])}), so the loops cross`;
    if (places[from] > places[to]) yield { rule: "route", tasks: [from, to], message };
  }
  for (const machine of data.takt === null ? [] : data.machines) {
    const [need, takt] = [needOf(machine, stations), BigInt(data.takt ?? 0)];
    const [needs, limit] = shownApart(real(need), real(takt));
    const message = `${machine.name} needs ${needs} for a unit, above the takt time of ${limit}`;
    if (need > takt) yield { rule: "takt_time", tasks: machine.tasks, message };
  }
}

/** The labels that have more places than `whole` or `stock` allows, among those of these tasks.
 * @param {number[]} places @param {number[]} of @returns {Generator<Violation>} */
function* ofLabels(places, of) {
  for (const [k, { name, isWhole, stock }] of data.columns.entries()) {
    if (!isWhole && !stock.length) continue;
    const holders = new Map(of.map((task) => [tasks[task].labels[k], /** @type {number[]} */ ([])]));
    holders.delete("");
    tasks.forEach(({ labels }, task) => holders.get(labels[k])?.push(task));
    for (const [label, group] of holders) {
      const taken = [...new Set(group.map((task) => places[task]))].sort((one, two) => one - two);
      const most = stock.find(([own]) => own === label)?.[1] ?? Infinity;
      if (isWhole && taken.length > 1) yield { rule: "whole", tasks: group, message: `${name} ${label} must be at one place, but is at ${taken.map(placeName).join("; ")}` };
      if (taken.length > most) yield { rule: "stock", tasks: group, message: `${name} ${label} is needed at ${taken.length} places, but the stock is ${most}` };
    }
  }
}

/** The plan with the task at this place. With setups it goes just before the task `next`, or to the end if that is
 * null; by default it goes where it keeps precedence and adds least.
 * @param {Plan} plan @param {number} task @param {number} place @param {number | null} [next] @returns {Plan} */
export function withTaskAt(plan, task, place, next) {
  const moving = movingWith(task);
  const places = plan.places.map((own, other) => (moving.includes(other) ? place : own));
  if (!data.setups || data.cell || next === task || (next === undefined && place === plan.places[task])) return { ...plan, places };
  const block = plan.places[task] === place ? [task] : plan.order.filter((own) => moving.includes(own));
  const others = plan.order.filter((own) => !block.includes(own));
  const trials = (next === undefined ? [...others.filter((own) => places[own] === place), null] : [next]).map((own) => {
    const position = own === null ? others.length : others.indexOf(own);
    const trial = { ...plan, places, order: [...others.slice(0, position), ...block, ...others.slice(position)] };
    return { trial, faults: [...ofOrder(trial)].length, time: setupTimeOf(stationsOf(trial).flatMap(({ setups }) => setups)) };
  });
  return trials.sort((one, two) => one.faults - two.faults || Number(one.time - two.time))[0].trial;
}

/** @param {Plan} plan @returns {Generator<Violation>} */
function* ofOrder({ places, order }) {
  const done = new Set();
  for (const task of order) {
    for (const earlier of tasks[task].before.filter((other) => places[other] === places[task] && !done.has(other))) {
      yield { rule: "precedence", tasks: [earlier, task], message: `${tasks[earlier].id} must come before ${tasks[task].id}, but is listed after it at ${placeName(places[task])}` };
    }
    done.add(task);
  }
}

/** The places between those of the workplaces before and after the task's. @param {number[]} places @param {number} task */
export function placesOnRoute(places, task) {
  const moving = movingWith(task);
  const [first, last] = [places[moving[0] - 1] ?? 0, places[moving[0] + moving.length] ?? placeCount - 1];
  return Array.from({ length: last - first + 1 }, (_, k) => first + k);
}

/** @param {number[]} places @param {number} task */
export function hasMoved(places, task) {
  return tasks[task].current_station !== null && tasks[task].current_station !== stationOf(places[task]) + 1;
}

/** @param {Plan} plan @returns {Violation[]} */
export function violationsOf(plan) {
  const { places, crews } = plan;
  const found = [...places.flatMap((_, task) => [...ofTask(places, task)]), ...ofOrder(plan)];
  for (const [label, group] of mates()) {
    if (new Set(group.map((task) => stationOf(places[task]))).size > 1) {
      found.push({ rule: "together", tasks: group, message: `${named(group)} must share a station (${label})` });
    }
  }
  const stations = stationsOf(plan);
  stations.forEach((station, k) => found.push(...ofStation(station, k + 1)));
  found.push(...ofWorkplaces(places, stations), ...ofLabels(places, [...places.keys()]));
  data.team.forEach(({ name, station, pin }, person) => {
    if (pin !== null && !crews[pin - 1]?.people.includes(person)) {
      found.push({ rule: "pin", tasks: [], message: `${name} is pinned to station ${pin}, but is not there` });
    }
    if (station !== null && !crews[station - 1]?.people.includes(person)) {
      found.push({ rule: "operator_station", tasks: [], message: `${name} is tied to station ${station}, but is not there` });
    }
  });
  const moved = [...places.keys()].filter((task) => hasMoved(places, task));
  if (data.maxMoves !== null && moved.length > data.maxMoves) {
    found.push({ rule: "max_moves", tasks: moved, message: `${moved.length} tasks changed station, above the limit of ${data.maxMoves}` });
  }
  const transfers = crews.flatMap(({ people }, k) => people.filter((person) => (data.team[person].home ?? k + 1) !== k + 1)).length;
  if (data.maxTransfers !== null && transfers > data.maxTransfers) {
    found.push({ rule: "max_transfers", tasks: [], message: `${transfers} operators changed station, above the limit of ${data.maxTransfers}` });
  }
  return found;
}

/** The places at which the task would break no arc and no rule. @param {Plan} plan @param {number} task */
export function openPlaces(plan, task) {
  const { places } = plan;
  const isValidAt = (/** @type {number} */ place) => !violationsOf(withTaskAt(plan, task, place)).length;
  if (data.cell) return new Set(placesOnRoute(places, task).filter(isValidAt));
  if (movingWith(task).length > 1) return new Set([...Array(placeCount).keys()].filter(isValidAt));
  const stations = stationsOf(plan);
  const trial = [...places];
  const last = Math.min(placeCount - 1, ...successors[task].map((later) => places[later]));
  const partners = mates().flatMap(([, group]) => (group.includes(task) ? group : []));
  const othersMoved = places.filter((_, other) => other !== task && hasMoved(places, other)).length;
  return new Set(
    [...Array(last + 1).keys()].filter((place) => {
      trial[task] = place;
      if (!ofTask(trial, task).next().done || partners.some((mate) => stationOf(trial[mate]) !== stationOf(place))) return false;
      if (!ofLabels(trial, [task]).next().done) return false;
      if (data.maxMoves !== null && hasMoved(trial, task) && othersMoved >= data.maxMoves) return false;
      const { front, back, ...crew } = stations[stationOf(place)];
      const station = { ...crew, setups: [], front: front.filter((other) => other !== task), back: back.filter((other) => other !== task) };
      station[place > bend ? "back" : "front"].push(task);
      const own = data.takt === null ? [] : data.machines.filter((machine) => machine.tasks[0] === task);
      if (!ofStation(station, 0).next().done || own.some((machine) => needOf(machine, [station]) > BigInt(data.takt ?? 0))) return false;
      return !data.setups || data.takt === null || isValidAt(place);
    }),
  );
}
