-- What a caller can do to a job. Each command answers {outcome, value}.

local function has_room(max_bytes)
  local memory = info('memory')
  local server_limit = tonumber(memory:match('\nmaxmemory:(%d+)')) or 0
  if server_limit > 0 then
    max_bytes = math.min(max_bytes, 0.8 * server_limit)
  end
  return (tonumber(memory:match('used_memory:(%d+)')) or 0) < max_bytes
end

-- In a `shared` queue an owner holds no more places than are left, so some are left for others.
local function queue_refusal(lane, owner, max_queued, shared)
  local free = max_queued - call('ZCARD', key('queued', lane))
  local own = count_queued(lane, owner)
  if shared and own > 0 and own >= free then
    return 'share_full'
  end
  return free <= 0 and 'queue_full'
end

-- `...` is the record's other fields and their values.
function commands.submit(id, owner, lane, message, idempotency, fingerprint, max_queued, shared,
                         max_bytes, ...)
  local earlier = load(idempotency ~= '' and call('GET', key('idempotency', idempotency)) or id)
  if earlier then
    return { earlier.fingerprint == fingerprint and 'repeated' or 'key_taken', earlier.id }
  end
  local refusal = queue_refusal(lane, owner, tonumber(max_queued), shared == '1')
    or not has_room(tonumber(max_bytes)) and 'store_full'
  if refusal then
    return { refusal }
  end

  call('HSET', key('job', id), 'format', FORMAT, 'id', id, 'owner', owner, 'status', 'queued',
    'lane', lane, 'message', message, 'fingerprint', fingerprint, 'created_at', now, 'attempts', 0,
    ...)
  if idempotency ~= '' then
    call('HSET', key('job', id), 'idempotency', idempotency)
    call('SET', key('idempotency', idempotency), id)
  end
  -- No two of an owner's jobs share a place, so that a page can end at any of them.
  local list = key('jobs', list_of(owner, id))
  call('ZADD', list, math.max(clock[1] * 1e6 + clock[2], (score_at(list, -1) or 0) + 1), id)
  enqueue({ id = id, owner = owner, lane = lane, message = message })
  return { 'ok', call('HGET', key('job', id), 'created_at') }
end

function commands.cancel(id, owner)
  local job, refusal = load_own(id, owner)
  if job and job.status == 'queued' then
    finish(job, 'cancelled')
  elseif job and job.status == 'running' then
    call('HSET', job.key, 'cancel', 1) -- its solver sees this at the next renewal
  end
  return refusal or { 'ok' }
end

function commands.delete(id, owner)
  local job, refusal = load_own(id, owner)
  if not job then
    return refusal
  elseif job.status == 'queued' or job.status == 'running' then
    finish(job, 'cancelled')
  end
  call('DEL', job.key)
  call('ZREM', key('jobs', list_of(owner, id)), id)
  call('ZREM', key('expiries'), list_of(owner, id) .. ':' .. id)
  if job.idempotency then
    call('DEL', key('idempotency', job.idempotency))
  end
  return { 'ok' }
end

-- Only a write shows whether the disk takes writes.
function commands.probe()
  call('HSET', key('reconciler'), 'probed', now)
  return { 'ok' }
end
