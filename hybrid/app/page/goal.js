// The bar at the top: what to solve for, and how the search is going.
import { all, byId } from "../../output/page/dom.js";
import { inputById, onSubmit } from "./controls.js";
import { Refusal, command, isWatching, news, search, state } from "./session.js";

const form = byId("goal");
const fields = /** @type {HTMLInputElement[]} */ (all("[name]", form));
const tidy = /** @type {HTMLInputElement} */ (form.querySelector("[name='tidy']"));

// Typing in one of these fields empties those that would contradict it. To tidy, a takt time may go with the operators.
/** @type {Record<string, string[]>} */
const EXCLUDES = { stations: ["cycle_time"], operators: ["cycle_time"], cycle_time: ["stations", "operators", "available_time"] };
/** The options as the server last gave them. Only those that change are filled in anew.
 * @type {Record<string, string | boolean>} */
let known = {};

async function sendOptions() {
  const options = Object.fromEntries(fields.map((field) => [field.name, field.type === "checkbox" ? field.checked : field.value]));
  for (const field of fields) {
    field.removeAttribute("aria-invalid");
    field.classList.remove("typing");
  }
  try {
    await command("SetOptions", { options });
  } catch (error) {
    const problems = error instanceof Refusal ? error.problems : [];
    const faulty = fields.filter(({ labels }) => problems.some((text) => text.startsWith(`${labels?.[0].firstChild?.textContent?.trim()}:`)));
    for (const field of faulty) field.setAttribute("aria-invalid", "true");
    if (faulty.some((field) => byId("options").contains(field))) unfold(true);
    for (const field of faulty) field.closest("details")?.setAttribute("open", "");
    throw error;
  }
}

/** @param {boolean} isOpen */
export function unfold(isOpen) {
  byId("options").hidden = !isOpen;
  byId("more").setAttribute("aria-expanded", `${isOpen}`);
}

/** @param {"tidy" | "shortest" | "meet_takt" | null} aim  in place of the one that is set */
export async function solveFor(aim) {
  await sendOptions();
  unfold(false);
  await search("Search", { kind: "solve", aim }, () => (location.hash = "plan"));
}

export function solve() {
  return solveFor(null);
}

/** Put the orders in order for the plan's balance, which stays as it is. */
export async function sequenceOrders() {
  await sendOptions();
  unfold(false);
  await search("Search", { kind: "sequence" });
}

function drawProgress() {
  const isRunning = isWatching || Boolean(state.job?.isRunning);
  const hadFocus = document.activeElement === byId(isRunning ? "solve" : "stop");
  byId("progress").textContent = isRunning ? (state.job?.progress ?? "") : "";
  byId("stop").hidden = !isRunning;
  inputById("solve").disabled = isRunning;
  if (hadFocus) byId(isRunning ? "stop" : "solve").focus();
}

/** @param {import("./session.js").Project} project */
export function drawGoal({ options, pins, unit }) {
  const before = known;
  known = options;
  for (const field of fields.filter(({ name }) => options[name] !== before[name])) {
    const value = options[field.name];
    if (typeof value === "boolean") field.checked = value;
    else if (!field.matches(".typing")) field.value = value;
  }
  const count = pins.tasks.length + pins.stations.length + pins.people.length;
  byId("unpin-all").hidden = count === 0;
  byId("unpin-all").textContent = count === 1 ? "Take out the pin" : `Take out ${count} pins`;
  byId("unit").textContent = unit;
  drawProgress();
}

onSubmit(form, solve);
form.addEventListener("input", ({ target }) => {
  const { name, classList } = /** @type {HTMLInputElement} */ (target);
  classList.add("typing");
  const mayStay = (/** @type {string} */ other) => tidy.checked && [name, other].includes("operators");
  for (const field of fields) if (EXCLUDES[name]?.includes(field.name) && !mayStay(field.name)) field.value = "";
});
form.addEventListener("change", sendOptions);
byId("more").addEventListener("click", () => unfold(Boolean(byId("options").hidden)));
byId("stop").addEventListener("click", () => command("Stop"));
byId("unpin-all").addEventListener("click", () => command("SetPins", { tasks: [], stations: [], people: [] }));
news.addEventListener("progress", drawProgress);
