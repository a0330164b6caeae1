"""What `xl-lcoe report --format json` printed, and a calculation to compare it with."""

import json
import re
import shlex


class Report:
    """`doubts` holds its warnings and errors, with the answers that they offer."""

    def __init__(self, status, output, errors):
        self.status = status
        self.errors = errors
        self.plants = json.loads(output) if output else []
        self.lcoes = [plant["lcoe"] for plant in self.plants]
        self.by_name = {plant["name"]: plant["lcoe"] for plant in self.plants}
        self.doubts = "\n".join(re.findall(r"(?m)^(?:xl-lcoe: (?:warning|error)|  If).*", errors))

    def answers(self):
        """The options on each line of its question, as a shell would pass them on."""
        return [shlex.split(line) for line in re.findall(r"(?m)^  If .*?: (--.*)", self.errors)]


def annuity_lcoe(capex, cf=0.5, rate=0.07, life=25, fixed=0, variable=0):
    """The LCOE by the textbook's capital recovery factor."""
    recovery = rate / (1 - (1 + rate) ** -life)
    return (capex * recovery + fixed) / (8760 * cf) + variable
