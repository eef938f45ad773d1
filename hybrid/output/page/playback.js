// Where each unit is at a moment of a clip, and what each operator is doing.

/**
 * Times are whole steps from the clip's start, by round. In round n, the place has unit `firstUnit + n`.
 * @typedef {{station: number, isBack: boolean, seats: number, firstUnit: number, walk: number,
 *   started: number[], finished: number[], left: number[]}} ClipPlace
 * `step` is in the line's unit, `round` is about the steps of one round, and `models` are by unit.
 * @typedef {{step: number, unit: string, length: number, round: number, inStep: boolean, buffer: number,
 *   stations: number, models: number[], places: ClipPlace[]}} Clip
 * A unit is in a seat of its place, or queues before it. `done` is the part of its work there that is finished.
 * @typedef {{unit: number, place: number, seat: number, queues: number, done: number, waits: boolean}} UnitState
 * @typedef {{station: number, seat: number, place: number, doing: string}} OperatorState
 */

/** The first round whose time is still to come. @param {number[]} times @param {number} now */
function firstAfter(times, now) {
  const round = times.findIndex((time) => time > now);
  return round < 0 ? times.length : round;
}

/** @param {Clip} clip @param {number} now @returns {UnitState[]} */
export function unitsAt(clip, now) {
  const heads = clip.places.map((place) => place.firstUnit + firstAfter(place.left, now));
  return clip.places.flatMap((place, k) => {
    const count = k ? heads[k - 1] - heads[k] : place.seats;
    return Array.from({ length: Math.max(0, count) }, (_, rank) => {
      const unit = heads[k] + rank;
      const round = unit - place.firstUnit;
      const [start, end] = [place.started[round] ?? Infinity, place.finished[round] ?? Infinity];
      const done = now < start ? 0 : now >= end ? 1 : (now - start) / (end - start);
      const queues = Math.max(0, rank - place.seats + 1);
      return { unit, place: k, seat: round % place.seats, queues, done, waits: now < start || now >= end };
    });
  });
}

/** @param {Clip} clip @param {number} now @returns {OperatorState[]} */
export function operatorsAt(clip, now) {
  /** @type {Map<number, number[]>} */
  const placesOf = new Map();
  clip.places.forEach((place, k) => placesOf.set(place.station, [...(placesOf.get(place.station) ?? []), k]));
  return [...placesOf].flatMap(([station, places]) =>
    Array.from({ length: clip.places[places[0]].seats }, (_, seat) => ({ station, seat, ...activity(clip, places, seat, now) })),
  );
}

/** Follows one operator's loop up to the moment. @param {Clip} clip @param {number[]} places @param {number} seat @param {number} now */
function activity(clip, places, seat, now) {
  const { seats, left } = clip.places[places[0]];
  let free = -Infinity;
  for (let round = seat; round < left.length; round += seats) {
    for (const k of places) {
      const place = clip.places[k];
      if (now < place.finished[round]) {
        const sets = clip.inStep ? place.started[round] - place.walk : free;
        if (now >= place.started[round]) return { place: k, doing: "working" };
        if (now >= sets && now < sets + place.walk) return { place: k, doing: "walking" };
        return { place: k, doing: clip.inStep || now < place.left[round - seats] ? "blocked" : "starved" };
      }
      free = place.finished[round];
    }
  }
  return { place: places[0], doing: "starved" };
}
