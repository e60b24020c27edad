"""From the chosen columns to steps: every row is read, checked and put in order."""
