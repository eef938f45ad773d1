// The plan, on the report's own board. Each move goes to the server, whose checker gives the verdict.
import { differ, hostBoard, markTasks, plan, resetBoard, savedStations, showPlan } from "../../output/page/board.js";
import { all, byId, html } from "../../output/page/dom.js";
import { bend, data, labelOf, loadLine, stationsOf, tasks } from "../../output/page/plan.js";
import { drawStatus, rememberStatus } from "../../output/page/status.js";
import { drawConflict } from "./conflict.js";
import { button, refill } from "./controls.js";
import { sequenceOrders, solveFor } from "./goal.js";
import { say } from "./message.js";
import { drawPins, offerPin } from "./pinning.js";
import { command, refresh, reveal, search, showPage, state, view, watchSearch } from "./session.js";

/** @typedef {import("./session.js").Plan} Plan */

let loadedKey = "";
let listedKey = "";
let movesUnderWay = 0;
/** By id, the number that the board has for a task. @type {Map<string, number>} */
let numbers = new Map();

/** @param {string[]} ids */
function numbersOf(ids) {
  return ids.flatMap((id) => numbers.get(id) ?? []);
}

/** @param {Plan} stored @returns {import("../../output/page/plan.js").Plan} */
function onBoard({ stations }) {
  const places = tasks.map(() => 0);
  const people = data.team.map(({ name }) => name);
  stations.forEach(({ front, back }, k) => {
    for (const task of numbersOf(front)) places[task] = k;
    for (const task of numbersOf(back)) places[task] = 2 * bend - k;
  });
  const crews = stations.map(({ operator_count: count, operator_names: names }) => ({ count, people: names.map((name) => people.indexOf(name)).filter((k) => k >= 0) }));
  return { places, order: data.setups ? stations.flatMap(({ front, back }) => numbersOf([...front, ...back])) : data.order, crews };
}

/** @param {string} id @param {string} attribute @param {[string, number][]} choices */
function drawSwitch(id, attribute, choices) {
  const buttons = choices.map(([text, value], k) => html("button", { [attribute]: value, "aria-pressed": `${k === 0}` }, [text]));
  byId(id).replaceChildren(...(choices.length > 1 ? buttons : []));
}

/** @param {import("../../output/page/plan.js").Data} found */
function load(found) {
  loadLine(found);
  resetBoard();
  numbers = new Map(tasks.map(({ id }, k) => [id, k]));
  const models = data.documented.map((model, k) => /** @type {[string, number]} */ ([data.models[model], k]));
  drawSwitch("views", "data-view", data.views);
  drawSwitch("document-models", "data-model", models);
  byId("documents").replaceChildren();
  for (const node of all(".of-u")) node.hidden = data.straight;
  byId("floor").className = data.straight ? "straight" : "u";
  byId("floor-part").hidden = Boolean(data.cell);
  byId("documents-part").hidden = !data.cell && !data.machines.length;
  byId("walk-key").hidden = !data.cell && data.walk === "0";
  for (const node of all(".of-setups")) node.hidden = !data.setups;
  byId("bench").hidden = !data.team.length;
}

/** @param {Plan["moves"]} moves @param {Plan["transfers"]} transfers */
function drawMoves(moves, transfers) {
  const items = (moves ?? []).map(({ task, before, after }) => {
    const from = before === null ? "is new, at station" : `moves from station ${before} to`;
    return html("li", {}, [`${labelOf(numbers.get(task) ?? 0)} ${from} ${after}`]);
  });
  byId("moves-part").hidden = moves === null;
  byId("moved-key").hidden = items.length === 0;
  byId("move-count").textContent = `Moves from today's plan: ${moves?.filter(({ before }) => before !== null).length}`;
  const people = transfers.map(([name, before, after]) => {
    const way = before && after ? `goes from station ${before} to ${after}` : after ? `joins the line at station ${after}` : `leaves station ${before}`;
    return html("li", {}, [`${name} ${way}`]);
  });
  byId("moves").replaceChildren(...items, ...people);
  markTasks("moved", numbersOf((moves ?? []).map(({ task }) => task)));
}

