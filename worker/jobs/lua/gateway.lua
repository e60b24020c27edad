-- What a caller can do to a job.

local function has_room(max_bytes)
  local info = redis.pcall('INFO', 'memory')
  if type(info) ~= 'string' then
    return true -- this Redis user may not ask
  end
  local server_limit = tonumber(info:match('\nmaxmemory:(%d+)')) or 0
  if server_limit > 0 then
    max_bytes = math.min(max_bytes, 0.8 * server_limit)
  end
  return tonumber(info:match('used_memory:(%d+)')) < max_bytes
end

-- `...` is the record's optional fields and their values.
function commands.submit(id, owner, lane, message, idempotency, fingerprint, max_queued, max_bytes, ...)
  local earlier = load(idempotency ~= '' and call('GET', key('idempotency', idempotency)) or id)
  if earlier then
    return { earlier.fingerprint == fingerprint and 'repeated' or 'key_reused', earlier.id }
  elseif call('ZCARD', key('queued', lane)) >= tonumber(max_queued) then
    return { 'queue_full', '' }
  elseif not has_room(tonumber(max_bytes)) then
    return { 'store_full', '' }
  end

  call('HSET', key('job', id), 'format', FORMAT, 'id', id, 'owner', owner, 'status', 'queued',
    'lane', lane, 'message', message, 'fingerprint', fingerprint, 'created_at', now, 'attempts', 0,
    ...)
  if idempotency ~= '' then
    call('HSET', key('job', id), 'idempotency', idempotency)
    call('SET', key('idempotency', idempotency), id)
  end
  -- No two of an owner's jobs share a place, so that a page can end at any of them.
  local newest = call('ZRANGE', key('jobs', owner), -1, -1, 'WITHSCORES')[2] or 0
  call('ZADD', key('jobs', owner), math.max(clock[1] * 1e6 + clock[2], newest + 1), id)
  call('ZADD', key('queued', lane), now, id)
  call('LPUSH', key('messages', lane), message)
  return { 'created', call('HGET', key('job', id), 'created_at') }
end

local function load_own(id, owner)
  local job = load(id)
  return job and job.owner == owner and job
end

function commands.cancel(id, owner)
  local job = load_own(id, owner)
  if job and job.status == 'queued' then
    finish(job, 'cancelled')
  elseif job and job.status == 'running' then
    call('HSET', job.key, 'cancel', 1) -- its solver sees this at the next renewal
  end
  return job and 1
end

function commands.delete(id, owner)
  local job = load_own(id, owner)
  if not job then
    return false
  elseif job.status == 'queued' or job.status == 'running' then
    finish(job, 'cancelled')
  end
  call('DEL', job.key)
  call('ZREM', key('jobs', owner), id)
  call('ZREM', key('expiries'), owner .. ':' .. id)
  if job.idempotency then
    call('DEL', key('idempotency', job.idempotency))
  end
  return 1
end

function commands.census()
  local census = { running = call('ZCARD', key('leases')), queued = {}, solvers = {}, counts = {} }
  for _, lane in ipairs(LANES) do
    census.queued[lane] = call('ZCARD', key('queued', lane))
    census.solvers[lane] = call('ZCOUNT', key('solvers', lane), now, '+inf')
  end
  local counts = call('HGETALL', key('counts'))
  for index = 1, #counts, 2 do
    census.counts[counts[index]] = counts[index + 1]
  end
  return cjson.encode(census)
end
