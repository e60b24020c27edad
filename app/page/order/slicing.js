// Parts of a request: some of its steps, or what is left of it.

import { at, indices, sum } from "../result/steps.js";

const PER_STEP = [
  "prices",
  "floor_prices",
  "volumes",
  "timestamps",
  "half_spread_bps",
  "volatility_bps",
  "min_per_step",
  "max_per_step",
  "min_done",
  "max_done",
];

/** The request on these steps alone. The price still moves in the steps left out between them. */
export function onSteps(request, steps) {
  const part = { ...request };
  for (const name of PER_STEP.filter((name) => Array.isArray(request[name]))) {
    part[name] = steps.map((step) => request[name][step]);
  }
  if (request.volatility_bps && steps.at(-1) - steps[0] >= steps.length) {
    part.volatility_bps = steps.map((step, index) => {
      const moves = indices((steps[index + 1] ?? step + 1) - step);
      return Math.sqrt(sum(moves.map((move) => at(request.volatility_bps, step + move) ** 2)));
    });
  }
  return part;
}

/** The same request at a stated lambda. */
export const atAversion = ({ urgency: _, ...request }, aversion) => ({
  ...request,
  risk_aversion: aversion,
});

/** What is left once `done` more shares have traded. Milestones before `steps` lapse. */
export function remainder(request, steps, done) {
  const rest = onSteps(request, steps);
  const lessDone = (limits) => limits?.map((limit) => limit && Math.max(0, limit - done));
  return {
    ...rest,
    quantity: rest.quantity - done,
    already_sold: rest.already_sold + done,
    min_done: lessDone(rest.min_done),
    max_done: lessDone(rest.max_done),
    options: { ...rest.options, start: undefined },
  };
}
