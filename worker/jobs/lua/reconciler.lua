-- Mending what a crash leaves behind. Each command answers {id, new status} for each job taken back.

local MAX_DEATHS = 3
local BREAK_SECONDS, GRACE_SECONDS = 3, 5
local CLAIM_SECONDS = 1
local BATCH = 100

local function take_back(job, blameless)
  if job.cancel then
    return { job.id, finish(job, 'cancelled') }
  elseif blameless or call('HINCRBY', job.key, 'deaths', 1) < MAX_DEATHS then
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
-- taken in order, so such a job is among the first. A spare message is harmless: one claim wins.
local function resend_lost_messages(lane)
  local messages = key('messages', lane)
  for _, id in ipairs(call('ZRANGE', key('queued', lane), 0, BATCH - 1)) do
    local message, created_at = unpack(call('HMGET', key('job', id), 'message', 'created_at'))
    if not message then
      call('ZREM', key('queued', lane), id)
    elseif now - created_at >= CLAIM_SECONDS and not call('LPOS', messages, message, 'RANK', -1) then
      call('RPUSH', messages, message)
    end
  end
end

local function unlist_expired_jobs()
  for _, entry in ipairs(call('ZRANGEBYSCORE', key('expiries'), 0, now, 'LIMIT', 0, 10 * BATCH)) do
    local list, id = entry:match('(.*):(.*)')
    call('ZREM', key('jobs', list), id)
    call('ZREM', key('expiries'), entry)
  end
end

function commands.reconcile()
  local taken_back = {}
  if leases_can_be_trusted() then
    for _, id in ipairs(call('ZRANGEBYSCORE', key('leases'), 0, now, 'LIMIT', 0, BATCH)) do
      local job = load(id)
      if not job then
        call('ZREM', key('leases'), id)
      elseif not is_newer(job) then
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

-- The solver is known to be gone, so its job need not wait for the lease to lapse. If it was told
-- to stop, its job is not to blame. The name "*" stands for every solver.
function commands.bury(solver, stopped)
  local taken_back = {}
  for _, id in ipairs(call('ZRANGE', key('leases'), 0, -1)) do
    local job = load(id)
    if job and not is_newer(job) and (solver == '*' or job.holder == solver) then
      table.insert(taken_back, take_back(job, stopped == '1'))
    end
  end
  for _, lane in ipairs(LANES) do
    call('ZREM', key('solvers', lane), solver)
  end
  return taken_back
end
