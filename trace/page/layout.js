// Where the lanes go, from top to bottom.

const RULER_HEIGHT = 22;
const LABEL_HEIGHT = 33;
const HOLD_HEIGHT = 15;
const MAX_HOLD_ROWS = 4;
const MANY_LANES = 24;

for (const lane of run.lanes) lane.labelled = false;
for (const moment of stops) run.lanes[events.lane[moment]].labelled ||= events.label[moment] > 0;

// layOut returns a row for each lane to draw, and their total height. A program may go through
// thousands of threads; then only those that live between the moments first and last get a row.
function layOut(first, last, room) {
  const lives = ({ bars }) => bars.from[0] <= last && bars.to.at(-1) >= first;
  const lanes = run.lanes.filter((lane) => lane.cpu || run.lanes.length <= MANY_LANES || lives(lane));
  const above = (lane) => (lane.labelled ? LABEL_HEIGHT : 3);
  const below = (lane) => Math.min(lane.holds.length, MAX_HOLD_ROWS) * HOLD_HEIGHT + 3;
  const least = lanes.reduce((sum, lane) => sum + above(lane) + 18 + below(lane), RULER_HEIGHT + 8);
  const spare = clamp(Math.floor((room - least) / lanes.length), 0, 44);

  const rows = new Map();
  let top = RULER_HEIGHT;
  let inCPUs = false;
  for (const lane of lanes) {
    if (lane.cpu && !inCPUs) top += 8;
    inCPUs = lane.cpu;
    const extra = lane.cpu ? Math.min(spare, 12) : spare;
    const barHeight = 18 + Math.min(extra, lane.cpu ? 6 : 12);
    const height = above(lane) + 18 + extra + below(lane);
    const barTop = top + above(lane) + Math.floor((18 + extra - barHeight) / 2);
    rows.set(lane, { lane, top, height, barTop, barHeight, middle: barTop + barHeight / 2 });
    top += height;
  }
  return { rows, height: top };
}
