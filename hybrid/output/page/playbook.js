// Draws the cell on each page of a playbook.
import { all } from "./dom.js";
import { workChart } from "./work_chart.js";

for (const node of all("[data-chart]")) {
  const { stops, loops } = JSON.parse(node.dataset.chart ?? "");
  node.append(...workChart(stops, loops));
}
