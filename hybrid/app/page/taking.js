// Everything that can be taken away.
import { byId, filled } from "../../output/page/dom.js";
import { button, caption, refill } from "./controls.js";
import { say } from "./message.js";
import { downloadFile, search, showPage, state } from "./session.js";

const PLAN_FILES = [
  ["plan.html", "Report", "One page, which works offline"],
  ["plan.xlsx", "Workbook", "Summary, assignment and loads"],
  ["plan.csv", "CSV", "A row for each task"],
  ["plan.svg", "Chart", "The Yamazumi chart, as SVG"],
  ["plan.json", "JSON", "The whole result"],
];
const ORDER_FILES = ["html", "xlsx", "csv"].map((suffix) => [`orders.${suffix}`, "Launch order", `As .${suffix}`]);
const PROJECT_FILES = [
  ["project.json", "Project", "All of it, to open here again"],
  ["line.xlsx", "Line", "As edited, in a workbook that reads back"],
  ["line.json", "Line", "The same as JSON"],
];
const SWEEP_FILES = ["html", "xlsx", "csv", "json"].map((suffix) => [`sweep.${suffix}`, "Sweep", `As .${suffix}`]);
const SIMULATION_FILES = ["html", "csv", "json"].map((suffix) => [`simulation.${suffix}`, "Simulation", `As .${suffix}`]);
/** The balance that was last sent to be judged, so that a failure is not tried again and again. */
let sent = "";

/** @param {string[]} file */
function card([name, title, about]) {
  return filled(button("", () => downloadFile(name)), { "data-file": name }, caption(title, about));
}

function printReport() {
  const frame = /** @type {HTMLIFrameElement} */ (byId("print-frame"));
  frame.onload = () => frame.contentWindow?.print();
  return showPage(frame, "plan");
}

/** @param {import("./session.js").Plan | null} plan */
function whyNoFiles(plan) {
  if (!plan) return "There is no plan yet. Solve the line first.";
  if (plan.differences) return `The plan is out of date. What has changed: ${plan.differences}. Solve again${plan.violations.length ? ", or mend it under Plan." : ", or:"}`;
  if (plan.violations.length) return "The plan breaks a rule, so it cannot be taken away. Mend it under Plan, or undo.";
  return plan.isEdited ? "The plan was changed by hand. It is being judged…" : "";
}

/** @param {import("./session.js").Project} project */
export async function drawTaking({ plan, hasSweep }) {
  byId("why-no-export").textContent = whyNoFiles(plan);
  byId("no-export").hidden = !whyNoFiles(plan);
  byId("plan-files").hidden = Boolean(whyNoFiles(plan));
  byId("judge-to-take").hidden = !plan?.differences || plan.violations.length > 0;
  refill(byId("plan-cards"), [filled(button("", printReport), {}, caption("Print", "The report, and a sheet for each operator")), ...[...PLAN_FILES, ...(plan?.hasList ? ORDER_FILES : [])].map(card)]);
  refill(byId("project-cards"), [...PROJECT_FILES, ...(hasSweep ? SWEEP_FILES : []), ...(plan?.isSimulated ? SIMULATION_FILES : [])].map(card));
  byId("command").textContent = plan?.command ?? "";
  if (!plan?.isEdited) sent = "";
  if (plan?.isEdited && !plan.differences && !plan.violations.length && !state.job?.isRunning && sent !== JSON.stringify(plan.stations)) {
    sent = JSON.stringify(plan.stations);
    search("Search", { kind: "settle" });
  }
}

byId("run-files").addEventListener("click", () => downloadFile("run.zip"));
byId("copy-command").addEventListener("click", async () => {
  await navigator.clipboard.writeText(byId("command").textContent ?? "");
  say(["The command is copied."], false);
});
