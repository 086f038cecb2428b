"""The kNN paper: its experiment, its ways to choose channels, and the models that follow from it."""
