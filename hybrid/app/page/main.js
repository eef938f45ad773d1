// Opens the project that the address names, and shows the step that it names.
import { all, around, byId } from "../../output/page/dom.js";
import { drawComparison } from "./comparing.js";
import { inputById } from "./controls.js";
import "./dropping.js";
import { drawEditing } from "./editing.js";
import { drawGoal } from "./goal.js";
import { addressOf, drawHome } from "./home.js";
import { measureHeader, say, sayWhy } from "./message.js";
import { drawPlan } from "./planning.js";
import { drawReading } from "./reading.js";
import { adopt, busyWith, command, keepKey, news, refresh, request, search, state, watchSearch } from "./session.js";
import { drawTaking } from "./taking.js";

/** @type {Record<string, string>} */
const PARTS_OF_EDITING = { edit: "tasks", arcs: "arcs", models: "models", "take-rates": "options", rules: "rules", team: "team" };
/** @type {Record<string, (project: import("./session.js").Project) => Promise<unknown>>} */
const STEPS = { read: drawReading, plan: drawPlan, compare: drawComparison, take: drawTaking };
const MILLISECONDS_FOR_A_LOCK = 1000; // after a reload, the page before may still hold it
let drawing = Promise.resolve();

async function drawStep() {
  const { project } = state;
  const named = location.hash.slice(1);
  const isKnown = Object.hasOwn(STEPS, named) || Object.hasOwn(PARTS_OF_EDITING, named);
  const name = project && isKnown ? named : "read";
  const step = name in PARTS_OF_EDITING ? "edit" : name;
  for (const link of all("#steps a")) link.setAttribute("aria-current", `${link.getAttribute("href") === `#${step}`}`);
  for (const link of all("#tabs a")) link.setAttribute("aria-current", `${link.getAttribute("href") === `#${name}`}`);
  byId("unread-files").textContent = project?.unread ?? "";
  byId("unread").hidden = step === "read" || !project?.unread;
  if (byId(`${step}-step`).hidden) scrollTo(0, 0);
  for (const section of all("main > section")) section.hidden = section.id !== `${step}-step`;
  if (step === "edit") await drawEditing(PARTS_OF_EDITING[name]);
  else await (project ? STEPS[step](project) : drawReading());
}

function draw() {
  const { name, project, canUndo, canRedo } = state;
  document.title = name;
  if (document.activeElement !== byId("name")) inputById("name").value = name;
  byId("name").hidden = false;
  byId("summary").textContent = project?.summary ?? "";
  byId("history").hidden = false;
  for (const id of ["steps", "goal"]) byId(id).hidden = !project;
  for (const node of all(".lacks-arcs")) node.hidden = !project?.lacksArcs;
  byId("any-order").hidden = !project?.mustBeOrdered;
  inputById("undo").disabled = !canUndo;
  inputById("redo").disabled = !canRedo;
  Object.assign(byId("notice"), { textContent: state.notice, hidden: !state.notice });
  if (project) drawGoal(project);
  // One drawing ends before the next begins, so that an old view never replaces a newer one.
  drawing = busyWith(drawing.then(drawStep).catch(sayWhy));
}

/** Whether no other tab has the project open. This tab then holds it until it is closed. @param {string} id */
function isOursAlone(id) {
  return new Promise((tell) => {
    const hold = () => new Promise(() => tell(true));
    navigator.locks.request(id, { signal: AbortSignal.timeout(MILLISECONDS_FOR_A_LOCK) }, hold).catch(() => tell(false));
  });
}

/** @param {string} id */
async function openProject(id) {
  const isFree = await isOursAlone(id);
  /** @type {import("./session.js").State} */
  const found = await (isFree ? request("GET", `projects/${id}`) : request("POST", `projects/${id}/copy`));
  if (!isFree) {
    await isOursAlone(found.id);
    say(["This project is open in another tab, so you are working on a copy of it."], false);
  }
  history.replaceState(null, "", addressOf(found) + (location.hash || (found.project?.plan ? "#plan" : "#read")));
  adopt(found);
  if (found.project && !found.project.plan) document.getElementsByName("stations")[0].focus();
}

async function start() {
  const query = new URLSearchParams(location.search);
  let id = query.get("project");
  if (query.has("key")) {
    keepKey(query.get("key") ?? "");
    history.replaceState(null, "", id ? addressOf({ id }) : "/");
    id ??= (await request("POST", "first-file"))?.id;
  }
  if (!id) return drawHome();
  await openProject(encodeURIComponent(id)).catch(async (error) => {
    await drawHome();
    throw error;
  });
  return state.job?.isRunning && watchSearch();
}

news.addEventListener("state", draw);
news.addEventListener("refusals", draw);
document.addEventListener("visibilitychange", () => state && !document.hidden && refresh());
// The second click of a double click does nothing, except on buttons that are meant to be pressed again and again.
addEventListener("click", (event) => {
  if (event.detail < 2 || !around(event.target, "button:not(#undo, #redo, .step, .again), .handle")) return;
  event.preventDefault();
  event.stopPropagation();
}, true);
byId("name").addEventListener("change", () => command("Rename", { name: inputById("name").value }));
byId("name").addEventListener("keydown", (event) => event.key === "Enter" && byId("name").blur());
addEventListener("hashchange", () => {
  say([]);
  if (state) draw();
});
addEventListener("keydown", (event) => {
  const name = { z: event.shiftKey ? "Redo" : "Undo", y: "Redo" }[event.key.toLowerCase()];
  if (!name || !(event.ctrlKey || event.metaKey) || !state || around(event.target, "input, textarea")) return;
  event.preventDefault();
  command(name);
});
byId("undo").addEventListener("click", () => command("Undo"));
byId("redo").addEventListener("click", () => command("Redo"));
for (const node of all("[data-search]")) node.addEventListener("click", () => search("Search", { kind: node.dataset.search }));
new ResizeObserver(measureHeader).observe(byId("top"));
start();
