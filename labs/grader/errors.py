"""The two ways in which things go wrong: through the student's work, or through ours."""


class Failure(Exception):
    """The submission is at fault and loses points. The text says what was expected and what
    happened, in words for the student."""


class LabError(Exception):
    """The call, the lab or the machine is at fault. Grading stops, and no score is given."""
