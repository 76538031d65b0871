"""The style of figures, and how to draw a network or a curve. It knows no experiment."""
