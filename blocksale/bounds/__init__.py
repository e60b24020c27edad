"""Upper bounds on the proceeds of every allowed schedule."""

UNIT_ROUNDOFF = 2.0**-53
