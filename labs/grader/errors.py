"""The ways in which things go wrong: through the student's work, or through ours."""


class Failure(Exception):
    """The submission is at fault and loses points. The text says what was expected and what
    happened, in words for the student."""


class Unavailable(Exception):
    """This machine lacks a tool that a check needs. Its points are not given, and the text says
    what to install."""


class LabError(Exception):
    """The call, the lab or the machine is at fault. Grading stops, and no score is given."""
