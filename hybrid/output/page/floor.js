// The line from above: in at the top left, down the front, round the bend and up the back.
import { crewControls } from "./crews.js";
import { byId, html } from "./dom.js";
import { bend, data, labelOf, loadOf, taskButton, withUnit } from "./plan.js";

/** @param {number} place @param {number[]} here @param {string} kind */
function placeCell(place, here, kind) {
  const buttons = here.map((task) => taskButton(task, place > bend ? "back" : "front", labelOf(task)));
  return html("div", { class: `place ${kind}`, "data-place": place }, buttons);
}

/** @param {import("./plan.js").Station[]} stations */
export function drawFloor(stations) {
  const rows = stations.map((station, k) => {
    const crosses = station.front.length > 0 && station.back.length > 0;
    const operator = html("div", { class: crosses ? "operator crosses" : "operator", title: crosses ? "Works on both legs" : "", "data-post": k }, [
      html("b", {}, [`${k + 1}`]),
      html("div", {}, [withUnit(loadOf(station), 5), ...crewControls(station, k)]),
    ]);
    if (k === bend && !data.straight) return html("div", { class: "station last" }, [operator, placeCell(k, station.front, "bend")]);
    const back = data.straight ? [] : [placeCell(2 * bend - k, station.back, "returning")];
    return html("div", { class: "station" }, [placeCell(k, station.front, ""), operator, ...back]);
  });
  const ends = data.straight ? ["↓ In", ""] : ["↓ In: front leg", "··· crosses ···", "Back leg: out ↑"];
  const heading = html("div", { class: "station ends" }, ends.map((text) => html("div", {}, [text])));
  byId("floor").replaceChildren(heading, ...rows);
}
