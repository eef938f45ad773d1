// The line from above: in at the top left, down the front, round the bend and up the back.
import { crewControls } from "./crews.js";
import { byId, html, patch } from "./dom.js";
import { bend, data, labelOf, loadOf, taskButton, tasks, withUnit } from "./plan.js";

/** @typedef {import("./plan.js").Station} Station */

// A sheet of A4 or Letter, in pixels and in letters, as the styles for print use it.
const SHEET = { height: 860, line: 16, padding: 5, lettersOnALeg: 42, zooms: [1, 0.8] };

/** @param {number} task */
function idOf(task) {
  return tasks[task].id;
}

/** @param {string[]} labels @param {number} letters  in a line */
function linesOf(labels, letters) {
  let [lines, used] = [1, 0];
  for (const { length } of labels) {
    if (used && used + length > letters) [lines, used] = [lines + 1, 0];
    lines += Math.floor(length / letters);
    used += length + 2;
  }
  return lines;
}

/** The fullest labels and the largest scale with which the whole line fits one sheet, if there are any. @param {Station[]} stations */
function fitToSheet(stations) {
  const ways = [labelOf, idOf].flatMap((label) => SHEET.zooms.map((zoom) => ({ label, zoom })));
  return ways.find(({ label, zoom }) => {
    const letters = (SHEET.lettersOnALeg * (data.straight ? 2 : 1)) / zoom;
    const lines = stations.map(({ front, back, people }) => Math.max(linesOf(front.map(label), letters), linesOf(back.map(label), letters), people.length));
    return zoom * lines.reduce((sum, own) => sum + SHEET.padding + SHEET.line * own, 0) <= SHEET.height;
  });
}

/** @param {Station} station @param {number} k @param {(task: number) => string} label */
function stationRow(station, k, label) {
  const placeCell = (/** @type {number} */ place, /** @type {number[]} */ here, /** @type {string} */ kind) =>
    html("div", { class: `place ${kind}`, "data-place": place }, here.map((task) => taskButton(task, place > bend ? "back" : "front", label(task))));
  const crosses = station.front.length > 0 && station.back.length > 0;
  const operator = html("div", { class: crosses ? "operator crosses" : "operator", title: crosses ? "Works on both legs" : "", "data-post": k }, [
    html("b", {}, [`${k + 1}`]),
    html("div", {}, [withUnit(loadOf(station), 5), ...crewControls(station, k)]),
  ]);
  if (k === bend && !data.straight) return html("div", { class: "station last" }, [operator, placeCell(k, station.front, "bend")]);
  const back = data.straight ? [] : [placeCell(2 * bend - k, station.back, "returning")];
  return html("div", { class: "station" }, [placeCell(k, station.front, ""), operator, ...back]);
}

/** @param {Station[]} stations @param {boolean} isForPrint */
export function drawFloor(stations, isForPrint) {
  const { label, zoom = 1 } = (isForPrint ? fitToSheet(stations) : { label: labelOf, zoom: 1 }) ?? {};
  const ends = data.straight ? ["↓ In", ""] : ["↓ In: front leg", "··· crosses ···", "Back leg: out ↑"];
  const heading = html("div", { class: "station ends" }, ends.map((text) => html("div", {}, [text])));
  const signatures = stations.map((station) => `${label?.name} ${JSON.stringify(station)}`);
  byId("floor").parentElement?.classList.toggle("too-large", !label);
  byId("floor").style.setProperty("--zoom", `${zoom}`);
  patch(byId("floor"), ["", ...signatures], (k) => (k ? stationRow(stations[k - 1], k - 1, label ?? idOf) : heading));
}
