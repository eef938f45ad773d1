// A work sheet for each station. Each prints on a page of its own.
import { crewLabel } from "./crews.js";
import { byId, html, shown } from "./dom.js";
import { WEIGHTED, bend, cycleOf, data, loadOf, machineTimeOf, real, slowestAt, tasks, timeOf, walkOf, withUnit, workOf } from "./plan.js";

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

/** @param {string} tag @param {string[]} words @param {(model: number) => string} figure */
function rowOf(tag, words, figure) {
  const hasRoom = !data.columns.length || data.models.length <= MOST_MODELS;
  const timeColumns = data.models.length > 1 && hasRoom ? [...data.models.keys(), WEIGHTED] : [WEIGHTED];
  const numbers = timeColumns.map((model) => html(tag, { class: "number" }, [figure(model)]));
  return html("tr", {}, [...words.map((text) => html(tag, {}, [text])), ...numbers]);
}

/** @param {import("./plan.js").Station[]} stations @param {boolean} valid */
export function drawSheets(stations, valid) {
  const cycle = cycleOf(stations);
  const figure = (/** @type {bigint} */ time) => (time ? shown(real(time)) : "–");
  const sheets = stations.map((station, k) => {
    const slowest = slowestAt(station);
    const columns = [...data.columns.keys()].filter((column) => [...station.front, ...station.back].some((task) => tasks[task].labels[column]));
    const sheetRow = (/** @type {string} */ tag, /** @type {string[]} */ words, /** @type {(model: number) => string} */ time, /** @type {string[]} */ labels = []) =>
      rowOf(tag, [...words, ...columns.map((column) => labels[column] ?? "")], time);
    const steps = (/** @type {number[]} */ leg, /** @type {string} */ name) =>
      leg.flatMap((task) => [
        sheetRow("td", [name, tasks[task].id, tasks[task].name], (model) => figure(timeOf([task], model, slowest)), tasks[task].labels),
        ...(tasks[task].unattended ? [sheetRow("td", ["", "", "The machine then runs by itself"], (model) => `(${figure(machineTimeOf([task], model))})`)] : []),
      ]);
    const table = html("table", {}, [
      sheetRow("th", [data.straight ? "" : "Leg", "Task", "Name"], (model) => data.models[model] ?? (data.models.length > 1 ? "Weighted" : "Time"), data.columns.map(({ name }) => name)),
      ...steps(station.front, data.straight ? "" : k === bend ? "bend" : "front"),
      ...(walkOf(station) ? [sheetRow("td", ["", "", "Walk between the legs"], () => figure(walkOf(station)))] : []),
      ...steps(station.back, "back"),
      ...(station.count > 1 ? [sheetRow("td", ["", "Work", "for one unit"], (model) => figure(workOf(station, model)))] : []),
      sheetRow("td", ["", "Load", station.count > 1 ? `work ÷ ${station.count}` : ""], (model) => figure(loadOf(station, model))),
    ]);
    const takt = data.taktLine === null ? "" : `takt time ${withUnit(BigInt(data.taktLine))}, `;
    const about = `${document.title}: ${takt}cycle time ${withUnit(cycle)}, idle here ${withUnit(cycle - loadOf(station), 4)}.`;
    const warning = valid ? "" : " Not for use: this balance breaks a rule.";
    const turns = station.count > 1 ? " The operators take units in turn, and each does all these tasks." : "";
    const speed = slowest === null ? "" : ` The times are those of ${data.team[slowest].name}.`;
    const title = [`Station ${k + 1}`, crewLabel(station)].filter(Boolean).join(": ");
    const legs = /** @type {[string, number[]][]} */ ([["front", station.front], ["back", station.back]]).filter(([, own]) => own.length);
    return html("article", { class: columns.length ? "sheet labelled" : "sheet" }, [html("h3", {}, [title]), html("p", {}, [about + turns + speed + warning]), table, ...suppliesOf(legs)]);
  });
  byId("sheets").replaceChildren(...sheets);
}
