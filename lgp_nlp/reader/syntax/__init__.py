"""The skeleton's text: YAML, and the kinds of value that its keys hold."""
