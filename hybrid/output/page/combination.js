// The combination table: one operator's steps in work order, with their times along an axis.
import { html, roundTicks, shown, svg } from "./dom.js";
import { cycleOf, data, labelOf, machineTimeOf, real, route, setupTimeOf, slowestAt, sum, tasks, tenths, timeOf, withUnit } from "./plan.js";
import { stepsAt } from "./steps.js";

/** @typedef {{number: number, words: string, place: string, start: bigint, manual: bigint, machineStart: bigint, machine: bigint, walk: bigint}} Row */

const TABLE = { width: 900, header: 40, row: 28, name: 24, figures: 322, figure: 54, axis: 450, right: 16 };
const WAVE = { length: 9, height: 2.5 };
const MOST_LAPS = 12;

/** The steps that take this model any time. A machine starts when all its manual work is done.
 * @param {import("./plan.js").Station} station @param {number} model @param {number | null} person */
export function rowsAt(station, model, person) {
  /** @type {(Row & {of?: object})[]} */
  const rows = [];
  let now = 0n;
  for (const { kind, words, task, number = 0, setups, walk = 0n, machine, starts } of stepsAt(station)) {
    const done = kind === "task" ? [task] : [];
    const manual = timeOf(done, model, person) + setupTimeOf(setups ?? [], model);
    const place = (machine ?? route.find((own) => own.tasks.includes(task)))?.name ?? "";
    if (kind === "walk" && rows.length) rows[rows.length - 1].walk += walk;
    else rows.push({ number, words: done.length ? tasks[task].name || labelOf(task) : words, place, start: now, manual, machineStart: 0n, machine: machineTimeOf(done, model), walk, of: machine });
    now += manual + walk;
    let machineStart = now;
    for (const row of starts ? rows.filter(({ of }) => of === machine) : []) [row.machineStart, machineStart] = [machineStart, machineStart + row.machine];
  }
  return rows.filter((row) => row.manual || row.machine || row.walk);
}

/** Whether the station gets a combination table: in a cell, or if it has a machine. @param {import("./plan.js").Station} station */
export function hasCombination({ front, back }) {
  return [...front, ...back].some((task) => data.cell || tasks[task].unattended);
}

/** Machine time that passes the takt time continues from zero. @param {Row} step @param {bigint} takt */
function lapsOf({ machineStart, machine }, takt) {
  const laps = [];
  let [start, left] = [machine ? machineStart % takt : 0n, machine];
  while (left > 0n && laps.length < MOST_LAPS) {
    const length = left < takt - start ? left : takt - start;
    laps.push([start, start + length]);
    [start, left] = [0n, left - length];
  }
  return laps;
}

/** @param {number} x1 @param {number} y1 @param {number} x2 @param {number} y2 */
function wavyPath(x1, y1, x2, y2) {
  const length = Math.hypot(x2 - x1, y2 - y1) || 1;
  const halves = Math.max(2, Math.round((2 * length) / WAVE.length));
  const [dx, dy] = [(x2 - x1) / halves, (y2 - y1) / halves];
  const [sideX, sideY] = [(2 * WAVE.height * (y1 - y2)) / length, (2 * WAVE.height * (x2 - x1)) / length];
  return `M${x1} ${y1}q${dx / 2 + sideX} ${dy / 2 + sideY} ${dx} ${dy}${`t${dx} ${dy}`.repeat(halves - 1)}`;
}

/** Each of several operators at a station has as many takt times for a unit.
 * @param {Row[]} steps @param {import("./plan.js").Station[]} stations @param {number} operators */
