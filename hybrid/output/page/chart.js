// The Yamazumi chart: a stack of tasks for each station.
import { crewControls } from "./crews.js";
import { byId, html, shown } from "./dom.js";
import { cycleOf, data, labelOf, largest, loadOf, real, rounding, slowestAt, taskButton, tasks, timeOf, walkOf } from "./plan.js";

const LABEL_PIXELS = 13;

/** @param {import("./plan.js").Station[]} stations @param {number} model */
export function drawChart(stations, model) {
  const tall = data.stations > 21 ? 190 : 300;
  const cycle = cycleOf(stations);
  const loads = stations.map((station) => loadOf(station, model));
  const pixels = (/** @type {bigint} */ time) => (tall * Number(time)) / (1.03 * Number(top) || 1);
  const top = largest([cycle, ...loads]);

  const block = (/** @type {number} */ task, /** @type {string} */ leg, /** @type {bigint} */ time) => {
    const height = pixels(time);
    const button = taskButton(task, leg, height < LABEL_PIXELS ? "" : data.stations > 14 ? tasks[task].id : labelOf(task));
    button.classList.toggle("roomy", data.stations <= 14 && height > LABEL_PIXELS * (1 + labelOf(task).length / 7));
    button.style.height = `${height}px`;
    return button;
  };
  const columns = stations.map((station, k) => {
    const slowest = slowestAt(station);
    const share = (/** @type {number} */ task) => timeOf([task], model, slowest) / BigInt(station.count);
    const stack = html("div", { class: "stack" }, [
      ...station.front.map((task) => block(task, "front", share(task))),
      html("div", { class: "walk", style: `height: ${pixels(walkOf(station)) / station.count}px` }),
      ...station.back.map((task) => block(task, "back", share(task))),
      html("div", { class: "cycle", style: `bottom: ${pixels(cycle)}px` }),
    ]);
    const load = html("small", { class: loads[k] > cycle + rounding ? "over" : "", "data-load": real(loads[k]) }, [shown(real(loads[k]), 5)]);
    return html("div", { class: "column", "data-station": k }, [stack, html("b", {}, [`${k + 1}`]), load, ...crewControls(station, k)]);
  });
  byId("chart").style.setProperty("--tall", `${tall}px`);
  byId("chart").replaceChildren(...columns);
}
