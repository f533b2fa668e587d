"""From a goal alone to a skeleton and its plan. docs/goals.md describes the search."""
