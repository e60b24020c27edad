"""Which columns are the times, the prices and the volumes, judged on a sample of rows."""
