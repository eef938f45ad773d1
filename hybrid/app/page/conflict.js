// Why there is no balance: the rules that cannot all hold or that the nearest one breaks, and a way to drop each.
import { all, byId, html } from "../../output/page/dom.js";
import { drawGraph } from "../../output/page/graph.js";
import { button, refill } from "./controls.js";
import { solve } from "./goal.js";
import { command, view } from "./session.js";

const MOST_ARCS_IN_VIEW = 4;

/** Without a plan to light the tasks in, they are lit in the graph. @param {import("./session.js").Project} project */
export async function drawConflict({ failure, plan }) {
  const involved = new Set(failure?.members.flatMap((member) => member.tasks));
  const picture = byId("conflict-graph");
  const showsGraph = involved.size > 0 && (!plan || Boolean(plan.differences));
  /** @type {import("../../output/page/graph.js").Vertex[]} */
  const vertices = showsGraph ? await view("graph") : [];
  byId("failure").hidden = !failure;
  byId("plan-is-earlier").hidden = !plan;
  byId("failure-summary").textContent = failure?.summary ?? "";
  const [arcs, rules] = [true, false].map((isArc) =>
    (failure?.members ?? []).filter(({ rule }) => (rule === "precedence") === isArc).map(({ message, remedy, number, setting }) => {
      const drop = () => (setting ? command("DropSetting", { name: setting }) : command("DropRule", { member: number })).then(solve);
      return html("li", {}, [`${message} `, ...(remedy ? [button(remedy, drop)] : [])]);
    }),
  );
  const [fold, isFolded] = [byId("arcs-in-conflict"), arcs.length > MOST_ARCS_IN_VIEW];
  refill(byId("conflict"), isFolded ? rules : [...rules, ...arcs]);
  refill(all("ul", fold)[0], isFolded ? arcs : []);
  all("summary", fold)[0].textContent = `And ${arcs.length} arcs of the precedence`;
  fold.hidden = !isFolded;
  const rows = (failure?.nearest ?? []).map((cells) => html("tr", {}, cells.map((cell) => html("td", {}, [cell]))));
  refill(byId("nearest-stations"), rows);
  byId("nearest").hidden = rows.length === 0;
  picture.parentElement?.toggleAttribute("hidden", !showsGraph);
  if (!showsGraph) return;
  drawGraph(picture, vertices, true).nodes.forEach(({ group }, task) => {
    group.removeAttribute("data-task"); // or the board would take it for one of its own
    group.classList.toggle("in-conflict", involved.has(vertices[task].id));
  });
  const lit = picture.querySelector(".in-conflict")?.getBoundingClientRect();
  const frame = picture.getBoundingClientRect();
  if (lit) picture.parentElement?.scrollTo(lit.left - frame.left - 200, lit.top - frame.top - 100);
}
