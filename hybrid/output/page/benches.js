// A cell's floor from above, to scale: each bench with what is done there, and a lane for each headcount's loops.
import { html, shown, svg } from "./dom.js";
import { LOOP_COLOURS } from "./work_chart.js";

/**
 * @typedef {{name: string, x: number, y: number, work: string, tasks: [string, string][], supplies: [string, string[]][]}} Bench
 * @typedef {{benches: Bench[], plans: {cycle: string, loops: number[][]}[]}} Floor  A loop lists its benches.
 */

const FLOOR = { column: 142, lane: 16, bench: 26, margin: 118, most: 12000, sheet: 1020 }; // pixels

/** @param {Bench} bench @param {number} k */
function benchCard({ name, work, tasks, supplies }, k) {
  const lists = supplies.flatMap(([column, labels]) => (labels.length ? [html("p", {}, [html("b", {}, [`${column[0].toUpperCase()}${column.slice(1)}: `]), labels.join(", ")])] : []));
  const steps = tasks.map(([id, words]) => html("li", { "data-id": id, title: `${id} ${words}` }, [words || id]));
  return html("div", { class: "bench", "data-number": k + 1 }, [html("h4", {}, [name === `Bench ${k + 1}` ? name : `${k + 1}: ${name}`, html("small", {}, [work])]), html("ol", {}, steps), ...lists]);
}

/** One operator's loop: a thick band along neighbouring benches, and a thin line for any other step.
 * @param {number[]} loop @param {number} operator @param {{x: number, y: number}[]} points  by bench */
function laneOf(loop, operator, points) {
  const steps = loop.map((bench, k) => {
    const [from, to] = [points[bench], points[loop[(k + 1) % loop.length]]];
    return svg("path", { class: loop[k + 1] === bench + 1 && from.y === to.y ? "band" : "", d: `M${from.x} ${from.y}L${to.x} ${to.y}` });
  });
  const stops = loop.map((bench) => svg("g", { class: "stop", transform: `translate(${points[bench].x} ${points[bench].y})` }, [svg("circle", { r: 7.5 }), svg("text", { y: 4 }, [`${operator + 1}`])]));
  return [steps, stops].map((parts) => svg("g", { class: "lane", color: LOOP_COLOURS[operator % LOOP_COLOURS.length] }, parts));
}

/** On an even U each card stands at its bench. On any other floor, the cards follow the picture. @param {Floor} floor */
export function floorOfBenches({ benches, plans }) {
  const [xs, ys] = [benches.map(({ x }) => x), benches.map(({ y }) => y)];
  const [left, top, bottom] = [Math.min(...xs), Math.max(...ys), Math.min(...ys)];
  const steps = benches.slice(1).map(({ x, y }, k) => ({ along: Math.abs(x - xs[k]), length: Math.hypot(x - xs[k], y - ys[k]) }));
  const pitch = Math.min(...steps.map(({ along, length }) => (along > length / 2 ? along : Infinity)), ...(steps.length < 2 ? [top - bottom || 1] : []));
  const columns = xs.map((x) => (x - left) / pitch);
  const isEven = new Set(ys).size <= 2 && columns.every((own) => Math.abs(own - Math.round(own)) < 1e-6);
  const aisle = (2 * plans.length + 1) * FLOOR.lane;
  const scale = Math.min(Math.max(FLOOR.column / pitch, top > bottom ? aisle / (top - bottom) : 0), FLOOR.most / (Math.max(...xs) - left + top - bottom || 1));
  const [column, deep] = [isEven && pitch < Infinity ? pitch * scale : FLOOR.column, Math.max((top - bottom) * scale, aisle / 2)];
  const at = (/** @type {Bench} */ { x, y }, inward = 0, along = 0) => ({
    x: FLOOR.margin + column / 2 + (x - left) * scale + along,
    y: FLOOR.bench + (top - y) * scale + (2 * y >= top + bottom ? inward : -inward),
  });
  const boxes = benches.map((bench, k) => {
    const { x, y } = at(bench, -FLOOR.bench / 2);
    const words = `${k + 1}${k === 0 ? " · in" : k === benches.length - 1 ? " · out" : ""}`;
    return svg("g", { class: "top" }, [svg("rect", { x: x - column / 2 + 2, y: y - FLOOR.bench / 2, width: column - 4, height: FLOOR.bench }), svg("text", { x, y: y + 5 }, [words])]);
  });
  const lanes = plans.flatMap(({ loops }, k) => {
    const points = benches.map((bench) => at(bench, FLOOR.lane * (k + 0.8), (k - (plans.length - 1) / 2) * Math.min(4, column / plans.length)));
    return loops.map((loop, operator) => laneOf(loop, operator, points));
  });
  const titles = plans.flatMap(({ loops, cycle }, k) =>
    [benches[0], benches[benches.length - 1]].map((end) => svg("text", { class: "headcount", y: at(end, FLOOR.lane * (k + 0.8)).y + 4 }, [`${loops.length} ${loops.length > 1 ? "people" : "person"}: ${cycle}`])),
  );
  const [width, height] = [FLOOR.margin + column + (Math.max(...xs) - left) * scale, deep + 2 * FLOOR.bench];
  const parts = [...boxes, ...lanes.map(([ways]) => ways), ...lanes.map(([, stops]) => stops), ...titles];
  const picture = svg("svg", { class: "floor-plan", width, height, role: "img", "aria-label": "The benches from above" }, parts);
  const cards = benches.map(benchCard);
  const row = (/** @type {number} */ y, /** @type {string} */ side) => {
    cards.forEach((card, k) => (card.style.gridColumn = `${Math.round(columns[k]) + 1}`));
    return html("div", { class: `leg ${side}`, style: `margin-left: ${FLOOR.margin}px; grid-auto-columns: ${column}px` }, cards.filter((_, k) => ys[k] === y));
  };
  const drawn = isEven ? [...(top > bottom ? [row(top, "far")] : []), picture, row(bottom, "near")] : [picture, html("div", { class: "bench-cards" }, cards)];
  const legend = html("p", { class: "legend" }, [`To scale: each box is ${shown(column / scale, 3)} m wide. Each lane in the aisle is one headcount, and a number there is the operator who serves the bench.`]);
  return [html("div", { class: "wide", style: `--zoom: ${Math.min(1, FLOOR.sheet / width)}` }, drawn), legend];
}
