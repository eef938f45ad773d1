// A sheet of standard work for each operator, to be posted as it is printed.
import { combinationLegend, combinationTable, hasCombination, rowsAt } from "./combination.js";
import { modelInWords } from "./documents.js";
import { byId, filled, html, shown } from "./dom.js";
import { HEAVIEST, LIGHTEST, WEIGHTED, atSpeed, bend, cycleOf, data, largest, machineTimeOf, modelAt, real, setupTimeOf, sum, tasks, tenths, timeOf, walkOf, wholeTimeOf } from "./plan.js";
import { limitsAt } from "./rules.js";
import { stepsAt } from "./steps.js";

const MOST_OWN_TIMES = 3; // beside the lightest and the heaviest unit; with more models, their longest stands for all
const MOST_MODELS_NAMED = 3;
const MOST_STEPS_ON_HALF_A_PAGE = 7;

/**
 * @typedef {import("./plan.js").Station} Station
 * @typedef {import("./steps.js").Step} Step
 * @typedef {{title: string, model: number | null, own: (task: number) => bigint}} TimeColumn  Only a model has a sum.
 */

/** @param {bigint} time */
function inUnit(time) {
  return `${tenths(time)} ${data.unit}`.trim();
}

/** Each model gets a column. If they are many, a step has its own time, and two units stand for all.
 * @param {Station} station @param {number | null} person @returns {TimeColumn[]} */
function timeColumnsAt(station, person) {
  const of = (/** @type {string} */ title, /** @type {number} */ model) => ({ title, model, own: (/** @type {number} */ task) => timeOf([task], model, person) });
  if (!data.showsRange) return data.models.map((name, model) => of(data.models.length > 1 ? name : "Time", model));
  const models = data.variants?.models ?? data.models;
  const whenDone = (/** @type {string} */ title, /** @type {number[]} */ among) => ({
    title, model: null, own: (/** @type {number} */ task) => atSpeed(largest(among.map((k) => BigInt(tasks[task].times[k]))), task, person),
  });
  const own = models.length > 1 && models.length <= MOST_OWN_TIMES ? models.map((name, k) => whenDone(name, [k])) : [whenDone("Time", [...models.keys()])];
  return [...own, of("Lightest unit", modelAt(station, LIGHTEST)), of("Heaviest unit", modelAt(station, HEAVIEST))];
}

/** Times that add up as they are printed: each makes up for the rounding of those before. @param {bigint[]} times */
function addingUp(times) {
  const [scale, steps] = [BigInt(data.scale), 10n ** BigInt(data.decimals)];
  let [exact, printed] = [0n, 0n];
  const figure = (/** @type {bigint} */ count) => (Number(count) / Number(steps)).toFixed(data.decimals);
  const figures = times.map((time) => {
    const before = printed;
    exact += time;
    printed = (2n * exact * steps + scale) / (2n * scale);
    return time ? figure(printed - before) : "–";
  });
  return [...figures, figure(printed)];
}

/** Which units get the task, unless all do or the columns show it. @param {number} task */
function whenDoneOf(task) {
  const { times, onlyWith, period } = tasks[task];
  const models = data.variants?.models ?? data.models;
  const [getting, others] = [true, false].map((gets) => models.filter((_, k) => (times[k] !== "0") === gets));
  const isUnshown = data.showsRange && models.length > MOST_OWN_TIMES && getting.length && others.length;
  const named = getting.length <= MOST_MODELS_NAMED ? `only on ${getting.join(", ")}` : `not on ${others.join(", ")}`;
  const some = Math.min(getting.length, others.length) <= MOST_MODELS_NAMED ? named : `on ${getting.length} of the ${models.length} models`;
  return [isUnshown ? some : "", onlyWith, period].filter(Boolean).join(", ");
}

/** The cells that say what to do, what to watch, and what with. @param {Step} step @param {number} number  of the station */
function wordsOf({ kind, words, task, machine, unloads }, number) {
  const { id, name, labels, current_station: home } = tasks[task];
  const among = (/** @type {(column: (typeof data.columns)[0]) => boolean} */ wanted) => (kind === "task" ? labels.filter((label, k) => label && wanted(data.columns[k])) : []);
  const isNew = kind === "task" && home !== number && tasks.some((own) => own.current_station !== null);
  const small = kind === "task" ? [name && `#${id}`, ...among((own) => !own.isSupply && !own.isNote && !own.isValue)].filter(Boolean) : [];
  const marks = [kind === "task" ? whenDoneOf(task) : "", unloads && kind === "task" ? `on the unit that ${machine?.name} has finished` : ""].filter(Boolean);
  const what = [
    ...(isNew ? [html("mark", {}, [home ? `from station ${home}` : "new"]), " "] : []),
    kind === "task" ? name || id : words,
    ...marks.map((mark) => html("i", { class: "when" }, [` (${mark})`])),
    html("small", {}, [` ${small.join(" · ")}`]),
  ];
  return [what, [among((own) => own.isNote).join("; ")], [among((own) => own.isSupply).join(", ")]].map((parts) => html("td", {}, parts));
}

