// Draws a moment of a running line: the front leg from left to right, and below it the back leg from right to left.
import { svg } from "./dom.js";
import { operatorsAt, unitsAt } from "./playback.js";

/** @typedef {import("./playback.js").Clip} Clip */

// Okabe and Ito's colours, without the two that the operators' waiting has.
const MODEL_COLOURS = ["#0072b2", "#009e73", "#cc79a7", "#1b232c", "#56b4e9", "#8c6d31"];
const SIZE = { margin: 44, seat: 32, queued: 13, front: 44, back: 176, radius: 12, shownInQueue: 3 };

/** @param {number} model */
export function modelColour(model) {
  return MODEL_COLOURS[model] ?? `hsl(${(model * 137) % 360} 55% 42%)`;
}

/** Draws what stands still, and returns a function that draws a moment. @param {Element} stage @param {Clip} clip @param {boolean} straight */
export function setStage(stage, clip, straight) {
  const mostSeats = Math.max(...clip.places.map((place) => place.seats));
  const queue = SIZE.queued * Math.min(clip.buffer, SIZE.shownInQueue) + (clip.buffer > SIZE.shownInQueue ? 22 : 0);
  const fitting = ((stage.parentElement?.clientWidth ?? 0) - 2 * SIZE.margin) / clip.stations;
  const column = Math.max(mostSeats * Math.max(SIZE.seat, mostSeats > 1 ? 46 : 0) + queue + 26, Math.min(fitting, 170));
  const pitch = mostSeats > 1 ? 46 : SIZE.seat;
  const width = 2 * SIZE.margin + column * clip.stations;
  const middle = (SIZE.front + SIZE.back) / 2;
  /** @param {number} station */
  const centre = (station) => SIZE.margin + column * (station + 0.5);
  /** @param {number} k @param {number} seat */
  const seatAt = (k, seat) => {
    const { station, seats, isBack } = clip.places[k];
    return { x: centre(station) + pitch * (seat - (seats - 1) / 2), y: isBack ? SIZE.back : SIZE.front };
  };
  const turn = width - SIZE.margin - 30;
  const track = straight ? `M8 ${SIZE.front}H${width - 8}` : `M8 ${SIZE.front}H${turn}a66 66 0 0 1 0 ${SIZE.back - SIZE.front}H8`;
  const seats = clip.places.flatMap((place, k) =>
    Array.from({ length: place.seats }, (_, seat) => svg("rect", { class: "seat", x: seatAt(k, seat).x - 16, y: seatAt(k, seat).y - 16, width: 32, height: 32, rx: 6 })),
  );
  const numbers = Array.from({ length: clip.stations }, (_, k) => svg("text", { class: "number", x: centre(k), y: 18 }, [`${k + 1}`]));
  const ends = [svg("text", { x: 8, y: SIZE.front - 14 }, ["in →"]), svg("text", straight ? { x: width - 40, y: SIZE.front - 14 } : { x: 8, y: SIZE.back - 14 }, [straight ? "→ out" : "← out"])];
  const moving = svg("g");
  stage.setAttribute("width", String(width));
  stage.setAttribute("height", String(straight ? middle + 30 : SIZE.back + 26));
  stage.replaceChildren(svg("path", { class: "flow", d: track }), ...seats, ...numbers, ...ends, moving);

  /** @type {Map<string, Element>} */
  let drawn = new Map();
  /** @param {number} now */
  return (now) => {
    /** @type {Map<string, Element>} */
    const next = new Map();
    /** A node is kept from moment to moment, so that it glides. @param {string} key @param {number} x @param {number} y @param {string} kind @param {Element[]} parts */
    const put = (key, x, y, kind, parts) => {
      const node = drawn.get(key) ?? moving.appendChild(svg("g", { "data-key": key }));
      node.setAttribute("class", kind);
      node.setAttribute("style", `transform: translate(${x}px, ${y}px)`);
      node.replaceChildren(...parts);
      next.set(key, node);
    };
    const units = unitsAt(clip, now);
    units.forEach((state, rank) => {
      const { isBack, seats: count } = clip.places[state.place];
      const colour = modelColour(clip.models[state.unit] ?? 0);
      if (!state.queues) {
        const { x, y } = seatAt(state.place, state.seat);
        const ring = svg("circle", { class: "ring", r: SIZE.radius, stroke: colour, pathLength: 1, "stroke-dasharray": `${state.done} 1` });
        put(`unit ${state.unit}`, x, y, state.waits ? "unit waits" : "unit", [svg("circle", { r: SIZE.radius - 4, fill: colour }), ring]);
        return;
      }
      const edge = seatAt(state.place, isBack ? count - 1 : 0);
      const x = edge.x + (isBack ? 1 : -1) * (12 + SIZE.queued * Math.min(state.queues, SIZE.shownInQueue + 1.4));
      if (state.queues <= SIZE.shownInQueue) put(`unit ${state.unit}`, x, edge.y, "unit queues", [svg("circle", { r: 6, fill: colour })]);
      else if (units[rank + 1]?.place !== state.place) put(`more ${state.place}`, x, edge.y, "more", [svg("text", { y: 4 }, [`+${state.queues - SIZE.shownInQueue}`])]);
    });
    for (const { station, seat, place, doing } of operatorsAt(clip, now)) {
      const at = seatAt(place, seat);
      const y = doing === "working" ? at.y + (clip.places[place].isBack ? -36 : 36) : middle - (straight ? 16 : 0);
      const word = doing === "working" ? [] : [svg("text", { y: 23 }, [doing])];
      put(`operator ${station} ${seat}`, at.x, y, `figure ${doing}`, [svg("circle", { cy: -7, r: 5 }), svg("path", { d: "M-9 10a9 10 0 0 1 18 0z" }), ...word]);
    }
    for (const [key, node] of drawn) if (!next.has(key)) node.remove();
    drawn = next;
  };
}
