"""From a simulation's beads to strands, their primitive paths and their entanglements."""
