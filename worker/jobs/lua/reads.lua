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

-- The record as JSON, and one more field; but not a request or a result of over `largest` bytes.
local function describe(job, large, largest)
  local record = {
    request_bytes = call('HSTRLEN', job.key, 'request'),
    result_bytes = call('HSTRLEN', job.key, 'result'),
  }
  for index, value in ipairs(call('HMGET', job.key, unpack(RECORD_FIELDS))) do
    record[RECORD_FIELDS[index]] = value or nil
  end
  local fits = (record[large .. '_bytes'] or 0) <= largest
  return { cjson.encode(record), fits and call('HGET', job.key, large) }
end

commands.read = on_primary(function(id, owner, large, largest)
  local job, refusal = load_own(id, owner)
  return refusal or { 'ok', describe(job, large, tonumber(largest)) }
end)

-- The newest jobs up to a place, with their summaries; and where the page ends, if more follow.
commands.page = on_primary(function(owner, id_prefix, limit, newest)
  limit = tonumber(limit)
  local places = call('ZREVRANGEBYSCORE', key('jobs', list_of(owner, id_prefix)), newest, 0,
    'WITHSCORES', 'LIMIT', 0, limit + 1)
  local jobs = {}
  for index = 1, math.min(#places, 2 * limit), 2 do
    local job = load_own(places[index], owner)
    if job then
      table.insert(jobs, describe(job, 'summary', 0))
    end
  end
  return { 'ok', { jobs, #places > 2 * limit and places[2 * limit] } }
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
