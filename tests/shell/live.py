"""The shell while it runs: driven through pipes, stopped by signals, and on a terminal."""

import array
import contextlib
import fcntl
import os
import select
import signal
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
from tests.labs.support import BUILD, Skip, expect, expect_contains, expect_equal
from tests.labs.support import run_tests, tests_in

MINIBASE = BUILD / "minibase"
RECORD = "F01-Rec007, Pat Doe, 12 Elm Ave, age031."
PATIENCE = 60  # seconds; only a shell that hangs uses it up

# A background job ignores SIGINT, and one under nohup SIGHUP. The shell would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)


class Table:
    def __init__(self, directory, kind="--dir"):
        self.path = Path(tempfile.mkdtemp(dir=directory), "table")
        self.shell = [MINIBASE, "shell", "1", kind, self.path]
        subprocess.check_output([MINIBASE, "sample", "--blocks=2", kind, self.path])

    def is_saved(self):
        return RECORD in subprocess.check_output(self.shell, input="GET 7", text=True)

    @contextlib.contextmanager
    def start(self, **settings):
        with subprocess.Popen(self.shell, bufsize=0, **settings) as shell:
            try:
                yield shell
            finally:
                shell.kill()


def both_tables(directory):
    return Table(directory, "--dir"), Table(directory, "--db")


def read_until(stream, text):
    seen = b""
    while text.encode() not in seen:
        byte = stream.read(1) if select.select([stream], [], [], PATIENCE)[0] else b""
        expect(byte, f"expected {text!r}, but got only {seen}")
        seen += byte
    return seen.decode()


def ask(shell, command):
    shell.stdin.write(f"{command}\r".encode())  # an LF might follow, but must not be waited for
    return read_until(shell.stdout, "\n")


@contextlib.contextmanager
def dirty_shell(table):
    pipe = subprocess.PIPE
    with table.start(stdin=pipe, stdout=pipe, stderr=pipe) as shell:
        read_until(shell.stdout, "next command\n")
        expect_contains(ask(shell, f'SET 7 "{RECORD}"'), "Write was successful")
        yield shell


def test_set_writes_nothing_but_eviction_and_flush_survive_a_kill(directory):
    for command, is_saved in ("GET 8", False), ("GET 101", True), ("FLUSH", True):
        for table in both_tables(directory):
            with dirty_shell(table) as shell:
                ask(shell, command)
            expect_equal((command, table.is_saved()), (command, is_saved))


def test_a_signal_during_a_read_saves_and_drops_the_unfinished_line(directory):
    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        for table in both_tables(directory):
            with dirty_shell(table) as shell:
                shell.stdin.write(f"PIN 1\nSET 7 {'x' * 40}".encode())
                read_until(shell.stdout, "\n")
                shell.send_signal(number)
                expect_equal(shell.wait(PATIENCE), -number)
            expect(table.is_saved(), f"{number.name} lost the change")


