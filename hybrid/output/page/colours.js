// The tasks' colours by a column of labels, in place of those by leg.
import { all, byId, html } from "./dom.js";
import { data, tasks } from "./plan.js";

// Paul Tol's light scheme, which colour-blind readers tell apart. Further labels get hues a golden angle apart.
const LABEL_COLOURS = ["#77aadd", "#ee8866", "#eedd88", "#ffaabb", "#99ddff", "#44bb99", "#bbcc33", "#aaaa00"];
const GOLDEN_ANGLE = 137.5;
const WITHOUT_A_LABEL = "#dddddd";
const MOST_KEYS = 24;

const columnList = /** @type {HTMLSelectElement} */ (byId("colour-by"));

/** Offer the line's columns. The one that was chosen stays so, if the line still has it. */
export function offerColours() {
  const chosenName = columnList.selectedIndex > 0 ? columnList.selectedOptions[0].text : null;
  const options = data.columns.map(({ name }, k) => new Option(name, `${k}`, false, name === chosenName));
  columnList.replaceChildren(new Option("leg", ""), ...options);
  byId("colouring").hidden = !options.length;
}

export function colourTasks() {
  const column = columnList.value ? Number(columnList.value) : null;
  const labels = column === null ? [] : [...new Set(tasks.map((task) => task.labels[column]))].filter(Boolean);
  const colours = new Map(labels.map((label, k) => [label, LABEL_COLOURS[k] ?? `hsl(${(k * GOLDEN_ANGLE + 260) % 360} 55% 76%)`]));
  for (const node of all(":is(#chart, #floor) .task")) {
    const colour = column === null ? "" : (colours.get(tasks[Number(node.dataset.task)].labels[column]) ?? WITHOUT_A_LABEL);
    if (colour || node.style.getPropertyValue("--label")) node.style.setProperty("--label", colour);
  }
  const keys = [...colours].slice(0, MOST_KEYS).map(([label, colour]) => html("span", {}, [html("i", { style: `background: ${colour}` }), ` ${label}`]));
  byId("colour-key").replaceChildren(...keys, labels.length > MOST_KEYS ? `and ${labels.length - MOST_KEYS} more` : "");
  document.body.classList.toggle("by-label", column !== null);
}

columnList.addEventListener("change", colourTasks);
