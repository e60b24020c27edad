"""What the page asks of the service besides the API: to read its form, and a plan's steps."""
