"""Drive a LibreOffice with one of the scripts in `uno_scripts`."""

import json
import os
import signal
import subprocess
import uuid
from pathlib import Path


def run_in_calc(script, given, profile, environment=None):
    """The JSON that a script prints when it reads `given`. `profile` is the option for soffice."""
    pipe = uuid.uuid4().hex
    office = ["soffice", profile, "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
    path = Path(__file__).with_name("uno_scripts") / script
    with subprocess.Popen(office, env=environment, start_new_session=True) as process:
        try:
            done = subprocess.run(
                ["/usr/bin/python3", "-B", "-E", "-s", path, pipe],  # the system's has UNO
                input=json.dumps(given),
                capture_output=True,
                text=True,
                timeout=500,
                check=False,  # UNO may crash as it leaves, when all has been printed
            )
            assert done.stdout, done.stderr
            process.wait(60)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    return json.loads(done.stdout)
