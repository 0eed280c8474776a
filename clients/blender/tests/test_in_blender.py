import os
import re
import subprocess
import time
from pathlib import Path


def running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except FileNotFoundError:
        return False


def test_the_scenario_passes_and_a_crash_leaves_no_process():
    command = [Path(__file__).with_name("in-blender"), os.environ.get("BLENDER_VERSION", "3.4"), "scenario.py"]
    output = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout

    # An exception in a drawing or a handler does not stop Blender, but is printed.
    crash = re.search(r"SCRIPT PASSED; crashing with (\d+) (\d+)", output)
    assert crash and "Traceback" not in output, output
    deadline = time.monotonic() + 30
    while any(map(running, crash.groups())):
        assert time.monotonic() < deadline
        time.sleep(0.05)
