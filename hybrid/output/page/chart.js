// The Yamazumi chart: a stack of tasks for each station, in rows that each have a time axis.
import { crewControls } from "./crews.js";
import { all, byId, filled, html, patch, roundTicks, shown } from "./dom.js";
import { HEAVIEST, LIGHTEST, WEIGHTED, cycleOf, data, largest, loadOf, modelAt, real, rounding, setupTimeOf, setupsBefore, slowestAt, taskButton, tasks, timeOf, walkOf } from "./plan.js";

/**
 * @typedef {import("./plan.js").Station} Station
 * @typedef {{task: number, time: number, isNamed: boolean, label: string, setup: {time: number, words: string, label: string}}} Block
 * @typedef {{number: number, station: Station, front: Block[], back: Block[], walk: number, load: number, isOver: boolean, range: number[], pixels: number}} Stack
 */

const TALL = { alone: 300, named: 250, narrow: 190 }; // the pixels of a row
const HEADROOM = 1.03;
const FARTHEST_TAKT = 2n; // times the cycle. A takt line above that would flatten the chart
const SCALE_STEP = 1.2;
const SHARES_A_UNIT = 1e6; // of time; shares that add up to less than 1 would not fill a stack
const AXIS_PIXELS = 44;
const LABEL = { font: "11px system-ui, sans-serif", line: 12, margins: 14 };
const NAMED_COLUMN_PIXELS = 76; // a narrower column has only the ids
const NARROW_COLUMN_PIXELS = 52;
const MOST_NAMED_ROWS_ON_SCREEN = 2;
const PRINT_PIXELS = 960; // across a sheet of A4 or Letter on its side
const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
ruler.font = LABEL.font;
/** By line, the longest time when it was first drawn. @type {WeakMap<object, number>} */
const firstLongest = new WeakMap();

/** Whether the text fits a block whole, broken at its spaces. @param {string} text @param {number} width @param {number} height */
function fitsIn(text, width, height) {
  let [lines, line] = [1, ""];
  for (const word of text.split(" ")) {
    if (ruler.measureText(word).width > width) return false;
    const isFull = line !== "" && ruler.measureText(`${line} ${word}`).width > width;
    if (isFull) lines += 1;
    line = isFull || !line ? word : `${line} ${word}`;
  }
  return lines * LABEL.line <= height;
}

/** How the stations are laid out in rows. @param {number} width @param {boolean} isForPrint */
function shapeFor(width, isForPrint) {
  const rowsFor = (/** @type {number} */ column) => Math.ceil(data.stations / Math.max(1, Math.floor((width - AXIS_PIXELS) / column)));
  const hasNames = isForPrint ? tasks.some(({ name }) => name) : rowsFor(NAMED_COLUMN_PIXELS) <= MOST_NAMED_ROWS_ON_SCREEN;
  const rows = rowsFor(hasNames ? NAMED_COLUMN_PIXELS : NARROW_COLUMN_PIXELS);
  const across = Math.ceil(data.stations / rows);
  const tall = rows === 1 ? TALL.alone : hasNames ? TALL.named : TALL.narrow;
  return { rows, across, tall, labelWidth: hasNames ? (width - AXIS_PIXELS) / across - LABEL.margins : null };
}

/** The top of the time axis. It changes in steps, so that the chart stays calm while tasks are moved. @param {number} longest */
function topFor(longest) {
  const first = firstLongest.get(data) || longest;
  firstLongest.set(data, first);
  return longest && HEADROOM * first * SCALE_STEP ** Math.ceil(Math.log(longest / first) / Math.log(SCALE_STEP));
}

/** @param {number} top  the longest time @param {number} tall */
function timeAxis(top, tall) {
  const marks = top ? roundTicks(top, tall / 45).map((time) => html("span", { style: `bottom: ${(tall * time) / top}px` }, [shown(time)])) : [];
  return html("div", { class: "axis" }, [html("div", {}, marks), html("small", {}, [data.unit || "time"])]);
}

/** Blocks share their stack with the idle time above them, so that a change of scale alters only that. @param {number} time */
function heightOf(time) {
  return `flex-grow: ${SHARES_A_UNIT * time}`;
}

/** The station's tasks on one leg, each with the label that fits it.
 * @param {Station} station @param {"front" | "back"} leg @param {number} model @param {number} pixels  for a unit of time
 * @param {number | null} labelWidth  null where there are only ids @returns {Block[]} */
function blocksOf(station, leg, model, pixels, labelWidth) {
  const slowest = slowestAt(station);
  return station[leg].map((task) => {
    const { id, name } = tasks[task];
    const time = real(timeOf([task], model, slowest)) / station.count;
    const isNamed = labelWidth !== null && fitsIn(name || id, labelWidth, time * pixels);
    const setups = setupsBefore(station, task).filter((own) => setupTimeOf([own], model));
    const [words, before] = [[...new Set(setups.map((own) => own.words))].join(", "), real(setupTimeOf(setups, model)) / station.count];
    const setup = { time: before, words, label: labelWidth !== null && fitsIn(words, labelWidth, before * pixels) ? words : "" };
    return { task, time, isNamed, label: isNamed ? name || id : time * pixels < LABEL.line ? "" : id, setup };
  });
}

