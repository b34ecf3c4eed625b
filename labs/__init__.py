"""The labs and their grader. doc/labs.md is the teacher's guide."""
