"""Choosing a model from the data: how to measure distance, which kernel, and how much noise."""
