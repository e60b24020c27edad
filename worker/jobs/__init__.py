"""The job store: records in Redis, and the Lua script that changes them."""
