// Who stands at each station: how that is shown, and how it changes.
import { byId, html } from "./dom.js";
import { data } from "./plan.js";

/** @typedef {import("./plan.js").Crew} Crew */

function showsCrews() {
  return data.team.length > 0 || data.parallel > 1;
}

/** The names, or the number if there are several. @param {Crew} crew */
export function crewLabel({ count, people }) {
  return people.map((person) => data.team[person].name).join(" + ") || (count > 1 ? `${count} operators` : "");
}

/** The operators, less the stations that a team leaves vacant. @param {Crew[]} crews */
export function peopleAtWork(crews) {
  return crews.flatMap((crew) => crew.people).length || headcount(crews);
}

/** @param {Crew[]} crews */
export function headcount(crews) {
  return crews.reduce((sum, crew) => sum + crew.count, 0);
}

/** @param {number} person */
function personButton(person) {
  const { name } = data.team[person];
  return html("button", { class: "person", "data-person": person, title: name }, [name]);
}

/** A station's people, who can be dragged, or else their number with buttons to change it. @param {Crew} crew @param {number} station */
export function crewControls({ count, people }, station) {
  if (!showsCrews()) return [];
  if (data.team.length) return [html("div", { class: "crew" }, people.map(personButton))];
  const step = (/** @type {number} */ to, /** @type {string} */ sign) => {
    const about = { class: "step on-screen", "data-crew": station, "data-count": to, "aria-label": `Station ${station + 1}: ${to} operators` };
    return html("button", to < 1 || to > data.parallel ? { ...about, disabled: "" } : about, [sign]);
  };
  return [html("div", { class: "crew", title: "Operators" }, [step(count - 1, "−"), `×${count}`, step(count + 1, "+")])];
}

/** @param {Crew[]} crews */
export function drawBench(crews) {
  const spare = [...data.team.keys()].filter((person) => stationWith(crews, person) < 0);
  byId("bench").replaceChildren(spare.length ? "Not on the line:" : "Everybody is on the line.", ...spare.map(personButton));
}

/** The person's station, or -1. @param {Crew[]} crews @param {number} person */
export function stationWith(crews, person) {
  return crews.findIndex((crew) => crew.people.includes(person));
}

/** @param {number[]} people @returns {Crew} */
function crewOf(people) {
  return { count: Math.max(1, people.length), people };
}

/** @param {Crew[]} crews @param {number} one @param {number} other */
export function swapped(crews, one, other) {
  return crews.map(({ people }) => crewOf(people.map((person) => (person === one ? other : person === other ? one : person))));
}

/** With the person at the station, or off the line if that is -1. At a full station, someone changes places with them.
 * @param {Crew[]} crews @param {number} person @param {number} station */
export function withPersonAt(crews, person, station) {
  if (station === stationWith(crews, person)) return crews;
  if (crews[station]?.people.length >= data.parallel) return swapped(crews, person, crews[station].people[0]);
  return crews.map(({ people }, k) => crewOf(k === station ? [...people, person] : people.filter((other) => other !== person)));
}
