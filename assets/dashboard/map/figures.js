// The figures that move as she paints. results/plans/table.py has the same for a saved plan.

/** @import { Loads } from "./types.js" */
/** @typedef {{share: number, minutes: number}} Figures */

/**
 * Each district's workload as a share of the mean and its mean drive to an incident, and the mean
 * drive of all.
 * @param {number[]} owners
 * @param {number} count
 * @param {Loads} loads
 */
export function figuresOf(owners, count, { work, incidents, drives }) {
  const sums = Array.from({ length: count }, () => ({ work: 0, incidents: 0, drive: 0 }));
  owners.forEach((owner, cell) => {
    sums[owner].work += work[cell];
    sums[owner].incidents += incidents[cell];
    sums[owner].drive += (incidents[cell] * drives[owner]?.[cell]) / 100;
  });
  /** @param {"work" | "incidents" | "drive"} name */
  const total = (name) => sums.reduce((all, sum) => all + sum[name], 0);
  const mean = total("work") / count;
  const districts = sums.map((sum) => ({
    share: mean ? sum.work / mean : 1,
    minutes: sum.drive / sum.incidents,
  }));
  return { districts, minutes: total("drive") / total("incidents") };
}

/** @param {number} share */
export function percent(share) {
  return Math.round(100 * share);
}

/**
 * @param {number} minutes Not a number where there is no incident.
 * @param {number} decimals
 */
export function inMinutes(minutes, decimals) {
  return Number.isFinite(minutes) ? `${minutes.toFixed(decimals)} min` : "–";
}