def test_a_signal_during_a_blocked_write_saves(directory):
    table = Table(directory)
    with dirty_shell(table) as shell:
        capacity = fcntl.fcntl(shell.stdout, fcntl.F_SETPIPE_SZ, 4096)
        answer_size = len(ask(shell, "GET 1"))
        shell.stdin.write(b"GET 1\n" * (2 * capacity // answer_size))
        unread = array.array("i", [0])
        while unread[0] + answer_size <= capacity and shell.poll() is None:
            time.sleep(0.01)
            fcntl.ioctl(shell.stdout, termios.FIONREAD, unread)
        shell.terminate()
        expect_equal(shell.wait(PATIENCE), -signal.SIGTERM)
    expect(table.is_saved(), "the change was lost")


def test_a_signal_among_commands_is_never_missed(directory):
    table = Table(directory)
    for commands in range(20):
        with dirty_shell(table) as shell:
            shell.stdin.write(b"GET 1\n" * commands)
            shell.terminate()
            expect_equal(shell.wait(PATIENCE), -signal.SIGTERM)


def test_a_closed_output_saves(directory):
    for table in both_tables(directory):
        with dirty_shell(table) as shell:
            shell.stdout.close()
            shell.stdin.write(b"GET 1\n")
            expect_equal(shell.wait(PATIENCE), 1)
            expect_contains(shell.stderr.read(), b"standard output: Broken pipe")
        expect(table.is_saved(), "the change was lost")


def test_a_failed_flush_can_be_tried_again(directory):
    table = Table(directory)
    with dirty_shell(table) as shell:
        table.path.rename(directory / "away")
        expect_contains(ask(shell, "FLUSH"), "Error: ")
        (directory / "away").rename(table.path)
        expect_contains(ask(shell, "FLUSH"), "Wrote 1 dirty block")
    expect(table.is_saved(), "the change was lost")


def test_a_second_shell_is_refused(directory):
    for table in both_tables(directory):
        with dirty_shell(table):
            second = subprocess.run(table.shell, input=b"", capture_output=True)
        expect_equal((second.returncode, second.stdout), (1, b""))


class Window:
    """A shell on a terminal of its own."""

    def __init__(self, table, stack, typed_ahead, editrc):
        try:
            keyboard, self.terminal = os.openpty()
        except OSError as error:
            raise Skip(f"no terminal can be opened: {error}") from error
        self.keyboard = stack.enter_context(open(keyboard, "r+b", buffering=0))
        stack.callback(os.close, self.terminal)
        self.first_modes = self.modes()
        if typed_ahead:
            self.keyboard.write(f"\r{typed_ahead}".encode())
            os.read(self.terminal, 1)  # returns once the terminal has taken the keys
        self.shell = stack.enter_context(
            table.start(
                stdin=self.terminal,
                stdout=self.terminal,
                stderr=self.terminal,
                env=os.environ | {"TERM": "vt100", "LC_ALL": "C", "EDITRC": str(editrc)},
                start_new_session=True,
                preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY),
            )
        )
        read_until(self.keyboard, "minibase> ")

    def modes(self):
        return termios.tcgetattr(self.terminal)

    def enter(self, keys):
        self.keyboard.write(f"{keys}\r".encode())
        return read_until(self.keyboard, "\nminibase> ")


@contextlib.contextmanager
def open_window(table, typed_ahead="", editrc=os.devnull):
    with contextlib.ExitStack() as stack:
        yield Window(table, stack, typed_ahead, editrc)


def test_lines_can_be_edited_and_recalled(directory):
    with open_window(Table(directory)) as window:
        expect_contains(window.enter("GET 2\x1b[D1"), "F01-Rec012")
        expect_contains(window.enter("\x1b[A3"), "F02-Rec123")


def test_typing_mistakes_do_not_fail_the_session(directory):
    table = Table(directory)
    with open_window(table) as window:
        expect_contains(window.enter("oops"), "Error: unknown command")
        window.enter(f"SET 7 \u201c{RECORD}\u201d")
        window.keyboard.write(b"\x04")
        expect_equal(window.shell.wait(PATIENCE), 0)
    expect(table.is_saved(), "the change was lost")


def test_keys_typed_before_the_prompt_count_and_so_does_control_d(directory):
    for settings in "", "bind -v\n":
        table = Table(directory)
        (directory / "editrc").write_text(settings)
        with open_window(table, f"SET 7 {RECORD}\r\x04", directory / "editrc") as window:
            expect_equal(window.shell.wait(PATIENCE), 0)
        expect(table.is_saved(), "the change was lost")


def test_control_c_saves_and_restores_the_terminal(directory):
    table = Table(directory)
    with open_window(table) as window:
        window.enter(f"SET 7 {RECORD}")
        expect(window.modes() != window.first_modes, "the terminal is not set up for editing")
        window.keyboard.write(b"GET\x03")
        expect_equal(window.shell.wait(PATIENCE), -signal.SIGINT)
        expect_equal(window.modes(), window.first_modes)
    expect(table.is_saved(), "the change was lost")


def test_closing_the_window_saves(directory):
    table = Table(directory)
    with open_window(table) as window:
        window.enter(f"SET 7 {RECORD}")
        window.keyboard.close()
        window.shell.wait(PATIENCE)
    expect(table.is_saved(), "the change was lost")


def test_a_record_cannot_redraw_the_screen(directory):
    table = Table(directory)
    (table.path / "F2.txt").write_text("\x1b[2J" * 1000)
    with open_window(table) as window:
        expect_contains(window.enter("GET 101"), r"\x1B[2J" * 10)


run_tests(tests_in(globals()))