/** @param {Plan} stored */
function drawVerdict({ figures, costs, isTidy, status, claim, proof, notes, violations, isEdited, differences, canBeJudged, moves, transfers, shortfall, canMeetTakt, hasOrders }) {
  Object.assign(byId("shortfall"), { textContent: shortfall, hidden: !shortfall });
  byId("meet-takt").hidden = !canMeetTakt;
  byId("sequence-orders").hidden = !hasOrders;
  byId("figures").replaceChildren(...figures.map(([name, value]) => html("div", {}, [html("dt", {}, [name]), html("dd", { "data-figure": name }, [value])])));
  byId("costs").replaceChildren(...costs.map(([name, count]) => html("span", {}, [`${name} `, html("b", {}, [count])])));
  byId("other-aim").textContent = isTidy ? "Shortest cycle" : "Tidy it";
  Object.assign(byId("badge"), { textContent: status, className: `badge ${differences ? "stale" : shortfall ? "" : status}` });
  byId("claim").textContent = claim;
  byId("notes").replaceChildren(...notes.map((note) => html("p", { class: "note" }, [note])));
  byId("reasons").hidden = !proof;
  all("#reasons p")[0].textContent = proof;
  byId("stale").hidden = !differences;
  byId("differences").textContent = differences;
  byId("judge").hidden = !canBeJudged || Boolean(differences) || violations.length > 0;
  rememberStatus();
  const broken = violations.map((violation) => ({ ...violation, tasks: numbersOf(violation.tasks) }));
  drawStatus(stationsOf(plan), broken, isEdited, differences ? null : "judge it, to learn how far it may be from optimal");
  drawMoves(moves, transfers);
  markTasks("broken", broken.flatMap((violation) => violation.tasks));
  markTasks("in-conflict", numbersOf(state.project?.failure?.members.flatMap((member) => member.tasks) ?? []));
  drawPins();
}

/** @param {boolean} mustRedraw */
function drawBoard(mustRedraw) {
  const stored = state.project?.plan;
  if (!stored || stored.key !== loadedKey || movesUnderWay) return;
  const next = onBoard(stored);
  const showsValidity = data.cell || data.machines.length;
  if (mustRedraw || showsValidity || differ(next, plan)) showPlan(next, stored.violations.length === 0);
  drawVerdict(stored);
}

/** @param {import("../../output/page/plan.js").Plan} next */
async function move(next) {
  movesUnderWay += 1;
  const verdict = command("SetBalance", { balance: { stations: savedStations(next) } });
  await Promise.resolve(); // the request goes out first, so that the server checks while the page draws
  showPlan(next, true);
  drawPins();
  Object.assign(byId("badge"), { textContent: "checking", className: "badge" });
  try {
    await verdict;
  } finally {
    movesUnderWay -= 1;
    drawBoard(false);
  }
}

/** @param {import("./session.js").Project} project */
export async function drawPlan(project) {
  const stored = project.plan;
  const settings = project.settings.map(([name, value]) => button(`${name}: ${value} ✕`, () => command("DropSetting", { name }), { title: "Take this out" }));
  refill(byId("settings"), settings.length ? ["In force:", ...settings] : []);
  byId("settings").hidden = !settings.length;
  const isNew = stored !== null && stored.key !== loadedKey;
  if (isNew) {
    load(await view("board"));
    loadedKey = stored.key;
  }
  const isSearching = Boolean(state.job?.isRunning);
  byId("board").hidden = !stored;
  byId("no-plan").hidden = Boolean(stored || project.failure);
  byId("why-no-plan").textContent = isSearching ? "Searching. Stop keeps the best plan so far." : "There is no plan yet. Give the stations or a takt time above, and solve.";
  for (const node of all("[data-search='judge_today']")) node.hidden = !project.hasToday || isSearching;
  drawBoard(isNew);
  byId("orders-part").hidden = !stored?.hasList;
  if (stored?.hasList && stored.key !== listedKey) {
    listedKey = stored.key;
    await showPage(/** @type {HTMLIFrameElement} */ (byId("orders-frame")), "orders");
  }
  await drawConflict(project);
}

hostBoard({ root: byId("board"), onChange: move, onView: () => drawBoard(true), onChoice: offerPin });
byId("make-today").addEventListener("click", async () => {
  await command("MakeToday");
  if (state.job?.isRunning) await watchSearch();
  say(["Moves are now counted from this plan. A solve prefers fewer of them, and the rules can limit them."], false);
});
byId("other-aim").addEventListener("click", () => solveFor(state.project?.plan?.isTidy ? "shortest" : "tidy"));
byId("meet-takt").addEventListener("click", () => solveFor("meet_takt"));
byId("sequence-orders").addEventListener("click", () => sequenceOrders().then(() => reveal("orders-part")));
byId("show-trade").addEventListener("click", async () => {
  await search("Search", { kind: "trade" });
  location.hash = "compare";
  await refresh(); // which draws that step now
  reveal("sweep-part");
});
byId("keep-now").addEventListener("click", async () => {
  await search("Keep", { name: "" });
  location.hash = "compare";
});
