"""The YAML file: its sections, their checks, and its JSON Schema."""
