"""What a study is: its keys, its configuration, its plan, its kinds and their pages of figures."""
