"""Modes, contacts and conditions, each adding its own variables and terms to a program."""
