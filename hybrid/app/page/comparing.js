// Scenarios side by side, a sweep, and the running line. The last two are the pages that the commands write.
import { floorOfBenches } from "../../output/page/benches.js";
import { all, around, byId, html } from "../../output/page/dom.js";
import { button, inputById, onSubmit, refill } from "./controls.js";
import { unfold } from "./goal.js";
import { busyWith, command, reveal, search, showPage, view } from "./session.js";

/**
 * @typedef {{name: string | null, rows: [string, string][], loads: number[], simulation: string | null}} Column  The plan has no name.
 * @typedef {{key: string, differences: string, floor: import("../../output/page/benches.js").Floor | null, points: (number | string | null)[]}} Sweep
 */

/** The scenario whose running line is shown, or null for the plan. @type {string | null} */
let playing = null;
/** @type {Column[]} */
let columns = [];

/** @param {number} number  of a case of the sweep */
function openPoint(number) {
  return command("OpenSweepPoint", { number }).then(() => (location.hash = "plan"));
}

/** `run` tells the page from the one before. Without it, the frame is hidden.
 * @param {"sweep" | "simulation"} subject @param {string | null | undefined} run @param {Record<string, string>} query */
async function showInFrame(subject, run, query = {}) {
  const frame = /** @type {HTMLIFrameElement} */ (byId(`${subject}-frame`));
  frame.hidden = !run;
  if (!run || frame.dataset.run === run) return;
  frame.onload = () => {
    const page = frame.contentDocument?.documentElement;
    const fit = () => (frame.style.height = `${(page?.offsetHeight ?? 0) + 2}px`);
    fit();
    if (!page) return;
    if (byId("benches").hasChildNodes()) page.querySelector("#benches")?.remove();
    new ResizeObserver(fit).observe(page);
    for (const point of all("[data-case]", page)) {
      point.style.cursor = "pointer";
      point.addEventListener("click", () => openPoint(Number(point.dataset.case)));
    }
  };
  await busyWith(showPage(frame, subject, query));
  frame.dataset.run = run;
}

function drawSimulation() {
  const { name, simulation } = columns.find((column) => column.name === playing) ?? columns[0] ?? {};
  return showInFrame("simulation", simulation, name ? { scenario: name } : {});
}

/** @param {Column} column */
function actionsOf({ name, simulation }) {
  const play = () => {
    playing = name;
    drawSimulation();
    reveal("simulation-frame");
  };
  const actions = simulation ? [button("Watch", play, { "aria-label": `Watch ${name ?? "the plan"} run` })] : [];
  if (name === null) return actions;
  const open = () => command("OpenScenario", { name }).then(() => (location.hash = "plan"));
  const remove = () => command("DeleteScenario", { name });
  return [...actions, " ", button("Open", open, { "aria-label": `Open ${name}` }), " ", button("Delete", remove, { "aria-label": `Delete ${name}` })];
}

function drawTable() {
  const longest = Math.max(...columns.flatMap(({ loads }) => loads));
  const row = (/** @type {string} */ label, /** @type {(column: Column) => (Node | string)[]} */ cell) =>
    html("tr", {}, [html("th", {}, [label]), ...columns.map((column) => html("td", {}, cell(column)))]);
  const bars = (/** @type {number[]} */ loads) => loads.map((load) => html("i", { style: `height: ${(100 * load) / (longest || 1)}%` }));
  const head = html("thead", {}, [html("tr", {}, [html("td"), ...columns.map(({ name }) => html("th", {}, [name ?? "The plan now"]))])]);
  const figures = (columns[0]?.rows ?? []).map(([label], k) => row(label, ({ rows }) => [rows[k][1]]));
  const body = html("tbody", {}, [row("Loads", ({ loads }) => [html("div", { class: "loads" }, bars(loads))]), ...figures, row("", actionsOf)]);
  refill(byId("scenarios"), columns.length ? [head, body] : []);
}

/** @param {Sweep["floor"]} floor */
function drawBenches(floor) {
  const focused = around(document.activeElement, "#benches li")?.dataset.id;
  const help = html("p", { class: "legend" }, ["Drag a task to another bench, or choose it and press the arrow keys. Each headcount's cycle follows."]);
  byId("benches").replaceChildren(...(floor ? [...floorOfBenches(floor), help] : []));
  for (const step of all("#benches li")) {
    Object.assign(step, { draggable: true, tabIndex: 0 });
    if (step.dataset.id === focused) step.focus();
  }
}

/** @param {Sweep | null} sweep */
function drawSweep(sweep) {
  byId("sweep-part").hidden = !sweep;
  drawBenches(sweep?.floor ?? null);
  showInFrame("sweep", sweep?.key);
  const points = sweep?.points.flatMap((count, number) => (count ? [button(`${count}`, () => openPoint(number), { "aria-label": `Open the plan for ${count}` })] : []));
  refill(byId("sweep-points"), [sweep?.differences ? `This sweep is out of date. What has changed: ${sweep.differences}. Open its plan for:` : "Open the sweep's plan for:", ...(points ?? [])]);
}

/** @param {import("./session.js").Project} project */
export async function drawComparison({ plan, options }) {
  /** @type {{columns: Column[], counts: string, sweep: Sweep | null}} */
  const found = await view("comparison");
  columns = found.columns;
  byId("nothing-to-compare").hidden = Boolean(plan || found.sweep);
  byId("edited-plan").hidden = !plan?.isEdited;
  byId("keep").hidden = !plan;
  byId("simulate").parentElement?.toggleAttribute("hidden", !plan);
  inputById("counts").placeholder = found.counts || "4-8";
  const conditions = [options.buffer === "" ? "in step" : `with a buffer of ${options.buffer}`, `variation ${options.variation || "0%"} `];
  const change = () => {
    unfold(true);
    /** @type {HTMLElement} */ (document.getElementsByName("variation")[0]).focus();
  };
  refill(byId("running-conditions"), [conditions.join(", "), button("Change", change)]);
  drawTable();
  drawSweep(found.sweep);
  drawSimulation();
}

onSubmit(byId("keep"), async () => {
  await search("Keep", { name: inputById("scenario-name").value });
  inputById("scenario-name").value = "";
});
byId("arrange").addEventListener("click", async () => {
  await search("Arrange", { counts: inputById("counts").value, benches: inputById("bench-count").value.trim() || null });
  reveal("sweep-part");
});
byId("benches").addEventListener("dragstart", (event) => event.dataTransfer?.setData("text/x-task", around(event.target, "li")?.dataset.id ?? ""));
byId("benches").addEventListener("dragover", (event) => {
  event.preventDefault();
  event.stopPropagation(); // it is no file
});
byId("benches").addEventListener("drop", (event) => {
  const [task, bench] = [event.dataTransfer?.getData("text/x-task"), around(event.target, ".bench")?.dataset.number];
  if (task && bench) search("MoveToBench", { task, bench });
});
byId("benches").addEventListener("keydown", (event) => {
  const [task, step] = [around(event.target, "li")?.dataset.id, { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key]];
  if (!task || !step) return;
  event.preventDefault();
  search("MoveToBench", { task, bench: Number(around(event.target, ".bench")?.dataset.number) + step });
});
onSubmit(byId("sweep"), async () => {
  await search("Sweep", { counts: inputById("counts").value });
  reveal("sweep-part");
});
