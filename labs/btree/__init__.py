"""The checker of the B+-tree lab."""
