x-blocksale: &blocksale
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 15s
  depends_on: [redis]

# A setting with no value here is passed on from the shell or .env, if it is set there.
x-store: &store
  BLOCKSALE_REDIS_URL: ${BLOCKSALE_REDIS_URL:-redis://redis:6379/0}

services:
  gateway:
    <<: *blocksale
    ports: ["127.0.0.1:8000:8000"]
    environment:
      <<: *store
      BLOCKSALE_API_KEYS: ${BLOCKSALE_API_KEYS:?set it to one or more secret keys, with commas between}
      BLOCKSALE_ALLOW_NO_KEYS:
      BLOCKSALE_ALLOWED_HOSTS:
      BLOCKSALE_REPLICAS:
      BLOCKSALE_MAX_BODY_MB:
      BLOCKSALE_MAX_STEPS:
      BLOCKSALE_MAX_TIME_LIMIT:
      BLOCKSALE_MAX_QUEUED:
      BLOCKSALE_MAX_STORE_MB:
      BLOCKSALE_RETENTION_SECONDS:

  worker:
    <<: *blocksale
    command: [worker]
    environment:
      <<: *store
      BLOCKSALE_WORKERS: ${BLOCKSALE_WORKERS:-2}
      BLOCKSALE_SOLVER_MEMORY_MB:

  redis:
    image: valkey/valkey:9
    restart: unless-stopped
    command: [valkey-server, --appendonly, "yes", --appendfsync, always, --save, ""]
    volumes: ["jobs:/data"]

volumes:
  jobs:
