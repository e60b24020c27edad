"""The worker that `blocksale serve` starts. Its argument is the pid of that parent."""

import sys

from worker.loading import loading

if __name__ == "__main__":
    with loading():
        from worker.logs import configure_logs
        from worker.pool import run_pool
        from worker.settings import load_settings

    configure_logs()
    settings = load_settings()
    assert settings.redis_url
    run_pool(settings.redis_url, settings, parent_pid=int(sys.argv[1]))
