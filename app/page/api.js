// The service's public API.

/** A list of {field, message}, from the service or from the form. */
export class Refusal extends Error {
  constructor(errors, status = 422) {
    super(errors[0].message);
    this.errors = errors;
    this.status = status;
  }

  static of(field, message, status) {
    return new Refusal([{ field, message }], status);
  }
}

const UNAVAILABLE = 503;

export const apiKey = () => document.getElementById("key").value.trim();

export async function call(method, path, body) {
  const headers = apiKey() ? { Authorization: `Bearer ${apiKey()}` } : {};
  if (!/^[ -~]*$/.test(apiKey())) throw Refusal.of("key", "A key has only ASCII characters.");
  const reply = await fetch(path, { method, headers, body }).catch(() => {
    throw Refusal.of("", "The service does not answer. Is it running?", UNAVAILABLE);
  });
  if (reply.ok) return reply;
  if (reply.status === 401) {
    const message = apiKey() ? "The service does not know this key." : "This service needs a key.";
    throw Refusal.of("key", message);
  }
  const problem = await reply.json().catch(() => ({}));
  if (problem.errors?.length) throw new Refusal(problem.errors, reply.status);
  throw Refusal.of("", problem.detail ?? `The service answered ${reply.status}.`, reply.status);
}

export const callJson = async (...request) => (await call(...request)).json();

/** Follow a job to its end. An accepted job outlives a restart, so an outage is sat out. */
export async function follow(job, { onChange, onOutage, shouldCancel }) {
  const path = `/v1/jobs/${job.id}`;
  while (!job.finished_at) {
    try {
      job = await (shouldCancel()
        ? callJson("POST", `${path}/cancel`)
        : callJson("GET", `${path}?wait=0.3`));
      onChange(job);
    } catch (error) {
      if (error instanceof Refusal && error.status < 500) throw error;
      onOutage();
      await new Promise((resume) => setTimeout(resume, 1000));
    }
  }
  return job;
}

/** The body comes on standard input: it may be too long for an argument, and needs no quoting. */
export function curlCommand(request) {
  const key = apiKey() ? ' -H "Authorization: Bearer $BLOCKSALE_API_KEY"' : "";
  const url = `${location.origin}/v1/jobs?wait=60`;
  return `curl '${url}'${key} --data-binary @- <<'END'\n${JSON.stringify(request)}\nEND\n`;
}
