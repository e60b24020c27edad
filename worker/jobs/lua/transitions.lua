-- The keys, each under "blocksale:", and the changes of status that the commands share.
--
--   job:ID              hash    the record
--   jobs:OWNER          zset    an owner's ids, by microsecond of creation
--   idempotency:DIGEST  string  the id that an owner's Idempotency-Key stands for
--   queued:LANE         zset    queued ids, by time of creation
--   messages:LANE       list    Celery's queue, taken from the right
--   leases              zset    running ids, by the end of their lease
--   expiries            zset    "OWNER:ID" of ended jobs, by time of expiry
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

local function observe(histogram, lane, seconds)
  local bucket = '+Inf'
  for _, bound in ipairs(BUCKET_SECONDS) do
    if seconds <= bound then
      bucket = bound
      break
    end
  end
  local prefix = histogram .. ':' .. lane .. ':'
  call('HINCRBY', key('counts'), prefix .. bucket, 1)
  call('HINCRBYFLOAT', key('counts'), prefix .. 'sum', math.max(seconds, 0))
end

-- Take a job out of the queue, or off its lease.
local function withdraw(job)
  if call('ZREM', key('queued', job.lane), job.id) == 1 then
    call('LREM', key('messages', job.lane), 0, job.message)
  end
  call('ZREM', key('leases'), job.id)
end

local function finish(job, status, ...)
  withdraw(job)
  call('HSET', job.key, 'status', status, 'finished_at', now, ...)
  call('EXPIRE', job.key, job.retention)
  if job.idempotency then
    call('EXPIRE', key('idempotency', job.idempotency), job.retention)
  end
  call('ZADD', key('expiries'), now + job.retention, job.owner .. ':' .. job.id)
  call('HINCRBY', key('counts'), 'ended:' .. status, 1)
  call('PUBLISH', ENDED_CHANNEL, job.id)
  return status
end

-- The job has had its wait, so it goes to the front.
local function requeue(job)
  withdraw(job)
  call('HSET', job.key, 'status', 'queued')
  call('HDEL', job.key, 'holder', 'started_at', 'progress')
  call('ZADD', key('queued', job.lane), job.created_at, job.id)
  call('RPUSH', key('messages', job.lane), job.message)
  call('HINCRBY', key('counts'), 'requeued', 1)
  return 'queued'
end
