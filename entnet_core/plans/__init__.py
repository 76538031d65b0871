"""What a study is, and its plan: the samples, their keys and their cost. `registry` lists what a plan can name."""
