"""Printed numbers against recomputed ones. Only this package reads data/published/."""
