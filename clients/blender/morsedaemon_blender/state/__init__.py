"""What is known and chosen, and the link to the worker. Every other folder uses it."""
