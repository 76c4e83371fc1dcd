"""Prediction of the failures that follow a test."""
