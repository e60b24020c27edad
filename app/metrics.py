"""Prometheus metrics. Redis does the counting, so they cover all workers and outlive restarts."""

from collections.abc import Iterator, Mapping
from itertools import accumulate

from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector

from worker.jobs.lanes import LANES, Lane
from worker.jobs.record import ENDINGS
from worker.jobs.script import BUCKET_SECONDS
from worker.jobs.store import Census


class CensusCollector(Collector):
    def __init__(self, census: Census) -> None:
        self._census = census

    def collect(self) -> Iterator[Metric]:
        census = self._census
        yield _by_lane("blocksale_jobs_queued", "Jobs that wait for a worker.", census.queued)
        yield _by_lane("blocksale_solvers", "Live processes that serve a lane.", census.solvers)
        yield GaugeMetricFamily("blocksale_jobs_running", "Jobs being solved.", census.running)

        ended = CounterMetricFamily("blocksale_jobs_ended", "Jobs by outcome.", labels=["status"])
        for status in ENDINGS:
            ended.add_metric([status], census.counts.get(f"ended:{status}", 0))
        yield ended
        yield CounterMetricFamily(
            "blocksale_jobs_requeued",
            "Times that a job went back to the queue, as its worker stopped or died.",
            census.counts.get("requeued", 0),
        )
        yield CounterMetricFamily(
            "blocksale_proofs_dropped",
            "Proofs that failed the solver's own checks, and gave way to a looser bound.",
            census.counts.get("dropped_proofs", 0),
        )
        yield self._histogram("wait", "Seconds from a job's submit to its first start.")
        yield self._histogram("solve", "Seconds from a job's last start to its end.")

    def _histogram(self, name: str, meaning: str) -> Metric:
        histogram = HistogramMetricFamily(f"blocksale_job_{name}_seconds", meaning, labels=["lane"])
        bounds = [*map(str, BUCKET_SECONDS), "+Inf"]
        counts = self._census.counts
        for lane in LANES:
            totals = accumulate(counts.get(f"{name}:{lane}:{bound}", 0) for bound in bounds)
            buckets = list(zip(bounds, totals, strict=True))
            histogram.add_metric([lane], buckets, counts.get(f"{name}:{lane}:sum", 0))
        return histogram


def _by_lane(name: str, meaning: str, values: Mapping[Lane, int]) -> Metric:
    gauge = GaugeMetricFamily(name, meaning, labels=["lane"])
    for lane in LANES:
        gauge.add_metric([lane], values[lane])
    return gauge
