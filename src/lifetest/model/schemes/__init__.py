"""Stopping rules: the expression, its text form, the named schemes and their modules."""
