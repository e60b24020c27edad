x-blocksale: &blocksale
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 15s
  depends_on: [redis]

services:
  gateway:
    <<: *blocksale
    ports: ["127.0.0.1:8000:8000"]
    environment:
      BLOCKSALE_REDIS_URL: redis://redis:6379/0
      BLOCKSALE_API_KEYS: ${BLOCKSALE_API_KEYS:?set it to one or more secret keys, with commas between}

  worker:
    <<: *blocksale
    command: [worker]
    environment:
      BLOCKSALE_REDIS_URL: redis://redis:6379/0
      BLOCKSALE_WORKERS: ${BLOCKSALE_WORKERS:-2}

  redis:
    image: valkey/valkey:9
    restart: unless-stopped
    command: [valkey-server, --appendonly, "yes", --appendfsync, always, --save, ""]
    volumes: ["jobs:/data"]

volumes:
  jobs:
