-- What a solver process can do to a job. Only the holder of a job's lease may change it.

local PRESENCE_SECONDS = 5

local function load_held(id, solver)
  local job = load(id)
  return job and job.holder == solver and job
end

function commands.announce(solver, ...)
  for _, lane in ipairs({ ... }) do
    call('ZADD', key('solvers', lane), now + PRESENCE_SECONDS, solver)
  end
end

function commands.claim(id, solver)
  local job = load(id)
  if not job then
    return false
  elseif is_newer(job) then
    return tonumber(job.format) -- the reconciler sends its message again, until a newer worker comes
  elseif job.status == 'queued' then
    dequeue(job)
    call('HSET', job.key, 'status', 'running', 'holder', solver, 'started_at', now)
    if call('HINCRBY', job.key, 'attempts', 1) == 1 then
      observe('wait', job.lane, now - job.created_at)
    end
  elseif job.status ~= 'running' or job.holder ~= solver then
    return false
  end
  call('ZADD', key('leases'), now + LEASE_SECONDS, id)
  return call('HGET', job.key, 'request')
end

-- Answers whether to go on solving.
function commands.renew(id, solver, progress)
  local job = load_held(id, solver)
  if not job or job.status ~= 'running' then
    return false
  end
  call('ZADD', key('leases'), now + LEASE_SECONDS, id)
  call('HSET', job.key, 'progress', progress)
  return not job.cancel
end

-- `...` is the outcome's fields and their values. Answers the job's new status.
function commands.settle(id, solver, status, dropped_proofs, ...)
  local job = load_held(id, solver)
  if not job then
    return false
  elseif job.status ~= 'running' then
    return job.status
  elseif status == 'cancelled' and not job.cancel then
    return requeue(job) -- the solver is shutting down, and the caller still wants the job
  end
  observe('solve', job.lane, now - job.started_at)
  if dropped_proofs ~= '0' then
    call('HINCRBY', key('counts'), 'dropped_proofs', dropped_proofs)
  end
  return finish(job, status, ...)
end
