"""A documented import, which stays."""

from lgp_nlp.reader.read import task_from_dict

__all__ = ["task_from_dict"]
