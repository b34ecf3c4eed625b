"""The buffer manager lab."""
