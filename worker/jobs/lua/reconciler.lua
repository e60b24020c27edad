-- Mending what a crash leaves behind. Both commands answer {id, new status} for each job taken back.

local MAX_DEATHS = 3
local BREAK_SECONDS, GRACE_SECONDS = 3, 5
local CLAIM_SECONDS = 1
local BATCH = 100

local function take_back(job)
  if job.cancel then
    return { job.id, finish(job, 'cancelled') }
  elseif call('HINCRBY', job.key, 'deaths', 1) < MAX_DEATHS then
    return { job.id, requeue(job) }
  end
  return { job.id, finish(job, 'failed', 'error', MAX_DEATHS .. ' workers died while solving this'
    .. ' job, so it is not tried again. They may have run out of memory: send a smaller request,'
    .. ' or have the operator lower BLOCKSALE_SOLVER_MEMORY_MB.') }
end

-- While Redis is away nobody can renew a lease, so its holder gets time to do so afterwards.
local function leases_can_be_trusted()
  local last_run, steady_since = unpack(call('HMGET', key('reconciler'), 'last_run', 'steady_since'))
  if not last_run or math.abs(now - last_run) > BREAK_SECONDS then
    steady_since = now
  end
  call('HSET', key('reconciler'), 'last_run', now, 'steady_since', steady_since)
  return now - steady_since >= GRACE_SECONDS
end

-- A solver that dies between taking a message and claiming its job loses the message. Messages are
-- taken in order, so such a job is among the oldest. A spare message is harmless: one claim wins.
local function resend_lost_messages(lane)
  local messages = key('messages', lane)
  local oldest = call('ZRANGEBYSCORE', key('queued', lane), 0, now - CLAIM_SECONDS, 'LIMIT', 0, BATCH)
  for _, id in ipairs(oldest) do
    local message = call('HGET', key('job', id), 'message')
    if not message then
      call('ZREM', key('queued', lane), id)
    elseif not call('LPOS', messages, message, 'RANK', -1) then
      call('RPUSH', messages, message)
    end
  end
end

local function unlist_expired_jobs()
  for _, entry in ipairs(call('ZRANGEBYSCORE', key('expiries'), 0, now, 'LIMIT', 0, 10 * BATCH)) do
    local owner, id = entry:match('(.*):(.*)')
    call('ZREM', key('jobs', owner), id)
    call('ZREM', key('expiries'), entry)
  end
end

function commands.reconcile()
  local taken_back = {}
  if leases_can_be_trusted() then
    for _, id in ipairs(call('ZRANGEBYSCORE', key('leases'), 0, now, 'LIMIT', 0, BATCH)) do
      call('ZREM', key('leases'), id)
      local job = load(id)
      if job then
        table.insert(taken_back, take_back(job))
      end
    end
  end
  for _, lane in ipairs(LANES) do
    resend_lost_messages(lane)
    call('ZREMRANGEBYSCORE', key('solvers', lane), 0, now)
  end
  unlist_expired_jobs()
  return taken_back
end

-- The solver is known to be dead, so its job need not wait for the lease to lapse.
function commands.bury(solver)
  local taken_back = {}
  for _, id in ipairs(call('ZRANGE', key('leases'), 0, -1)) do
    local job = load_held(id, solver)
    if job then
      table.insert(taken_back, take_back(job))
    end
  end
  for _, lane in ipairs(LANES) do
    call('ZREM', key('solvers', lane), solver)
  end
  return taken_back
end
