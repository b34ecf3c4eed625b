"""Grades a submission by a lab's rubric. Nothing here knows any one lab."""
