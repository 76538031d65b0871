"""The figures of the workflow: pages of panels, each drawn from one store."""
