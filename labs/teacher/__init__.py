"""What only teachers get: the makers of tarballs, right answers and seeded mistakes."""
