"""A failure shows few calls, and draws the student's page or tree before and after the last."""

from dataclasses import replace

from support import expect_contains, run_tests, teachers_setting, tests_in

from labs.btree.reported_tree import NO_PAGE, Node, ReportedTree
from labs.grader.rubric import load_lab
from labs.teacher.answers import load_mistakes, mistaken_files
from labs.teacher.proof import first_loss

TREE_FAILURE = """\
   1  delete 10                  <-- here
The tree before the last call:
  page 0, level 1: [30 50 70]
  |-- page 1: [10 20] -> page 2
  |-- page 2: [30 40] -> page 3
  |-- page 3: [50 60] -> page 4
  `-- page 4: [70 80] -> no page
The tree after it:
  page 0*, level 1: [50 70]
  |-- page 1*: [20 30 40] -> page 2
  |-- page 3: [50 60] -> page 4
  `-- page 4: [70 80] -> no page
"""
PAGE_FAILURE = """\
   3  delete 3                   <-- here
Your page before the last call:
  size 64, slot_count 4, records_start 60
  slots: 0: length 1 at 63 | 1: length 1 at 62 | 2: empty | 3: length 1 at 60
     0 to 6      header
     6 to 22     slots
    22 to 60     gap
    60 to 61     record 3
    61 to 62     hole
    62 to 63     record 1
    63 to 64     record 0
Your page after the last call:
  size 64, slot_count 3, records_start 60
"""


def failure(lab_name, mistake_name):
    lab = load_lab(lab_name)
    (mistake,) = (each for each in load_mistakes(lab) if each.name == mistake_name)
    lab = replace(lab, exercises=[lab.exercise(mistake.exercise)])
    files = mistaken_files(lab, mistake)
    return first_loss(lab, files, mistake.file, teachers_setting(lab), mistake.check).message


def test_a_tree_is_drawn_before_and_after(directory):
    expect_contains(failure("btree", "a merge forgets next"), TREE_FAILURE)


def test_a_page_is_drawn_before_and_after(directory):
    message = failure("heap-page", "only one empty slot at the end is given back")
    expect_contains(message, PAGE_FAILURE)


def test_a_tree_with_a_cycle_and_a_freed_child_is_drawn(directory):
    tree = ReportedTree(order=4)
    tree.root, tree.nodes = 1, {1: Node(1, NO_PAGE, 1, [5], [1, 2])}
    expect_contains(
        "\n".join(tree.draw(changed={1}, wanted=())),
        "  page 1*, level 1: [5]\n  |-- page 1*: drawn above\n  `-- page 2: not allocated",
    )


run_tests(tests_in(globals()))