/** A machine that no step unloads is emptied before the first step there. @param {Step} step @param {Step[]} steps */
function beforehand(step, steps) {
  const own = steps.filter(({ kind, machine }) => machine && machine === step.machine && kind === "task");
  return own[0] === step && own.at(-1)?.starts && !step.unloads ? [`First take the finished unit out of ${step.machine?.name}.`] : [];
}

/** What happens to the unit after the step, and takes the operator no time. @param {Step} step @param {bigint} cycle */
function afterwards({ kind, task, machine, starts }, cycle) {
  const sentences = [];
  if (machine && starts) {
    const times = data.documented.map((model) => inUnit(machineTimeOf(machine.tasks, model))).filter((time) => parseFloat(time));
    sentences.push(`${machine.name} runs by itself${times.length ? ` for ${[...new Set(times)].join(" or ")}` : ""}. Do not wait: go on with the unit that you took out.`);
  }
  const wait = BigInt(tasks[task].wait ?? 0);
  if (kind === "task" && wait) sentences.push(`Rack the unit for ${inUnit(wait)}, and take the oldest. The rack holds ${cycle ? (wait + cycle - 1n) / cycle : 1}.`);
  return sentences;
}

/** The table of the work on every unit, and that of the periodic work if there is any.
 * @param {Station} station @param {number} number @param {number | null} person @param {bigint} cycle */
function tablesOf(station, number, person, cycle) {
  const [steps, columns] = [stepsAt(station), timeColumnsAt(station, person)];
  const periodic = [...station.front, ...station.back].filter((task) => tasks[task].every);
  const timeIn = (/** @type {TimeColumn} */ { model, own }, /** @type {Step} */ { kind, task, setups = [], walk = 0n }) => {
    if (kind === "task") return own(task);
    return walk + (model === null ? largest(setups.map((setup) => wholeTimeOf(setup))) : setupTimeOf(setups, model));
  };
  const figures = columns.map((column) => {
    const times = [...steps.map((step) => timeIn(column, step)), ...(periodic.length ? [sum(periodic.map(column.own))] : [])];
    return column.model === null ? [...times.map((time, k) => (steps[k] ? (time ? tenths(time) : "–") : "")), ""] : addingUp(times);
  });
  const numbers = (/** @type {string[]} */ texts, tag = "td") => texts.map((text) => html(tag, { class: "number" }, [text]));
  const header = () => html("thead", {}, [html("tr", {}, [...["", "Step", "Key points", "Tools and parts"].map((title) => html("th", {}, [title])), ...numbers(columns.map(({ title }) => title), "th")])]);
  const row = (/** @type {Step} */ step, /** @type {string[]} */ times) => html("tr", { class: `of-${step.kind}` }, [html("td", {}, [`${step.number ?? ""}`]), ...wordsOf(step, number), ...numbers(times)]);
  const across = (/** @type {string} */ words, /** @type {number} */ k) => html("tr", {}, [html("td"), html("td", { colspan: 3 }, [words]), ...numbers(figures.map((own) => own.at(k) ?? ""))]);
  const aside = (/** @type {string} */ words) => html("tr", { class: "aside" }, [html("td"), html("td", { colspan: 3 + columns.length }, [words])]);
  const table = html("table", { class: "steps" }, [
    header(),
    ...steps.flatMap((step, k) => [...beforehand(step, steps).map(aside), row(step, figures.map((own) => own[k])), ...afterwards(step, cycle).map(aside)]),
    ...(periodic.length ? [across("Share of the periodic work", -2)] : []),
    filled(across("In all, for one unit", -1), { class: "load" }, []),
  ]);
  const whole = periodic.map((task) => row({ kind: "task", words: "", task }, columns.map(({ own }) => (own(task) ? tenths(own(task) * BigInt(tasks[task].every ?? 1)) : "–"))));
  return [table, ...(whole.length ? [html("h4", {}, ["Periodic work, with its whole time"]), html("table", { class: "steps" }, [header(), ...whole])] : [])];
}

/** The mean work, each limited figure, what to have at hand, and what has gone elsewhere.
 * @param {Station[]} stations @param {number} k @param {number | null} person */
