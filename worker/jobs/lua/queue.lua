-- A lane's queue, in which owners take turns. A job's turn is one after its owner's last, or one
-- after the turn that is now being served. Celery's list is kept in the same order.

local function score_at(zset, place)
  return tonumber(call('ZRANGE', zset, place, place, 'WITHSCORES')[2])
end

local function turn_being_served(lane)
  return score_at(key('queued', lane), 0) or math.floor(now)
end

local function enter(job, turn)
  call('ZADD', key('queued', job.lane), turn, job.id)
  call('ZADD', key('queued', job.lane, job.owner), turn, job.id)
end

local function enqueue(job)
  local queued, messages = key('queued', job.lane), key('messages', job.lane)
  local last_own = score_at(key('queued', job.lane, job.owner), -1) or 0
  local turn = math.floor(math.max(turn_being_served(job.lane), last_own)) + 1
  local later = call('ZRANGEBYSCORE', queued, '(' .. turn, '+inf', 'LIMIT', 0, 1)[1]
  local pivot = later and call('HGET', key('job', later), 'message')
  enter(job, turn)
  if not pivot then
    call('LPUSH', messages, job.message)
  elseif call('LINSERT', messages, 'AFTER', pivot, job.message) <= 0 then
    call('RPUSH', messages, job.message) -- a solver has just taken the later one
  end
end

local function enqueue_first(job)
  enter(job, turn_being_served(job.lane))
  call('RPUSH', key('messages', job.lane), job.message)
end

-- Answers whether the job was in the queue. Its message is left where it is.
local function dequeue(job)
  call('ZREM', key('queued', job.lane, job.owner), job.id)
  return call('ZREM', key('queued', job.lane), job.id) == 1
end

local function count_queued(lane, owner)
  local own = key('queued', lane, owner)
  -- A gateway of format 1 takes the jobs that it cancels out of the lane's queue alone.
  local first = call('ZRANGE', own, 0, 0)[1]
  while first and not call('ZSCORE', key('queued', lane), first) do
    call('ZREM', own, first)
    first = call('ZRANGE', own, 0, 0)[1]
  end
  return call('ZCARD', own)
end
