// The standard work chart: a cell from above, to scale, with each operator's loop and the standard work in process.
import { html, svg } from "./dom.js";

/** @typedef {{name: string, x: number, y: number, units: number, task?: number}} Stop  `units` are in its machines. */
/** @typedef {{x: number, y: number}} Point */

// Okabe and Ito's colours, without the lightest.
export const LOOP_COLOURS = ["#0072b2", "#d55e00", "#007a59", "#a8528a", "#946200", "#1b232c"];
const BOX = { width: 92, height: 46, gap: 18 };
const STOP_RADIUS = 11;
const LEAST_PIXELS_APART = 100;
const USUAL_PIXELS = { across: 860, down: 300, most: 12000 };
const MOST_DOTS = 5;

/** The pixels for a metre: enough to keep neighbours apart, and else what fills the page. @param {Stop[]} stops */
function scaleFor(stops) {
  const [across, down] = [stops.map((stop) => stop.x), stops.map((stop) => stop.y)].map((own) => Math.max(...own) - Math.min(...own));
  const steps = stops.slice(1).map((stop, k) => Math.hypot(stop.x - stops[k].x, stop.y - stops[k].y));
  const apart = Math.min(LEAST_PIXELS_APART / Math.min(...steps), USUAL_PIXELS.most / Math.max(across, down));
  return steps.length ? Math.max(apart, Math.min(USUAL_PIXELS.across / across, USUAL_PIXELS.down / down)) : 100;
}

/** Where each workplace's box stands: beside the route, on the outside of the cell. @param {Point[]} points */
function boxesBeside(points) {
  const middle = middleOf(points);
  /** @type {Point[]} */
  const boxes = [];
  const isFree = (/** @type {Point} */ box) =>
    boxes.every(({ x, y }) => Math.abs(x - box.x) > BOX.width || Math.abs(y - box.y) > BOX.height) &&
    points.every(({ x, y }) => Math.abs(x - box.x) > BOX.width / 2 + STOP_RADIUS || Math.abs(y - box.y) > BOX.height / 2 + STOP_RADIUS);
  points.forEach(({ x, y }, k) => {
    const neighbours = [points[k - 1], points[k + 1]].filter(Boolean);
    const aboveOrBelow = (/** @type {number} */ sign) => ({ x, y: y + sign * (BOX.height / 2 + BOX.gap) });
    const beside = { x: x + (x < middle.x ? -1 : 1) * (BOX.width / 2 + BOX.gap), y };
    const outward = y > middle.y + 1 ? 1 : -1;
    const isOnALeg = neighbours.some((other) => Math.abs(other.x - x) > 2 * Math.abs(other.y - y));
    const choices = isOnALeg ? [aboveOrBelow(outward), beside] : [beside, aboveOrBelow(outward)];
    boxes.push([...choices, aboveOrBelow(-outward)].find(isFree) ?? choices[0]);
  });
  return boxes;
}

/** @param {Point[]} points */
function middleOf(points) {
  const mean = (/** @type {"x" | "y"} */ axis) => points.reduce((total, point) => total + point[axis], 0) / points.length;
  return { x: mean("x"), y: mean("y") };
}

/** An arrow between two stops. A way back bows to the side, so that it never hides the way there.
 * @param {Point} from @param {Point} to @param {Point | null} bowsTowards */
function arrow(from, to, bowsTowards) {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const side = { x: (from.y - to.y) / length, y: (to.x - from.x) / length };
  const sign = bowsTowards ? Math.sign(side.x * (bowsTowards.x - from.x) + side.y * (bowsTowards.y - from.y)) || 1 : 0;
  const bow = sign * Math.min(44, length / 3);
  const pull = { x: (from.x + to.x) / 2 + bow * side.x, y: (from.y + to.y) / 2 + bow * side.y };
  const angle = (180 * Math.atan2(to.y - pull.y, to.x - pull.x)) / Math.PI;
  return [
    svg("path", { class: bowsTowards ? "way back" : "way", d: `M${from.x} ${from.y}Q${pull.x} ${pull.y} ${to.x} ${to.y}` }),
    svg("path", { class: "head", d: "M0 0l-11 -5v10z", transform: `translate(${to.x} ${to.y}) rotate(${angle}) translate(${-STOP_RADIUS})` }),
  ];
}