/** @param {Stack} stack */
function drawColumn({ number, station, front, back, walk, load, isOver, range, pixels }) {
  const drawn = (/** @type {Block[]} */ blocks, /** @type {string} */ leg) =>
    blocks.flatMap(({ task, time, isNamed, label, setup }) => [
      ...(setup.time ? [html("div", { class: "setup", style: heightOf(setup.time), title: `${setup.words}: ${shown(setup.time)} ${data.unit}` }, [setup.label])] : []),
      filled(taskButton(task, isNamed ? `${leg} roomy` : leg, label), { style: heightOf(time) }, []),
    ]);
  const parts = [...drawn(front, "front"), html("div", { class: "walk", style: heightOf(walk) }), ...drawn(back, "back"), html("div", { class: "idle" })];
  const figure = html("small", { class: isOver ? "over" : "", "data-load": load }, [shown(load)]);
  const [lightest, heaviest] = range;
  const whisker = range.length ? [html("i", { class: "range", style: `bottom: ${lightest * pixels}px; height: ${(heaviest - lightest) * pixels}px` })] : [];
  const ends = range.length ? [html("small", { class: "ends" }, [`${shown(lightest, 3)}–${shown(heaviest, 3)}`])] : [];
  return html("div", { class: "column", "data-station": number }, [html("div", { class: "stack" }, [...parts, ...whisker]), html("b", {}, [`${number + 1}`]), figure, ...ends, ...crewControls(station, number)]);
}

/** The names that did not fit their blocks. @param {Stack} stack */
function keyOf({ number, front, back }) {
  const names = [...front, ...back].filter(({ isNamed }) => !isNamed).map(({ task }) => `${tasks[task].id} ${tasks[task].name}`.trim());
  return names.length ? [html("span", {}, [html("b", {}, [`Station ${number + 1}: `]), names.join(", ")])] : [];
}

/** A name is never cut short: where it does not fit its block, the block has the id, and the name stands below the row.
 * @param {Station[]} stations @param {number} view @param {boolean} isForPrint */
export function drawChart(stations, view, isForPrint) {
  const chart = byId("chart");
  const { rows, across, tall, labelWidth } = shapeFor(isForPrint ? PRINT_PIXELS : chart.clientWidth, isForPrint);
  const cycle = cycleOf(stations);
  const models = stations.map((station) => modelAt(station, view));
  const loads = stations.map((station, k) => loadOf(station, models[k]));
  const ranges = stations.map((station) => (data.showsRange && view === WEIGHTED ? [LIGHTEST, HEAVIEST].map((end) => loadOf(station, modelAt(station, end))) : []));
  const takt = data.taktLine !== null && BigInt(data.taktLine) <= FARTHEST_TAKT * cycle ? BigInt(data.taktLine) : 0n;
  const top = topFor(real(largest([cycle, takt, ...loads, ...ranges.flat()])));
  for (const node of all("[data-key='range']")) node.hidden = !ranges[0].length;
  for (const node of all("[data-key='takt']")) node.hidden = !takt;
  const pixels = tall / (top || 1);
  const stacks = stations.map((station, number) => ({
    number,
    station,
    front: blocksOf(station, "front", models[number], pixels, labelWidth),
    back: blocksOf(station, "back", models[number], pixels, labelWidth),
    walk: real(walkOf(station)) / station.count,
    load: real(loads[number]),
    isOver: loads[number] > cycle + rounding,
    range: ranges[number].map(real),
    pixels: ranges[number].length && pixels,
  }));
  chart.style.cssText = `--tall: ${tall}px; --across: ${across}`;
  patch(chart, Array(rows).fill(""), () => html("div", { class: "chart-row" }));
  [...chart.children].forEach((row, k) => {
    const own = stacks.slice(k * across, (k + 1) * across);
    const signatures = own.map((stack) => JSON.stringify(stack));
    const key = () => html("p", { class: "key" }, labelWidth === null ? [] : own.flatMap(keyOf));
    const cycleLine = () => html("div", { class: "cycle", style: `top: ${tall - real(cycle) * pixels}px` });
    const taktLine = () => html("div", { class: takt ? "takt-line" : "", style: `top: ${tall - real(takt) * pixels}px` });
    const parts = [() => timeAxis(top, tall), ...own.map((stack) => () => drawColumn(stack)), key, cycleLine, taktLine];
    const scale = `${top} ${tall}`;
    patch(/** @type {HTMLElement} */ (row), [scale, ...signatures, `${labelWidth} ${signatures}`, `${scale} ${cycle}`, `${scale} ${takt}`], (part) => parts[part]());
  });
  all(".idle", chart).forEach((node, k) => node.setAttribute("style", heightOf(top - stacks[k].load)));
}
