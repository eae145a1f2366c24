"""Definitions in high precision, and the points at which record_scalar_cases.py evaluates them."""
