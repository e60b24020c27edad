"""From a list of orders and their past bars to a basket for the days to come."""
