"""The claims of the paper's simulations, each checked against the stores."""
