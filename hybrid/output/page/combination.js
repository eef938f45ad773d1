// The combination table: one operator's steps in work order, with their times along an axis.
import { html, roundTicks, shown, svg } from "./dom.js";
import { labelOf, loopOf, machineTimeOf, real, route, setupTimeOf, setupsBefore, slowestAt, stepsOf, sum, tasks, timeOf, withUnit } from "./plan.js";

/** @typedef {{words: string, place: string, start: bigint, manual: bigint, machineStart: bigint, machine: bigint, walk: bigint}} Step */

const TABLE = { width: 1080, header: 44, row: 34, name: 28, figures: 340, figure: 54, axis: 470, right: 24 };
const WAVE = { length: 9, height: 2.5 };
const MOST_LAPS = 12;

/** A workplace's machine starts when all its manual work is done. @param {import("./plan.js").Station} station @param {number} model */
function stepsAt(station, model) {
  const [loop, person] = [loopOf(station), slowestAt(station)];
  const walks = stepsOf(loop);
  let now = 0n;
  return loop.flatMap((stop, k) => {
    const { tasks: there, name } = route[stop];
    const always = there.filter((task) => !tasks[task].every);
    const own = always.length ? always : there.slice(0, 1); // the loop passes a workplace of periodic work all the same
    let machineStart = now + timeOf(always, model, person) + setupTimeOf(there.flatMap((task) => setupsBefore(station, task)), model);
    return there.flatMap((task) => {
      const setups = setupsBefore(station, task).flatMap((setup) => {
        const [start, manual] = [now, setupTimeOf([setup], model)];
        now += manual;
        return manual ? [{ words: setup.words, place: name, start, manual, machineStart, machine: 0n, walk: 0n }] : [];
      });
      if (!own.includes(task)) return setups;
      const done = always.length ? [task] : [];
      const [manual, machine, walk] = [timeOf(done, model, person), machineTimeOf(done, model), task === own.at(-1) ? walks[k] : 0n];
      const step = { words: labelOf(task), place: name, start: now, manual, machineStart, machine, walk };
      now += manual + walk;
      machineStart += machine;
      return [...setups, step];
    });
  });
}

/** Machine time that passes the takt time continues from zero. @param {Step} step @param {bigint} takt */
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

/** @param {import("./plan.js").Station} station @param {number} model @param {bigint} takt @param {string} taktName */
export function combinationTable(station, model, takt, taktName) {
  const steps = stepsAt(station, model);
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
  const figure = (/** @type {bigint} */ time) => (time ? shown(real(time), 4) : "–");

  const rows = steps.flatMap((step, row) => {
    const done = step.start + step.manual;
    const words = html("div", {}, [step.words, html("small", {}, [step.words.split(" · ").includes(step.place) ? "" : ` at ${step.place}`])]);
    return [
      svg("path", { class: "rule", d: `M0 ${y(row) + TABLE.row / 2}H${TABLE.width}` }),
      svg("text", { x: 4, y: y(row) + 4 }, [`${row + 1}`]),
      svg("foreignObject", { x: TABLE.name, y: y(row) - TABLE.row / 2, width: TABLE.figures - TABLE.figure - TABLE.name, height: TABLE.row }, [words]),
      ...figures([step.manual, step.machine, step.walk].map(figure), y(row)),
      stroke("manual", row, `M${x(step.start)} ${y(row)}H${x(done)}`),
      ...lapsOf(step, takt).map(([from, to], lap) => stroke("machine", row, `M${x(from)} ${y(row) + Math.min(15, 6 * lap)}H${x(to)}`)),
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
    svg("g", { class: "headings" }, [svg("text", { x: TABLE.name, y: TABLE.header - 8 }, ["Task"]), ...figures(["Manual", "Machine", "Walk"], TABLE.header - 12)]),
    svg("path", { class: "rule", d: `M0 ${TABLE.header}H${TABLE.width}` }),
    ...axis,
    ...rows,
    ...waiting,
    svg("g", { class: "totals" }, [
      svg("text", { x: TABLE.name, y: y(steps.length) + 4 }, ["In all"]),
      ...figures(totals.map(figure), y(steps.length)),
      svg("text", { x: TABLE.axis, y: y(steps.length) + 4 }, [`Loop ${figure(end)}, ${end > takt ? `which is ${figure(end - takt)} over the ${taktName}` : `waiting ${shown(real(takt - end), 4)}`}`]),
    ]),
    svg("path", { class: "takt", d: `M${x(takt)} ${TABLE.header - 4}V${bottom}` }),
    svg("text", { class: "takt", x: x(takt), y: 18, "text-anchor": "end" }, [`${taktName} ${shown(real(takt))}`]),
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
