"""A primary and its replica, behind one address that follows the primary."""

from tests.harness import Lab, Valkey, eventually

_OPTIONS = ("--unixsocket", "valkey.sock", "--repl-diskless-sync-delay", "0")


class Replicated:
    """The address is a link to a socket. As with DNS, open connections stay where they are."""

    def __init__(self, lab: Lab) -> None:
        self._link = lab.folder / "primary.sock"
        self.url = f"unix://{self._link}"
        self.primary, self.replica = lab.valkey(*_OPTIONS), lab.valkey(*_OPTIONS)
        self._point_at_primary()
        self.replica.client.replicaof("127.0.0.1", self.primary.port)
        self.await_replica()

    def await_replica(self) -> None:
        eventually(lambda: self.primary.client.info().get("slave0", {}).get("state") == "online")

    def fail_over(self) -> None:
        """As planned: the primary holds writes until the replica has them all, and they swap."""
        self.await_replica()
        self.primary.client.execute_command("FAILOVER")
        eventually(lambda: _is_primary(self.replica) and not _is_primary(self.primary))
        self._swap()

    def promote(self) -> None:
        """After a crash: the replica takes over with whatever it has."""
        self.primary.kill()
        self.replica.client.replicaof("NO", "ONE")
        self._swap()

    def _swap(self) -> None:
        self.primary, self.replica = self.replica, self.primary
        self._point_at_primary()

    def _point_at_primary(self) -> None:
        new = self._link.with_suffix(".new")
        new.symlink_to(self.primary.folder / "valkey.sock")
        new.replace(self._link)


def _is_primary(server: Valkey) -> bool:
    return server.client.info("replication")["role"] == "master"
