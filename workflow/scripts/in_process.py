"""A papermill engine that runs the cells in this process, so that no kernel need start."""

import base64
import io
import os
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from nbformat.v4 import new_output
from papermill.engines import Engine
from traitlets.config import Config

_INLINE = "module://matplotlib_inline.backend_inline"


class _Shell(InteractiveShell):
    cell: Any

    def show(self, kind: str, data: dict[str, Any], **fields: Any) -> None:
        texts = {
            mime: base64.b64encode(value).decode() if isinstance(value, bytes) else value
            for mime, value in data.items()
        }
        self.cell.outputs.append(new_output(kind, texts, **fields))

    def enable_gui(self, gui: object = None) -> None:
        """Matplotlib asks for this, and inline figures need no event loop."""

    def showtraceback(self, *arguments: Any, **options: Any) -> None:
        """The engine records the error."""


class _Publisher(DisplayPublisher):
    def publish(self, data: Any, metadata: Any = None, *more: Any, **options: Any) -> None:
        self.shell.show("display_data", data, metadata=metadata or {})


class _Hook(DisplayHook):
    shell: Any

    def write_output_prompt(self) -> None:
        """The notebook has its own."""

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        count = self.shell.cell.execution_count
        self.shell.show(
            "execute_result", format_dict, metadata=md_dict or {}, execution_count=count
        )


class _Stream(io.TextIOBase):
    def __init__(self, cell: Any, name: str) -> None:
        self.outputs, self.name = cell.outputs, name

    def write(self, text: str) -> int:
        if self.outputs and self.outputs[-1].get("name") == self.name:
            self.outputs[-1].text += text
        elif text:
            self.outputs.append(new_output("stream", name=self.name, text=text))
        return len(text)


class InProcess(Engine):
    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        os.environ["MPLBACKEND"] = _INLINE
        if "matplotlib" in sys.modules:  # in a fork, it has read its settings already
            sys.modules["matplotlib"].rcParams["backend"] = _INLINE
        sys.path.insert(0, "")  # as in a kernel
        shell = _Shell.instance(
            config=Config({"HistoryManager": {"enabled": False}}),
            display_pub_class=_Publisher,
            displayhook_class=_Hook,
        )
        count = 0
        for index, cell in enumerate(nb_man.nb.cells):
            nb_man.cell_start(cell, index)
            error = None
            if cell.cell_type == "code":
                count += 1
                cell.execution_count, cell.outputs = count, []
                if error := _run(shell, cell):
                    nb_man.cell_exception(cell, cell_index=index, exception=error)
            nb_man.cell_complete(cell, cell_index=index)
            if error:
                break


def _run(shell: _Shell, cell: Any) -> BaseException | None:
    shell.cell = cell
    with redirect_stdout(_Stream(cell, "stdout")), redirect_stderr(_Stream(cell, "stderr")):
        result = shell.run_cell(cell.source, store_history=True)
    if error := result.error_before_exec or result.error_in_exec:
        lines = "".join(traceback.format_exception(error)).splitlines()
        fields = {"ename": type(error).__name__, "evalue": str(error), "traceback": lines}
        if isinstance(error, SystemExit):  # which papermill would take for success
            fields["evalue"] = "the notebook exits before its end"
        cell.outputs.append(new_output("error", **fields))
    return error
