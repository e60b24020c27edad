-- The changes of status that the commands share.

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
  if dequeue(job) then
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
  call('ZADD', key('expiries'), now + job.retention, list_of(job.owner, job.id) .. ':' .. job.id)
  call('HINCRBY', key('counts'), 'ended:' .. status, 1)
  redis.pcall('PUBLISH', ENDED_CHANNEL, job.id) -- only a hint, so it must not stop the script
  return status
end

-- The job has had its wait, so it goes to the front.
local function requeue(job)
  withdraw(job)
  call('HSET', job.key, 'status', 'queued')
  call('HDEL', job.key, 'holder', 'started_at', 'progress')
  enqueue_first(job)
  call('HINCRBY', key('counts'), 'requeued', 1)
  return 'queued'
end
