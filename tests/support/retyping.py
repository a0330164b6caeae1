"""Many cases of one workbook in one run of LibreOffice, which is far quicker than a file each."""

import json
import os
import subprocess
import uuid
from pathlib import Path
from typing import NamedTuple

_SCRIPT = Path(__file__).with_name("retype_in_calc.py")


class Retyped(NamedTuple):
    """The values of some defined names, and the rows of some sheets."""

    values: dict
    sheets: dict

    def column(self, sheet, label):
        """The values under a table's label, without its unit."""
        rows = self.sheets[sheet]
        head = next(number for number, row in enumerate(rows) if row[0] == "Year")
        return [row[rows[head].index(label)] for row in rows[head + 2 :]]


def retyped(office, path, cases, names, sheets=()):
    """A Retyped for each dict of inputs by defined name. Each starts from the file's own inputs."""
    pipe, copy = uuid.uuid4().hex, office.folder / f"retyped-{path.name}"
    copy.write_bytes(path.read_bytes())
    start = ["soffice", office.profile, "--headless", "--norestore"]
    start.append(f"--accept=pipe,name={pipe};urp;")
    with subprocess.Popen(start, env=office.environment, start_new_session=True) as process:
        try:
            done = subprocess.run(
                ["/usr/bin/python3", "-I", _SCRIPT, pipe],
                input=json.dumps([copy.as_uri(), cases, names, sheets]),
                capture_output=True,
                text=True,
                timeout=600,
                check=False,
            )
            assert done.stdout, done.stderr
            process.wait(60)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, 9)
    return [Retyped(*each) for each in json.loads(done.stdout)]
