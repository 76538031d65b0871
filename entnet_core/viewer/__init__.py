"""The interactive page. Python packs the data; network.js and results.js draw it with Plotly."""
