"""Figures, in one style. Each series has its own marker or dash as well as its colour."""
