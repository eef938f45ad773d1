// One operator's loop, step by step, as the sheet and the combination table show it. See also standard_work.py.
import { data, loopOf, route, setupsBefore, stepsOf, tasks } from "./plan.js";

/**
 * @typedef {object} Step
 * @property {"task" | "setup" | "walk" | "pass"} kind  A loop passes a workplace of periodic work all the same.
 * @property {string} words
 * @property {number} task  that it is, or that it belongs to
 * @property {number} [number]  Walks have none.
 * @property {import("./plan.js").Setup[]} [setups]  one for each time that it may take
 * @property {bigint} [walk]
 * @property {import("./plan.js").Workplace} [machine]  that it is done at
 * @property {boolean} [unloads]  It is done on the unit that the machine has finished.
 * @property {boolean} [starts]  After it, the machine runs by itself.
 */

/** @param {import("./plan.js").Station} station @param {number} task @returns {Step[]} */
function setupSteps(station, task) {
  const setups = setupsBefore(station, task);
  return [...new Set(setups.map(({ words }) => words))].map((words) => ({ kind: "setup", words, task, setups: setups.filter((own) => own.words === words) }));
}

/** The steps at one place. What follows a machine's run comes first, as it is done on the previous unit.
 * @param {import("./plan.js").Station} station @param {number[]} here */
function stepsAtPlace(station, here) {
  /** @type {Step[]} */
  let steps = here.flatMap((task) => [...setupSteps(station, task), ...(tasks[task].every ? [] : [{ kind: /** @type {const} */ ("task"), words: tasks[task].name, task }])]);
  for (const machine of data.machines.filter((own) => here.includes(own.tasks[0]))) {
    const own = steps.filter((step) => machine.tasks.includes(step.task));
    const last = own.findLastIndex((step) => step.kind === "task" && tasks[step.task].unattended);
    own.forEach((step, k) => Object.assign(step, { machine, starts: k === last, unloads: k > last && last >= 0 }));
    if (last < 0) continue;
    steps = steps.filter((step) => step.machine !== machine || !step.unloads);
    steps.splice(steps.findIndex((step) => step.machine === machine && step.kind === "task"), 0, ...own.slice(last + 1));
  }
  return steps;
}

/** @param {import("./plan.js").Station} station */
export function stepsAt(station) {
  const loop = loopOf(station);
  const places = data.cell ? loop.map((stop) => route[stop].tasks) : [station.front, station.back].filter((leg) => leg.length);
  const walks = data.cell ? stepsOf(loop) : places.map(() => BigInt(data.walk) / 2n);
  const goals = data.cell ? loop.map((stop) => `Walk to ${route[stop].name}`) : ["Cross to the front leg", "Cross to the back leg"];
  const steps = places.flatMap((here, k) => {
    const own = stepsAtPlace(station, here);
    if (data.cell && !own.some((step) => step.kind === "task")) own.push({ kind: "pass", words: `Pass ${route[loop[k]].name}`, task: here[0] });
    if (places.length > 1) own.push({ kind: "walk", words: goals[(k + 1) % places.length], task: here[0], walk: walks[k] });
    return own;
  });
  steps.filter((step) => step.kind !== "walk").forEach((step, k) => (step.number = k + 1));
  return steps;
}
