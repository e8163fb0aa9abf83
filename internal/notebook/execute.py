"""Execute the notebook on standard input. See Runner.call in execute.go."""

from __future__ import annotations

import json
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode


def join_streams(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Join adjacent pieces of a stream, whose cuts depend on timing."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and output.output_type == "stream" and joined[-1].get("name") == output.name:
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def explain(cell: NotebookNode, error: CellExecutionError) -> str:
    """Return what a failed cell wrote to standard error, then the kernel's message."""
    lines = [out.text for out in join_streams(cell.outputs) if out.get("name") == "stderr"]
    lines = "".join(lines).splitlines()[-40:]
    traceback = [line for out in cell.outputs for line in out.get("traceback", [])]
    return "\n".join(lines + (traceback or [error.evalue]))


def execute(name: str, text: bytes) -> dict[str, object]:
    """Return the executed notebook, or why there is none."""
    try:
        notebook = nbformat.reader.reads(text)
        nbformat.validate(notebook)
    except nbformat.ValidationError as error:
        return {"invalid": error.message}
    notebook.metadata.kernelspec = {"name": "nines", "display_name": "Go (Nines)", "language": "go"}
    notebook.metadata.pop("widgets", None)
    running = 0

    def on_cell_execute(cell_index: int, **_: object) -> None:
        nonlocal running
        running = cell_index
        print(f"\rRunning {name}: {100 * cell_index // len(notebook.cells)} %", end="", flush=True)

    client = NotebookClient(
        notebook,
        kernel_name="nines",
        record_timing=False,
        startup_timeout=300,
        # By default nbclient drops the outputs that it has not read four seconds after a cell ends.
        iopub_timeout=300,
        raise_on_iopub_timeout=True,
        on_cell_execute=on_cell_execute,
    )
    try:
        client.execute(stdout=sys.stderr)
    except CellExecutionError as error:
        return {"failure": {"index": running, "message": explain(notebook.cells[running], error)}}
    except DeadKernelError:
        return {"failure": {"index": running, "message": "the kernel died"}}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = join_streams(cell.outputs)
    return {"notebook": nbformat.writes(notebook) + "\n"}


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(json.dumps(execute(sys.argv[1], sys.stdin.buffer.read())))
