// A work sheet for each station. Each prints on a page of its own.
import { crewLabel } from "./crews.js";
import { byId, filled, html, shown } from "./dom.js";
import { HEAVIEST, LIGHTEST, WEIGHTED, atSpeed, bend, cycleOf, data, loadOf, machineTimeOf, modelAt, real, setupTimeOf, setupsBefore, slowestAt, tasks, timeOf, walkOf, withUnit, workOf } from "./plan.js";

const MOST_MODELS = 6; // with more, their times would push the labels off the page

/** The machines, tools and parts that each leg needs. @param {[string, number[]][]} legs */
function suppliesOf(legs) {
  const lists = data.columns.flatMap(({ name, isSupply }, k) =>
    legs.flatMap(([leg, own]) => {
      const labels = [...new Set(own.map((task) => tasks[task].labels[k]))].filter(Boolean);
      const title = `${name[0].toUpperCase()}${name.slice(1)}${legs.length > 1 ? `, ${leg}` : ""}: `;
      return isSupply && labels.length ? [html("li", {}, [html("b", {}, [title]), labels.join(", ")])] : [];
    }),
  );
  return lists.length ? [html("ul", { class: "supplies" }, lists)] : [];
}

/**
 * @typedef {import("./plan.js").Station} Station
 * @typedef {{title: string, model: number | null, timeOf: (task: number) => bigint}} TimeColumn  Only a model has sums.
 */

/** @param {bigint} time */
function figure(time) {
  return time ? shown(real(time)) : "–";
}

/** With options a task has its time when it is done, and its mean. With many models, two stand for all. @param {Station} station @returns {TimeColumn[]} */
function timeColumnsAt(station) {
  const person = slowestAt(station);
  const of = (/** @type {string} */ title, /** @type {number} */ model) => ({ title, model, timeOf: (/** @type {number} */ task) => timeOf([task], model, person) });
  const extremes = () => [of("Lightest", modelAt(station, LIGHTEST)), of("Heaviest", modelAt(station, HEAVIEST))];
  if (!data.variants) return data.models.length === 1 ? [of("Time", WEIGHTED)] : [...(data.showsRange ? extremes() : data.models.map(of)), of("Weighted", WEIGHTED)];
  const { models } = data.variants;
  const whenDone = models.map((name, k) => ({ title: models[1] ? name : "Time", model: null, timeOf: (/** @type {number} */ task) => atSpeed(BigInt(tasks[task].times[k]), task, person) }));
  return [...(models.length > MOST_MODELS ? extremes() : whenDone), of("Mean", WEIGHTED)];
}

