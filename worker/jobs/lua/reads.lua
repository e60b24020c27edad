-- What a caller can learn. Each command answers {outcome, value}.

-- A replica would answer, and might call a new job unknown. This error makes the client reconnect.
local function on_primary(command)
  return function(...)
    if info('replication'):find('role:slave', 1, true) then
      return redis.error_reply('READONLY This server is now a replica.')
    end
    return command(...)
  end
end

-- The value is the sizes of the request and the result, and then the fields named in `...`.
-- One that is over `largest` bytes is left out.
commands.read = on_primary(function(id, owner, largest, ...)
  local job, refusal = load_own(id, owner)
  if not job then
    return refusal
  end
  local sizes = {
    request = call('HSTRLEN', job.key, 'request'), result = call('HSTRLEN', job.key, 'result'),
  }
  local names = { ... }
  for index, name in ipairs(names) do
    names[index] = (sizes[name] or 0) > tonumber(largest) and '' or name
  end
  return { 'ok', { sizes.request, sizes.result, call('HMGET', job.key, unpack(names)) } }
end)

-- The value is the fields in `...` of the newest jobs up to a place, and where the page ends if
-- more follow.
commands.page = on_primary(function(owner, limit, newest, ...)
  limit = tonumber(limit)
  local places = call('ZREVRANGEBYSCORE', key('jobs', owner), newest, 0, 'WITHSCORES',
    'LIMIT', 0, limit + 1)
  local rows = {}
  for index = 1, math.min(#places, 2 * limit), 2 do
    local job = load_own(places[index], owner)
    if job then
      table.insert(rows, call('HMGET', job.key, ...))
    end
  end
  return { 'ok', { rows, #places > 2 * limit and places[2 * limit] } }
end)

commands.find = on_primary(function(idempotency)
  return { 'ok', call('GET', key('idempotency', idempotency)) }
end)

commands.census = on_primary(function()
  local census = { running = call('ZCARD', key('leases')), queued = {}, solvers = {}, counts = {} }
  for _, lane in ipairs(LANES) do
    census.queued[lane] = call('ZCARD', key('queued', lane))
    census.solvers[lane] = call('ZCOUNT', key('solvers', lane), now, '+inf')
  end
  local counts = call('HGETALL', key('counts'))
  for index = 1, #counts, 2 do
    census.counts[counts[index]] = counts[index + 1]
  end
  return { 'ok', cjson.encode(census) }
end)
