"""The rules of the shell lab, for working out what a program must answer in a random run. This is
an answer to the lab, so a student's kit has only its results. A test holds it equal to
`minibase shell`."""

from __future__ import annotations

from labs.grader.runs import Run, option
from labs.shell.table import block_of


class Pool:
    def __init__(self, frames: int) -> None:
        self._frames = frames
        self._blocks: list[int] = []  # by frame; the frames after these are empty
        self._pinned: set[int] = set()
        self._next_victim = 0

    def outcome(self, verb: str, block: int) -> str:
        """Carries out a command, and says what happened as a scenario does."""
        was_pinned = block in self._pinned
        if verb == "UNPIN":
            if block not in self._blocks:
                return "absent"
            self._pinned.discard(block)
            return f"frame {self._blocks.index(block) + 1}" + " already" * (not was_pinned)
        outcome = self._fetch(block)
        if verb == "PIN" and outcome != "full":
            self._pinned.add(block)
            outcome += " already" * was_pinned
        return outcome

    def _fetch(self, block: int) -> str:
        if block in self._blocks:
            return f"hit frame {self._blocks.index(block) + 1}"
        if len(self._blocks) < self._frames:
            self._blocks.append(block)
            return f"read frame {len(self._blocks)}"
        for step in range(self._frames):
            frame = (self._next_victim + step) % self._frames
            if self._blocks[frame] not in self._pinned:
                victim, self._blocks[frame] = self._blocks[frame], block
                self._next_victim = frame + 1
                return f"read frame {frame + 1} evicts {victim}"
        return "full"


def scenario_steps(run: Run) -> list[str]:
    """The commands of a run with their outcomes, and what the files must hold in the end."""
    pool = Pool(int(option(run[0], "frames")))
    steps, changed, used = [], set(), set()
    for call in run[1:-1]:
        verb, number = call.upper().split()[0], int(call.split()[1])
        block = block_of(number) if verb in ("GET", "SET") else number
        outcome = pool.outcome(verb, block)
        steps.append(f"{call} -> {outcome}")
        used.add(block)
        if verb == "SET" and outcome != "full":
            changed.add(number)
    clean = used - set(map(block_of, changed))
    saved = [f"saved {record}" for record in sorted(changed)]
    return [*steps, "end", *saved, *(f"unwritten {block}" for block in sorted(clean))]
