"""The figures that need a study's plan, and the pages that the workflow draws."""