function factsOf(stations, k, person) {
  const [station, here] = [stations[k], [...stations[k].front, ...stations[k].back]];
  const work = timeOf(here, WEIGHTED, person) + setupTimeOf(station.setups) + walkOf(station);
  const adding = timeOf(here.filter((task) => data.addsValue?.includes(task)), WEIGHTED, person);
  const ends = data.showsRange ? [LIGHTEST, HEAVIEST].map((view) => data.models[modelAt(station, view)]) : [];
  const gone = stations.flatMap(({ front, back }, other) => (other === k ? [] : [...front, ...back]).filter((task) => tasks[task].current_station === k + 1).map((task) => `${tasks[task].name || tasks[task].id} (now at station ${other + 1})`));
  const facts = [
    ["Mean over the mix", data.models.length > 1 ? inUnit(work) : ""],
    ["Lightest and heaviest", ends[0] === ends[1] ? "" : ends.join(" and ")],
    ["Value added", data.addsValue && work ? `${Math.round((100 * real(adding)) / real(work))}%` : ""],
    ...limitsAt(here).map(({ words, most, amount, labels }) => [words, `${amount ? shown(real(amount)) : labels.size}, of at most ${shown(real(most))}`]),
    ...data.columns.map(({ name, isSupply }, column) => [name, isSupply ? [...new Set(here.map((task) => tasks[task].labels[column]))].filter(Boolean).join(", ") : ""]),
    ["No longer here", gone.join(", ")],
  ];
  return html("ul", { class: "facts" }, facts.filter(([, words]) => words).map(([title, words]) => html("li", {}, [html("b", {}, [`${title[0].toUpperCase()}${title.slice(1)}: `]), words])));
}

/** A table for each model. Models whose steps take equally long share one.
 * @param {Station[]} stations @param {Station} station @param {number | null} person @param {string} heading */
function combinationsOf(stations, station, person, heading) {
  const rows = new Map((hasCombination(station) ? data.documented : []).map((model) => [model, rowsAt(station, model, person)]));
  const alike = Map.groupBy(rows.keys(), (model) => rows.get(model)?.map(({ number, manual, machine }) => [number, manual, machine]).join());
  return [...alike.values()].map((models) => {
    const title = `${heading}. Combination table${alike.size > 1 ? ` for ${models.map(modelInWords).join(", ")}` : ""}`;
    return html("div", { class: "in-print whole" }, [html("h4", {}, [title]), combinationTable(rows.get(models[0]) ?? [], stations, station.count), combinationLegend()]);
  });
}

/** Five letters and digits that change whenever the text does. @param {string} text */
function fingerprintOf(text) {
  const hash = [...text].reduce((own, letter) => Math.imul(own ^ (letter.codePointAt(0) ?? 0), 16777619), 2166136261);
  return ((hash >>> 0) % 36 ** 5).toString(36).padStart(5, "0").toUpperCase();
}

/** @param {Station[]} stations @param {number} k @param {number} seat @param {boolean} valid */
function sheetOf(stations, k, seat, valid) {
  const [station, cycle] = [stations[k], cycleOf(stations)];
  const person = station.people[seat] ?? null;
  const tables = tablesOf(station, k + 1, person, cycle);
  const who = person === null ? (station.count > 1 ? `operator ${seat + 1} of ${station.count}` : "") : data.team[person].name;
  const heading = [`${data.cell ? "Operator" : "Station"} ${k + 1}`, who].filter(Boolean).join(": ");
  const leg = data.straight || data.cell ? "" : k === bend ? "at the bend" : station.front.length && station.back.length ? "on both legs" : `on the ${station.back.length ? "back" : "front"} leg`;
  const field = (/** @type {string[]} */ [name, words = ""]) => html("div", {}, [html("dt", {}, [name]), html("dd", {}, [words])]);
  const revision = /** @type {HTMLInputElement} */ (byId("revision")).value || fingerprintOf(tables.map((own) => own.textContent).join());
  const fields = [["Takt time", data.taktLine === null ? "" : inUnit(BigInt(data.taktLine))], ["Cycle time", inUnit(cycle)], ["Revision", revision], ["Date", new Date().toLocaleDateString("sv")]];
  const block = html("div", { class: "title-block" }, [
    html("div", {}, [html("small", {}, [["Standard work", document.title, leg].filter(Boolean).join(" · ")]), html("h3", {}, [heading])]),
    html("dl", {}, fields.map(field)),
    html("dl", { class: "signatures" }, [["Prepared by"], ["Team leader"], ["Operator"]].map(field)),
  ]);
  const remarks = [valid ? "" : "Not for use: this balance breaks a rule.", station.count > 1 ? `${station.count} operators take units in turn, and each does all these steps.` : ""];
  const parts = [...remarks.filter(Boolean).map((words) => html("p", {}, [html("b", {}, [words])])), ...tables, factsOf(stations, k, person), ...combinationsOf(stations, station, person, heading)];
  const isShort = stepsAt(station).length <= MOST_STEPS_ON_HALF_A_PAGE && tables.length === 1 && !hasCombination(station);
  return html("article", { class: isShort ? "sheet half" : "sheet" }, [block, ...parts]);
}

/** @param {Station[]} stations @param {boolean} valid */
export function drawSheets(stations, valid) {
  const seats = (/** @type {Station} */ { front, back, count }) => Array.from({ length: front.length + back.length && count }, (_, seat) => seat);
  byId("sheets").replaceChildren(...stations.flatMap((station, k) => seats(station).map((seat) => sheetOf(stations, k, seat, valid))));
}