export function combinationTable(steps, stations, operators) {
  const takt = BigInt(operators) * (data.taktLine === null ? cycleOf(stations) : BigInt(data.taktLine));
  const taktName = `${operators > 1 ? `${operators} × ` : ""}${data.taktLine === null ? "cycle" : "takt"} time`;
  const totals = [steps.map((step) => step.manual), steps.map((step) => step.machine), steps.map((step) => step.walk)].map(sum);
  const end = totals[0] + totals[2];
  const longest = 1.02 * real(end > takt ? end : takt) || 1;
  const across = (/** @type {number} */ time) => TABLE.axis + ((TABLE.width - TABLE.right - TABLE.axis) * time) / longest;
  const x = (/** @type {bigint} */ time) => across(real(time));
  const y = (/** @type {number} */ row) => TABLE.header + TABLE.row * (row + 0.5);
  const bottom = y(steps.length) - TABLE.row / 2;
  const stroke = (/** @type {string} */ kind, /** @type {number} */ row, /** @type {string} */ d) => svg("path", { class: `stroke ${kind}`, "data-row": row, d });
  const figures = (/** @type {string[]} */ texts, /** @type {number} */ level) =>
    texts.map((text, k) => svg("text", { x: TABLE.figures + TABLE.figure * k, y: level + 4, "text-anchor": "end" }, [text]));
  const figure = (/** @type {bigint} */ time) => (time ? tenths(time) : "–");

  const rows = steps.flatMap((step, row) => {
    const done = step.start + step.manual;
    const words = html("div", {}, [step.words, html("small", {}, [!step.place || step.words.toLowerCase().includes(step.place.toLowerCase()) ? "" : ` at ${step.place}`])]);
    return [
      svg("path", { class: "rule", d: `M0 ${y(row) + TABLE.row / 2}H${TABLE.width}` }),
      svg("text", { x: 4, y: y(row) + 4 }, [`${step.number}`]),
      svg("foreignObject", { x: TABLE.name, y: y(row) - TABLE.row / 2, width: TABLE.figures - TABLE.figure - TABLE.name, height: TABLE.row }, [words]),
      ...figures([step.manual, step.machine, step.walk].map(figure), y(row)),
      stroke("manual", row, `M${x(step.start)} ${y(row)}H${x(done)}`),
      ...lapsOf(step, takt).map(([from, to], lap) => stroke("machine", row, `M${x(from)} ${y(row) + Math.min(12, 5 * lap)}H${x(to)}`)),
      ...(step.walk ? [stroke("walking", row, wavyPath(x(done), y(row), x(done + step.walk), y((row + 1) % steps.length)))] : []),
    ];
  });
  const waiting = end < takt ? [stroke("waiting", 0, `M${x(end)} ${y(0) - 10}H${x(takt)}M${x(end)} ${y(0) - 6}H${x(takt)}`)] : [];
  const axis = roundTicks(longest, 12).flatMap((time) => [
    svg("path", { class: "rule", d: `M${across(time)} ${TABLE.header - 4}V${bottom}` }),
    svg("text", { class: "tick", x: across(time), y: TABLE.header - 8, "text-anchor": "middle" }, [shown(time)]),
  ]);
  const height = bottom + TABLE.row;
  return svg("svg", { class: "combination", viewBox: `0 0 ${TABLE.width} ${height}`, role: "img", "aria-label": "Combination table" }, [
    svg("g", { class: "headings" }, [svg("text", { x: TABLE.name, y: TABLE.header - 8 }, ["Step"]), ...figures(["Manual", "Machine", "Walk"], TABLE.header - 12)]),
    svg("path", { class: "rule", d: `M0 ${TABLE.header}H${TABLE.width}` }),
    ...axis,
    ...rows,
    ...waiting,
    svg("g", { class: "totals" }, [
      svg("text", { x: TABLE.name, y: y(steps.length) + 4 }, ["In all"]),
      ...figures(totals.map(figure), y(steps.length)),
      svg("text", { x: TABLE.axis, y: y(steps.length) + 4 }, [`Loop ${figure(end)}, ${end > takt ? `which is ${figure(end - takt)} over the ${taktName}` : `waiting ${tenths(takt - end)}`}`]),
    ]),
    svg("path", { class: "takt", d: `M${x(takt)} ${TABLE.header - 4}V${bottom}` }),
    svg("text", { class: "takt", x: x(takt), y: 18, "text-anchor": "end" }, [`${taktName} ${tenths(takt)}`]),
  ]);
}

export function combinationLegend() {
  const samples = { manual: "M0 6H36", machine: "M0 6H36", walking: wavyPath(0, 6, 36, 6), waiting: "M0 4H36M0 8H36" };
  const entries = Object.entries(samples).map(([kind, d]) => html("span", {}, [svg("svg", { width: 40, height: 11 }, [svg("path", { class: `stroke ${kind}`, d })]), kind]));
  return html("p", { class: "legend" }, entries);
}

/** The work that is not done in every cycle. The waiting has to make up for it. @param {import("./plan.js").Station} station @param {number} model */
export function periodicWork(station, model) {
  const person = slowestAt(station);
  const periodic = [...station.front, ...station.back].filter((task) => tasks[task].every && timeOf([task], model));
  const items = periodic.map((task) => html("li", {}, [`${labelOf(task)}: ${withUnit(timeOf([task], model, person) * BigInt(tasks[task].every ?? 1), 4)} ${tasks[task].period}`]));
  return items.length ? [html("h4", {}, [`Periodic work, which takes ${withUnit(timeOf(periodic, model, person), 4)} of each cycle on average`]), html("ul", {}, items)] : [];
}
