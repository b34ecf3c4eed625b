"""What the labs in C share."""
