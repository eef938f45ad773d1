// The headline and the list of violations. What the solver proved is shown only for the solver's balance.
import { headcount, peopleAtWork } from "./crews.js";
import { all, byId, html, shown, shownGap } from "./dom.js";
import { cycleOf, data, loadOf, real, setupTimeOf, sum, tasks, walkOf, withUnit, workOf } from "./plan.js";

/** @type {Map<HTMLElement, {text: string | null, kind: string}>} */
let asSolved = new Map();

/** Take what the headline says now for what it says of the solver's balance. */
export function rememberStatus() {
  asSolved = new Map(all("#badge, #claim, [data-figure]").map((node) => [node, { text: node.textContent, kind: node.className }]));
}

/** @param {import("./plan.js").Station[]} stations @param {import("./rules.js").Violation[]} violations @param {boolean} edited
 * @param {string | null} wayToProof  null if the headline says why nothing is claimed */
export function drawStatus(stations, violations, edited, wayToProof) {
  document.body.classList.toggle("edited", edited);
  const items = violations.map(({ rule, tasks: of, message }) =>
    html("li", { "data-rule": rule, "data-tasks": JSON.stringify(of.map((task) => tasks[task].id)) }, [`${rule.replace("_", " ")}: ${message}`]),
  );
  byId("violations").replaceChildren(...items);
  for (const [node, { text, kind }] of asSolved) Object.assign(node, { textContent: text, className: kind });
  if (!edited) return;

  const loads = stations.map((station) => loadOf(station));
  const cycle = cycleOf(stations);
  const seats = headcount(stations);
  const capacity = real(cycle) * peopleAtWork(stations);
  // Each operator has the idle time of their station, and a station that a team leaves vacant has none.
  const idleTimes = stations.flatMap(({ count, people }, k) => Array(data.team.length ? people.length : count).fill(cycle - loads[k]));
  const work = stations.reduce((sum, station) => sum + workOf(station) - walkOf(station) - setupTimeOf(station.setups), 0n);
  const reached = data.takt === null ? real(cycle) : seats;
  const bound = data.takt !== null || seats <= headcount(data.crews) ? data.bound : null;
  const lacksSomebody = data.team.length > 0 && stations.some(({ front, back, people }) => front.length + back.length > 0 && !people.length);
  /** @type {Record<string, string>} */
  const figures = {
    "Cycle time": withUnit(cycle),
    Operators: `${peopleAtWork(stations)}`,
    ...(bound === null ? { "Lower bound": "–", "Cost bound": "–", "Cost gap": "–" } : {}),
    Gap: bound !== null && !violations.length ? shownGap(reached ? 1 - bound / reached : 0) : "–",
    Efficiency: lacksSomebody ? "–" : `${(capacity ? (100 * real(work)) / capacity : 100).toFixed(2)}%`,
    "Idle time": withUnit(sum(idleTimes)),
    "Smoothness index": shown(Math.hypot(...idleTimes.map(real)), 4),
  };
  for (const node of all("[data-figure]")) node.textContent = figures[node.dataset.figure ?? ""] ?? node.textContent;
  if (wayToProof === null) return;
  const state = violations.length ? "invalid" : "edited";
  Object.assign(byId("badge"), { textContent: state, className: `badge ${state}` });
  byId("claim").textContent = violations.length
    ? "Changed by hand, and not valid: see the list below."
    : `Changed by hand. It keeps every rule, but nothing is proven of it: ${wayToProof}.`;
}