/** @param {Stop} stop @param {Point} at @param {number} station */
function workplaceBox({ name, units, task }, at, station) {
  const corner = { x: at.x - BOX.width / 2, y: at.y - BOX.height / 2, width: BOX.width, height: BOX.height };
  const dots = units > MOST_DOTS ? `● × ${units}` : "●".repeat(units);
  const words = html("div", {}, [html("span", {}, [name]), html("small", {}, [`Op ${station + 1} `, html("b", { "data-units": units }, [dots])])]);
  /** @type {import("./dom.js").Attributes} */
  const handle = task === undefined ? { class: "workplace" } : { class: "workplace task", "data-task": task, "data-station": station, tabindex: 0 };
  const title = svg("title", {}, [`${name}: operator ${station + 1}`]);
  return svg("g", handle, [title, svg("rect", { ...corner, rx: 5 }), svg("foreignObject", corner, [words])]);
}

/** A round length, drawn to scale. @param {number} pixels  for a metre @param {Point} at */
function scaleBar(pixels, at) {
  const metres = 10 ** Math.round(Math.log10(120 / pixels));
  return svg("g", { class: "scale", transform: `translate(${at.x} ${at.y})` }, [
    svg("path", { d: `M0 -4V0H${metres * pixels}V-4` }),
    svg("text", { x: metres * pixels + 6 }, [`${metres} m`]),
  ]);
}

/** @param {Stop[]} stops @param {number[][]} loops  by station, its stops */
export function workChart(stops, loops) {
  const pixels = scaleFor(stops);
  const points = stops.map(({ x, y }) => ({ x: x * pixels, y: -y * pixels }));
  const boxes = boxesBeside(points);
  const middle = middleOf(points);
  const stationAt = new Map(loops.flatMap((loop, station) => loop.map((stop) => [stop, station])));
  const handovers = points.slice(1).flatMap((point, k) => (stationAt.get(k) === stationAt.get(k + 1) ? [] : [middleOf([points[k], point])]));
  const drawn = loops.map((loop, station) => {
    const ways = loop.length < 2 ? [] : loop.flatMap((stop, k) => arrow(points[stop], points[loop[(k + 1) % loop.length]], k === loop.length - 1 ? middle : null));
    const numbers = loop.map((stop, k) =>
      svg("g", { class: "stop", "data-stop": stop, transform: `translate(${points[stop].x} ${points[stop].y})` }, [svg("circle", { r: STOP_RADIUS }), svg("text", { y: 4 }, [`${k + 1}`])]),
    );
    const own = loop.map((stop) => workplaceBox(stops[stop], boxes[stop], station));
    return svg("g", { class: "loop", "data-loop": station, color: LOOP_COLOURS[station % LOOP_COLOURS.length] }, [...ways, ...numbers, ...own]);
  });
  const [xs, ys] = [[...points, ...boxes].map(({ x }) => x), [...points, ...boxes].map(({ y }) => y)];
  const [left, top] = [Math.min(...xs) - BOX.width / 2 - 4, Math.min(...ys) - BOX.height / 2 - 4];
  const [width, height] = [Math.max(Math.max(...xs) + BOX.width / 2 + 4 - left, 440), Math.max(...ys) + BOX.height / 2 + 30 - top];
  const picture = svg("svg", { class: "work-chart", width, height, viewBox: `${left} ${top} ${width} ${height}`, role: "group", "aria-label": "The cell from above" }, [
    svg("polyline", { class: "flow", points: points.map(({ x, y }) => `${x},${y}`).join(" ") }),
    ...drawn,
    ...handovers.map(({ x, y }) => svg("path", { class: "handover", d: `M${x} ${y - 7}l7 7l-7 7l-7 -7z` })),
    scaleBar(pixels, { x: left + 4, y: top + height - 6 }),
  ]);
  const inMachines = stops.reduce((total, stop) => total + stop.units, 0);
  const legend = [`Standard work in process: ${inMachines + handovers.length}`, `● in a machine: ${inMachines}`, `◆ at a handover: ${handovers.length}`];
  legend.push("Numbers: the order of a loop", "Dashed: the way back", "Grey: the route of the units");
  return [html("div", { class: "wide" }, [picture]), html("p", { class: "legend" }, legend.map((text) => html("span", {}, [text])))];
}
