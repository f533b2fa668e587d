"""The result as plain data: its file format and its independent check."""
