-- The keys, each under "blocksale:".
--
--   job:ID              hash    the record
--   jobs:LIST           zset    ids by microsecond of creation; LIST is OWNER or OWNER:baskets
--   idempotency:DIGEST  string  the id that an owner's Idempotency-Key stands for
--   queued:LANE         zset    queued ids, by turn
--   queued:LANE:OWNER   zset    those of one owner
--   messages:LANE       list    Celery's queue, taken from the right
--   leases              zset    running ids, by the end of their lease
--   expiries            zset    "LIST:ID" of ended jobs, by time of expiry
--   solvers:LANE        zset    solver processes, by the time until which they count as alive
--   counts              hash    counters and histograms
--   reconciler          hash    when it last ran, and since when without a break

local commands = {}
local call = redis.call
local LANES = { 'quick', 'long' }

local clock = call('TIME')
local now = clock[1] + clock[2] / 1e6

local function key(...)
  return 'blocksale:' .. table.concat({ ... }, ':')
end

-- The list that a job is on, by its id or the prefix of that.
local function list_of(owner, id)
  return id:sub(1, #BASKET_PREFIX) == BASKET_PREFIX and owner .. ':baskets' or owner
end

local SMALL_FIELDS = {
  'format', 'owner', 'status', 'lane', 'message', 'holder', 'cancel', 'created_at', 'started_at',
  'attempts', 'retention', 'idempotency', 'fingerprint',
}

local function load(id)
  local job = { id = id, key = key('job', id) }
  for index, value in ipairs(call('HMGET', job.key, unpack(SMALL_FIELDS))) do
    job[SMALL_FIELDS[index]] = value
  end
  return job.status and job
end

local function is_newer(job)
  return tonumber(job.format) > FORMAT
end

-- The job, or nil and why its owner cannot have it.
local function load_own(id, owner)
  local job = load(id)
  if not job or job.owner ~= owner then
    return nil, { 'unknown' }
  elseif is_newer(job) then
    return nil, { 'newer' }
  end
  return job
end

-- A section of INFO; empty if this Redis user may not ask.
local function info(section)
  local text = redis.pcall('INFO', section)
  return type(text) == 'string' and text or ''
end
