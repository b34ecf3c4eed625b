"""Makes the runs of the checks named "random", and the hidden forms of the scenarios."""

from __future__ import annotations

from dataclasses import replace

from labs.grader.dice import Dice
from labs.grader.runs import Run, make_run
from labs.shell.scenario import Action, Command, Scenario
from labs.shell.table import BLOCK_RECORDS, records_of

# By exercise. Each uses the commands of those before it, as its scenarios do.
_VERBS = {
    "startup": ("GET", "get", "gEt"),
    "get": ("GET",),
    "set": ("GET", "SET", "GET", "set"),
    "pin": ("GET", "GET", "GET", "SET", "SET", "Get", "PIN", "pin"),
    "unpin": ("GET", "GET", "SET", "PIN", "Pin", "UNPIN", "unpin", "UNPIN"),
}


def random_runs(exercise: str, dice: Dice) -> list[Run]:
    """They are few, because each starts the program anew, and Java starts slowly."""
    sizes = [(2, 14), (3, 14), (1, 60), (dice.between(2, 4), 150), (dice.between(5, 11), 150)]
    if exercise == "startup":
        sizes = [(dice.between(6, 9), 8), (dice.between(17, 40), 20), (dice.between(513, 520), 9)]
    elif exercise == "unpin":
        sizes += [(3, 300), (dice.between(66, 80), 200)]
    return [_run(_VERBS[exercise], dice, frames, commands) for frames, commands in sizes]


def _run(verbs: tuple[str, ...], dice: Dice, frames: int, commands: int) -> Run:
    count = frames + dice.between(1, 3)
    blocks = dice.shuffled(range(1, max(count, 12) + 1))[:count]
    # A record must come again if a lost change is to show.
    places = [0, BLOCK_RECORDS - 1, dice.between(1, 98), dice.between(1, 98)]
    calls = []
    for block in blocks * (frames > 5) + [dice.pick(blocks) for _ in range(commands)]:
        verb = dice.pick(verbs)
        takes_a_block = verb.upper().endswith("PIN")
        calls.append(f"{verb} {block if takes_a_block else records_of(block)[dice.pick(places)]}")
    return make_run(f"frames={frames}", calls)


def disguise(scenario: Scenario, dice: Dice) -> Scenario:
    """The same steps on other blocks."""
    blocks = [0, *dice.shuffled(range(1, scenario.blocks + 1))]

    def moved(step: Command | Action) -> Command | Action:
        block = step.block
        if block == 0:
            return step
        number = step.number + (blocks[block] - block) * (BLOCK_RECORDS if step.on_record else 1)
        if isinstance(step, Action):
            return replace(step, number=number)
        return replace(step, number=number, victim=step.victim and blocks[step.victim])

    return Scenario(scenario.frames, [moved(step) for step in scenario.steps])
