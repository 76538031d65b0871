"""The kinds of study, a file for each, and the paper's claims."""
