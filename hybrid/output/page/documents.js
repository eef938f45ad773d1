// The standard work documents of one model. In print, the operators' sheets have the combination tables.
import { combinationLegend, combinationTable, hasCombination, periodicWork, rowsAt } from "./combination.js";
import { crewLabel } from "./crews.js";
import { byId, html, shown } from "./dom.js";
import { data, largest, loopOf, machineTimeOf, manualTimeAt, needOf, real, route, slowestAt } from "./plan.js";
import { workChart } from "./work_chart.js";

/** @typedef {import("./plan.js").Station} Station */

/** @param {Station[]} stations @param {number} model */
function capacitySheet(stations, model) {
  const needs = data.machines.map((machine) => needOf(machine, stations, model));
  const row = (/** @type {string} */ tag, /** @type {string[]} */ cells) =>
    html("tr", {}, cells.map((text, k) => html(tag, { class: k > 0 && k < cells.length - 1 ? "number" : "" }, [text])));
  const rows = data.machines.map((machine, k) => {
    const [manual, unattended] = [manualTimeAt(machine, stations, model), machineTimeOf(machine.tasks, model)];
    const times = [manual, unattended, manual + unattended].map((time) => shown(real(time)));
    const units = data.period !== null && needs[k] ? `${BigInt(data.period) / needs[k]}` : "–";
    const isBottleneck = needs[k] > 0n && needs[k] === largest(needs);
    const drawn = row("td", [machine.name, ...times, `${machine.count}`, shown(real(needs[k])), units, isBottleneck ? "◀ bottleneck" : ""]);
    drawn.classList.toggle("bottleneck", isBottleneck);
    return drawn;
  });
  const header = row("th", ["Machine", "Manual", "Machine time", "Total", "Machines", "Time for a unit", `Units ${data.periodWords}`, ""]);
  return html("table", { class: "capacity" }, [header, ...rows]);
}

/** The operators as targets, so that one without a loop can be given a workplace too. @param {Station[]} stations */
function operatorTargets(stations) {
  const targets = stations.map((station, k) => html("span", { class: "target", "data-station": k }, [`Operator ${k + 1} ${crewLabel(station)}`]));
  return html("p", { class: "legend on-screen" }, ["Drag a workplace onto one of another loop, or onto:", ...targets]);
}

/** @param {number} model */
export function modelInWords(model) {
  return data.models[model] + (data.variants && data.documented.length > 1 ? `, the ${model === data.documented[0] ? "lightest" : "heaviest"} unit` : "");
}

/** @param {Station[]} stations @param {number} shownModel  among those that are documented
 * @param {boolean} valid */
export function drawDocuments(stations, shownModel, valid) {
  const facts = [document.title, ...(data.unit || data.cell ? [`times in ${data.unit || "s"}`] : [])];
  const about = facts.join(", ") + (valid ? "" : ". Not for use: this balance breaks a rule.");
  const sheet = (/** @type {string} */ kind, /** @type {string} */ title, /** @type {Node[]} */ parts) =>
    html("article", { class: `document ${kind}` }, [html("h3", {}, [title, html("small", {}, [about])]), ...parts]);
  const of = (/** @type {number} */ model) => (data.models.length > 1 ? ` for ${modelInWords(model)}` : "");
  const model = data.documented[shownModel];
  const stops = route.map(({ name, x, y, tasks: own, count }) => ({ name, x, y, task: own[0], units: machineTimeOf(own, model) ? count : 0 }));
  const chart = data.cell ? [sheet("", `Standard work chart${of(model)}`, [...workChart(stops, stations.map(loopOf)), operatorTargets(stations)])] : [];
  const tables = stations.flatMap((station, k) => {
    if (!hasCombination(station)) return [];
    const title = `Combination table: operator ${k + 1}${crewLabel(station) ? `, ${crewLabel(station)}` : ""}${of(model)}`;
    const table = combinationTable(rowsAt(station, model, slowestAt(station)), stations, station.count);
    return [sheet("on-screen", title, [table, combinationLegend(), ...periodicWork(station, model)])];
  });
  const alike = Map.groupBy(data.machines.length ? data.documented : [], (own) => capacitySheet(stations, own).textContent);
  const capacities = [...alike.values()].map((models) => {
    const title = `Capacity sheet${alike.size > 1 ? ` for ${models.map(modelInWords).join(", ")}` : ""}`;
    return sheet(models.includes(model) ? "brief" : "brief in-print", title, [capacitySheet(stations, models[0])]);
  });
  const scrolled = byId("documents").querySelector(".wide")?.scrollLeft ?? 0;
  byId("documents").replaceChildren(...chart, ...tables, ...capacities);
  byId("documents").querySelector(".wide")?.scrollTo(scrolled, 0);
}
