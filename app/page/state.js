// All that the page knows. Views watch it, and change it only through `update`.

export const state = {
  source: null, // {id, name} with a file's `bytes`, or with a job's `request` and `timezone`
  values: {}, // the form's texts, by name
  market: null, // the service's reading of the source: see order/market.js
  submitting: false,
  shown: null, // the open job: {id, job, request, draft}, or {id, error}
  others: [], // the jobs laid over it: {id, name, request, result}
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

/** A draft is the form as it stood for a job: {source, values, origin}. */
export function isOutOfDate({ shown, source, values }) {
  const draft = shown?.draft;
  if (!draft) return false;
  const names = Object.keys({ ...values, ...draft.values });
  return (
    draft.source.id !== source?.id || names.some((name) => values[name] !== draft.values[name])
  );
}
