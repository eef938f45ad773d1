// Dragging with a mouse, a pen or a finger.
import { all, around, html } from "./dom.js";
import { data } from "./plan.js";

const START_PIXELS = 5;
const EDGE_PIXELS = 70;
const TARGETS = { task: "[data-place], [data-station]", person: "[data-person], [data-post], [data-place], [data-station], [data-bench]" };

/** @param {(button: HTMLElement) => string} onLift  returns the label that follows the pointer
 * @param {(button: HTMLElement, target: HTMLElement) => void} onDrop */
export function enableDragging(onLift, onDrop) {
  /** @type {{button: HTMLElement, x: number, y: number, ghost: HTMLElement | null} | null} */
  let drag = null;
  const under = () => {
    if (!drag) return null;
    const targets = drag.button.dataset.task ? TARGETS.task + (data.setups ? ", .task" : "") : TARGETS.person;
    const target = around(document.elementFromPoint(drag.x, drag.y), targets);
    if (target?.dataset.task) {
      const { x, y, width, height } = target.getBoundingClientRect();
      target.classList.toggle("after", around(target, ".stack") ? drag.y < y + height / 2 : drag.x > x + width / 2);
    }
    return target;
  };
  const hover = (/** @type {HTMLElement | null} */ target) => {
    for (const node of all(".hovered")) node.classList.remove("hovered");
    target?.classList.add("hovered");
  };
  const scrollAtEdge = () => {
    if (!drag?.ghost) return;
    scrollBy(0, (Math.max(0, drag.y - innerHeight + EDGE_PIXELS) - Math.max(0, EDGE_PIXELS - drag.y)) / 3);
    hover(under());
    requestAnimationFrame(scrollAtEdge);
  };
  const end = () => {
    drag?.ghost?.remove();
    drag = null;
    hover(null);
  };

  addEventListener("pointerdown", (event) => {
    const button = around(event.target, ".task, .person");
    if (button && event.button === 0) drag = { button, x: event.clientX, y: event.clientY, ghost: null };
  });
  addEventListener("pointermove", (event) => {
    if (!drag || (!drag.ghost && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < START_PIXELS)) return;
    if (!drag.ghost) {
      drag.ghost = document.body.appendChild(html("div", { id: "ghost" }, [onLift(drag.button)]));
      requestAnimationFrame(scrollAtEdge);
    }
    Object.assign(drag, { x: event.clientX, y: event.clientY });
    Object.assign(drag.ghost.style, { left: `${drag.x + 12}px`, top: `${drag.y + 8}px` });
  });
  addEventListener("pointerup", () => {
    const [dropped, target] = [drag, under()];
    end();
    if (dropped?.ghost && target) onDrop(dropped.button, target);
  });
  addEventListener("pointercancel", end);
  addEventListener("keydown", (event) => event.key === "Escape" && end());
}
