export interface Share {
  /** Attempts that are running. */
  judging: number;
  /** Those, and those whose judgement is being stored. */
  underWay: number;
}

/**
 * How many more turns each lane may start. Each free turn goes to the lane that has the fewest, and a lane with nothing
 * under way may always start one, so that many stuck lanes cannot shut it out.
 */
export function allot<Lane extends Share>(lanes: Lane[], free: number, mostEach: number): Map<Lane, number> {
  const allotted = new Map(lanes.filter(({ underWay }) => underWay === 0).map((lane) => [lane, 1]));
  const levelOf = (lane: Lane) => lane.judging + (allotted.get(lane) ?? 0);
  let left = free - allotted.size;
  while (left > 0) {
    const least = lanes.reduce((level, lane) => Math.min(level, levelOf(lane)), mostEach);
    if (least === mostEach) break;
    const lowest = lanes.filter((lane) => levelOf(lane) === least).slice(0, left);
    for (const lane of lowest) allotted.set(lane, (allotted.get(lane) ?? 0) + 1);
    left -= lowest.length;
  }
  return allotted;
}