/** The table of the work on every unit, and that of the periodic work if there is any. @param {Station} station @param {number} number */
function tablesOf(station, number) {
  const [here, times] = [[...station.front, ...station.back], timeColumnsAt(station)];
  const columns = [...data.columns.keys()].filter((column) => here.some((task) => tasks[task].labels[column]));
  const hasConditions = here.some((task) => tasks[task].onlyWith || tasks[task].period);
  /** @param {string} tag @param {string[]} words @param {(column: TimeColumn) => string} time @param {string} [when] @param {string[]} [labels] */
  const row = (tag, words, time, when = "", labels = []) =>
    html("tr", {}, [
      ...words.map((text) => html(tag, {}, [text])),
      ...(hasConditions ? [html(tag, { class: tag === "td" ? "when" : "" }, [when])] : []),
      ...columns.map((column) => html(tag, {}, [labels[column] ?? ""])),
      ...times.map((column) => html(tag, { class: "number" }, [time(column)])),
    ]);
  const sumRow = (/** @type {string[]} */ words, /** @type {(model: number) => bigint} */ amount) => row("td", ["", ...words], ({ model }) => (model === null ? "" : figure(amount(model))));
  const header = () => row("th", [data.straight ? "" : "Leg", "Task", "Name"], ({ title }) => title, "Done", data.columns.map(({ name }) => name));
  const legOf = (/** @type {number} */ task) => (data.straight ? "" : number === bend ? "bend" : station.back.includes(task) ? "back" : "front");
  const steps = (/** @type {number[]} */ own) =>
    own.flatMap((task) => {
      const { id, name, onlyWith, period, every, labels, unattended } = tasks[task];
      const step = row("td", [legOf(task), id, name], (column) => figure(column.timeOf(task) * BigInt(every ?? 1)), [onlyWith, period].filter(Boolean).join(", "), labels);
      return [step, ...(unattended ? [row("td", ["", "", "The machine then runs by itself"], ({ model }) => (model === null ? "" : `(${figure(machineTimeOf([task], model))})`))] : [])];
    });
  const periodic = here.filter((task) => tasks[task].every);
  const setups = (/** @type {number} */ task) => setupsBefore(station, task).map((setup) => sumRow(["", setup.words], (model) => setupTimeOf([setup], model)));
  const always = (/** @type {number[]} */ leg) => leg.flatMap((task) => [...setups(task), ...(tasks[task].every ? [] : steps([task]))]);
  const table = html("table", {}, [
    header(),
    ...always(station.front),
    ...(walkOf(station) ? [sumRow(["", "Walk between the legs"], () => walkOf(station))] : []),
    ...always(station.back),
    ...(periodic.length ? [sumRow(["", "Share of the periodic work"], (model) => timeOf(periodic, model, slowestAt(station)))] : []),
    ...(station.count > 1 ? [sumRow(["Work", "for one unit"], (model) => workOf(station, model))] : []),
    filled(sumRow(["Load", station.count > 1 ? `work ÷ ${station.count}` : ""], (model) => loadOf(station, model)), { class: "load" }, []),
  ]);
  return [table, ...(periodic.length ? [html("h4", {}, ["Periodic work, with its whole time"]), html("table", {}, [header(), ...steps(periodic)])] : [])];
}

/** @param {Station} station */
function rangeInWords(station) {
  const [lightest, heaviest] = [LIGHTEST, HEAVIEST].map((view) => modelAt(station, view));
  const [least, most] = [lightest, heaviest].map((model) => withUnit(loadOf(station, model), 4));
  if (least === most) return " Every unit takes as long here.";
  return data.variants ? ` The lightest unit takes ${least} here, and the heaviest ${most}.` : ` The lightest model here is ${data.models[lightest]}, and the heaviest ${data.models[heaviest]}.`;
}

/** @param {Station[]} stations @param {boolean} valid */
export function drawSheets(stations, valid) {
  const cycle = cycleOf(stations);
  const sheets = stations.map((station, k) => {
    const slowest = slowestAt(station);
    const isWide = [...station.front, ...station.back].some((task) => tasks[task].labels.some(Boolean) || tasks[task].onlyWith || tasks[task].period);
    const takt = data.taktLine === null ? "" : `takt time ${withUnit(BigInt(data.taktLine))}, `;
    const about = `${document.title}: ${takt}cycle time ${withUnit(cycle)}, idle here ${withUnit(cycle - loadOf(station), 4)}.`;
    const range = data.showsRange ? rangeInWords(station) : "";
    const warning = valid ? "" : " Not for use: this balance breaks a rule.";
    const turns = station.count > 1 ? " The operators take units in turn, and each does all these tasks." : "";
    const speed = slowest === null ? "" : ` The times are those of ${data.team[slowest].name}.`;
    const title = [`Station ${k + 1}`, crewLabel(station)].filter(Boolean).join(": ");
    const legs = /** @type {[string, number[]][]} */ ([["front", station.front], ["back", station.back]]).filter(([, own]) => own.length);
    const words = html("p", {}, [about + range + turns + speed + warning]);
    return html("article", { class: isWide ? "sheet labelled" : "sheet" }, [html("h3", {}, [title]), words, ...tablesOf(station, k), ...suppliesOf(legs)]);
  });
  byId("sheets").replaceChildren(...sheets);
}
