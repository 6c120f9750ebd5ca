"""Call any Python function in worker processes, which may crash or be ended without harm to the run."""
