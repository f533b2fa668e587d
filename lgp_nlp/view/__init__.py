"""Pictures of a plan, made from the plan alone."""
