"""From bytes to a table of cells, whatever holds it."""
