"""`stopwatch.py SECONDS COMMAND...` prints the command's wall time, peak memory and status as JSON.

It is a small process of its own because Linux starts a child's peak memory at that of its parent.
"""

import json
import os
import signal
import sys
import time


def main(patience: float, command: list[str]) -> None:
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    began = time.perf_counter()
    child = os.posix_spawn(command[0], command, os.environ, file_actions=quiet)
    signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, patience)
    _, status, usage = os.wait4(child, 0)
    signal.setitimer(signal.ITIMER_REAL, 0)
    seconds = time.perf_counter() - began
    print(json.dumps([seconds, usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status)]))


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
