"""Families written as formulas. SymPy is imported only when one is used."""
