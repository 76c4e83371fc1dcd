"""The papers' formulas, model-transcribed as printed, and checked numerically."""
