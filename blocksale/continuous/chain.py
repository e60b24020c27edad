"""Newton's step for a schedule. Its Hessian is tridiagonal, like that of a chain of springs."""

from blocksale.compiling import kernel
from blocksale.model.arrays import Floats

_WEAKEST_PIVOT = 0.2


@kernel
def solve_chain(
    drift: Floats, give: Floats, pull: Floats, stiffness: Floats, miss: float, room: Floats
) -> bool:
    """Set `room[0]` to the forces F at which the moves dx add up to `miss`. False if no maximum.

        dx_t = drift_t + give_t F_t        F_t - F_{t+1} = pull_t - stiffness_t (dx_1 + ... + dx_t)

    Springs in a row add their give, so a step held by a limit, whose give is 0, loses no digits.
    """
    forces, moved, gives = room[0], room[1], room[2]
    last, move, all_give = len(drift) - 1, 0.0, 0.0
    for t in range(last):
        move, all_give = move + drift[t], all_give + give[t]
        moved[t], gives[t] = move, all_give
        firmer = 1 + all_give * stiffness[t]
        move, all_give = (move + all_give * pull[t]) / firmer, all_give / firmer
        if 1 + give[t + 1] / all_give < _WEAKEST_PIVOT:  # the next spring cannot hold this one
            return False
    force = forces[last] = (miss - move - drift[last]) / (all_give + give[last])
    for t in range(last - 1, -1, -1):
        force = (force + pull[t] - stiffness[t] * moved[t]) / (1 + gives[t] * stiffness[t])
        forces[t] = force
    return True
