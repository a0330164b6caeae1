"""Many cases of one workbook in one run of LibreOffice, which is far quicker than a file each."""

import json
import os
import signal
import subprocess
import uuid
from pathlib import Path
from typing import NamedTuple

_SCRIPT = Path(__file__).with_name("retype_in_calc.py")


class Retyped(NamedTuple):
    """The values of some cells, and the rows of some sheets. An empty cell is "", and TRUE is 1."""

    values: dict
    sheets: dict

    def column(self, sheet, label, beside="Year"):
        """The values under a label and its unit, in the first table that has `beside` too."""
        rows = self.sheets[sheet]
        head = next(number for number, row in enumerate(rows) if label in row and beside in row)
        return [row[rows[head].index(label)] for row in rows[head + 2 :]]


def retyped(office, path, cases, names, sheets=()):
    """A Retyped for each dict of inputs, with the values of `names` and the rows of `sheets`.

    Cells go by defined name or as `Sheet!A1`, and a range takes or gives a list. Each case starts
    from the file as it was saved, and LibreOffice works out every formula afresh.
    """
    pipe = uuid.uuid4().hex
    copy = office.folder / f"retyped-{path.name}"
    copy.write_bytes(path.read_bytes())
    start = ["soffice", office.profile, "--headless", "--norestore"]
    start.append(f"--accept=pipe,name={pipe};urp;")
    with subprocess.Popen(start, env=office.environment, start_new_session=True) as process:
        try:
            done = subprocess.run(
                ["/usr/bin/python3", "-I", _SCRIPT, pipe],
                input=json.dumps([copy.as_uri(), cases, list(names), list(sheets)]),
                capture_output=True,
                text=True,
                timeout=600,
                check=False,
            )
            assert done.stdout, done.stderr
            process.wait(60)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    return [Retyped(*each) for each in json.loads(done.stdout)]
