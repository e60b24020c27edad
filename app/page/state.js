// All that the page knows. Views watch it, and change it only through `update`.

export const state = {
  source: null, // {id, name} with a file's `bytes` and a list's `histories`, or a job's `request`
  values: {}, // the form's texts, by name
  market: null, // the service's reading of the source: see order/market.js
  submitting: false,
  shown: null, // the open job: {id, job, request, line, draft}, or {id, error}
  others: [], // the jobs laid over it: {id, name, request, result, line}
  review: null, // of the open job's fills
  calibration: null,
  freshBars: null, // a file that was loaded while the form held the rest of an order
  recent: [],
  outage: "", // why the service cannot answer now
  needsKey: false,
};

const watchers = [];

/** Call `view` now, and whenever one of these parts changes. */
export function watch(parts, view) {
  watchers.push({ parts, view });
  view(state);
}

export function update(changes) {
  const changed = Object.keys(changes).filter((part) => changes[part] !== state[part]);
  Object.assign(state, changes);
  for (const { parts, view } of watchers) {
    if (parts.some((part) => changed.includes(part))) view(state);
  }
}

/** A draft is the form as it stood for a job: {source, values}. */
export function isOutOfDate({ shown, source, values }) {
  const draft = shown?.draft;
  if (!draft) return false;
  const names = Object.keys({ ...values, ...draft.values });
  return (
    draft.source.id !== source?.id || names.some((name) => values[name] !== draft.values[name])
  );
}
