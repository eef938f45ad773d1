// The setups that an order of the tasks gives, as checker/setups.py finds them.

/**
 * @typedef {object} Setups  Their times are counted in steps.
 * @property {string} step  for one unit of the demand
 * @property {string[]} units  by model
 * @property {string[]} models  by task, in binary, with a bit for each model that has a time for it
 * @property {[number, number][]} changes  a column of labels, and the steps for a change in it
 * @property {[number, number] | null} turn  the same for the column of orientations
 * @property {{isOfLabels: boolean, names: string[], keys: number[], ways: Record<number, Record<number, number>>[]}[]} tables
 *
 * @typedef {{task: number, words: string, steps: number, models: string}} Setup  It is done before its task.
 */

/** Each of the earlier tasks, with the models on which it is the last one before this.
 * @param {bigint[]} models  by task @param {number} task @param {number} count @param {(back: number) => number} earlier */
function* nearest(models, task, count, earlier) {
  for (let [back, left] = [1, models[task]]; back <= count && left; back += 1) {
    const both = left & models[earlier(back)];
    if (both) yield { other: earlier(back), back, both };
    left ^= both;
  }
}

/** By station, its setups. @param {Setups} rules @param {string[][]} labels  by task @param {{front: number[], back: number[]}[]} stations */
export function setupsAt({ models: bits, changes, turn, tables }, labels, stations) {
  const models = bits.map((own) => BigInt(`0b${own}`));
  /** @type {Setup[][]} */
  const byTask = labels.map(() => []);
  const add = (/** @type {number} */ task, /** @type {string} */ words, /** @type {number} */ steps, /** @type {bigint} */ on) => {
    const same = byTask[task].find((own) => own.words === words && own.steps === steps);
    if (same) same.models = `${BigInt(same.models) | on}`;
    else if (steps) byTask[task].push({ task, words, steps, models: `${on}` });
  };
  if (turn) {
    const lying = labels.map((own) => own[turn[0]]);
    const way = [...stations.flatMap(({ front }) => front), ...[...stations].reverse().flatMap(({ back }) => back)].filter((task) => lying[task]);
    way.forEach((task, k) => {
      for (const { other, both } of nearest(models, task, k, (back) => way[k - back])) {
        if (lying[other] !== lying[task]) add(task, `Turn to ${lying[task]}`, turn[1], both);
      }
    });
  }
  return stations.map(({ front, back: onBack }) => {
    const loop = [...front, ...onBack];
    loop.forEach((task, k) => {
      for (const { other, back, both } of nearest(models, task, loop.length, (steps) => loop.at(k - steps) ?? task)) {
        for (const [column, steps] of changes) {
          if (labels[task][column] && labels[task][column] !== labels[other][column]) add(task, `Take the ${labels[task][column]}`, steps, both);
        }
        const isAnotherUnit = back > k || (k >= front.length && k - back < front.length);
        for (const { isOfLabels, names, keys, ways } of tables) {
          const words = isOfLabels ? `From ${names[keys[other]]} to ${names[keys[task]]}` : `Set up after ${names[keys[other]]}`;
          add(task, words, ways.at(isAnotherUnit ? -1 : 0)?.[keys[other]]?.[keys[task]] ?? 0, both);
        }
      }
    });
    return loop.flatMap((task) => byTask[task]);
  });
}
