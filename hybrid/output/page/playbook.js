// Draws the floor, and the cell on each page of a playbook.
import { floorOfBenches } from "./benches.js";
import { all } from "./dom.js";
import { workChart } from "./work_chart.js";

for (const node of all("[data-floor]")) node.append(...floorOfBenches(JSON.parse(node.dataset.floor ?? "")));
for (const node of all("[data-chart]")) {
  const { stops, loops } = JSON.parse(node.dataset.chart ?? "");
  node.append(...workChart(stops, loops));
}
