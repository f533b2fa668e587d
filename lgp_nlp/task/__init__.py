"""Where release 0.1.0 documented `task_from_dict`."""
