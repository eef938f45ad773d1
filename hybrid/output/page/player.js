// The controls of the running line: how it runs, play and pause, and the moment shown.
import { all, byId, shown } from "./dom.js";
import { modelColour, setStage } from "./stage.js";

/** @type {import("./playback.js").Clip[]} */
const clips = all("[data-clip]").map((node) => JSON.parse(node.textContent ?? ""));
const slider = /** @type {HTMLInputElement} */ (byId("moment"));
const speed = /** @type {HTMLSelectElement} */ (byId("speed"));
let clip = clips[0];
let now = 0;
/** @type {(now: number) => void} */
let drawMoment;
/** @type {number | null} */
let frame = null;

/** @param {number} moment */
function show(moment) {
  now = moment;
  slider.value = String(now);
  byId("clock").textContent = `${shown(now * clip.step, 3)} ${clip.unit}`;
  drawMoment(now);
}

/** @param {number} way */
function chooseWay(way) {
  clip = clips[way];
  for (const node of all("[data-way]")) node.setAttribute("aria-pressed", String(Number(node.dataset.way) === way));
  for (const node of all("[data-shares]")) node.hidden = Number(node.dataset.shares) !== way;
  slider.max = String(clip.length);
  drawMoment = setStage(byId("stage"), clip, byId("running").dataset.layout === "straight");
  show(0);
}

/** The speed is in rounds a second. At its end the clip begins again. @param {number} before */
function playFrom(before) {
  frame = requestAnimationFrame((time) => {
    const later = now + (Math.max(0, time - before) / 1000) * Number(speed.value) * clip.round;
    show(later > clip.length ? 0 : later);
    playFrom(time);
  });
}

byId("play").addEventListener("click", () => {
  if (frame === null) {
    playFrom(performance.now());
  } else {
    cancelAnimationFrame(frame);
    frame = null;
  }
  byId("play").textContent = frame === null ? "Play" : "Pause";
});
slider.addEventListener("input", () => show(Number(slider.value)));
for (const node of all("[data-way]")) node.addEventListener("click", () => chooseWay(Number(node.dataset.way)));
for (const node of all("[data-model-key]")) node.style.background = modelColour(Number(node.dataset.modelKey));
chooseWay(0);
