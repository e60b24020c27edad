import random

import numpy as np

from blocksale import solve
from blocksale.provers.lattice.dominance import first_dominant_step, without_rests
from tests import naive
from tests.blocksale.checks import noise, run_of, solved_cases


def test_no_schedule_loses_or_breaks_a_limit_by_dropping_its_late_rests():
    moved = 0
    cases = solved_cases(400, steps=4, quantity=14, limited=True, costs=True)
    for seed, (request, optimum) in enumerate(cases):
        if random.Random(seed).random() < 0.5 and "floor_prices" not in request:
            request = request | {"prices": sorted(request["prices"], reverse=seed % 2)}
        first = first_dominant_step(run_of(request).problem)
        for schedule in naive.schedules(request):
            sooner = without_rests(np.array(schedule), first).tolist()
            if sooner != schedule:
                moved += 1
                assert naive.allowed(request, sooner), request
                gain = naive.objective(request, sooner) - naive.objective(request, schedule)
                assert gain >= -noise(request, optimum), request
    assert moved > 200


def test_a_fee_on_equal_steps_is_proved_in_little_memory():
    request = {"prices": [100] * 390, "quantity": 10**6, "impact_bps": 30, "fee_per_trade": 130}
    assert solve(request | {"penalty": {"kind": "power", "exponent": 1}}, memory_mb=16).optimal
