"""Run a job script: in a fork of the build's server if there is one, and otherwise afresh.

Every job starts here, so this imports as little as it can.
"""

import marshal
import os
import socket
import sys

VARIABLE = "LIFETEST_FORK_SERVER"  # the server's address
STARTED = b"+"
# It needs the most memory and none of what the server has loaded.
_AFRESH = "render_report"


def _in_fork(address: str, command: list[str]) -> int | None:
    """The exit status, or None if the server did not take the job."""
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(address)
            socket.send_fds(server, [b"?"], [0, 1, 2])
            server.sendall(marshal.dumps((os.getpid(), command, dict(os.environ))))
            if server.recv(1) != STARTED:
                return None
        except OSError:
            return None
        if not (status := server.recv(1)):
            sys.exit("Error: the process that starts the jobs has ended; run the build again")
        return status[0]


def main(name: str, *arguments: str) -> None:
    command = [f"workflow/scripts/{name}.py", *arguments]
    address = None if name == _AFRESH else os.environ.get(VARIABLE)
    if address and (status := _in_fork(address, command)) is not None:
        sys.exit(status)
    os.execv(sys.executable, [sys.executable, *command])


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
