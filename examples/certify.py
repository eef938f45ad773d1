"""Judge a balance that was made elsewhere."""

from pathlib import Path

import hybrid

line = hybrid.read(Path(__file__).parents[1] / "models" / "kettle.csv")
on_the_floor = {
    "stations": [
        {"front": ["base", "heater"], "back": ["pack"]},
        {"front": ["seal", "switch", "sensor", "wire"]},
        {"front": ["body", "handle"], "back": ["safety"]},
        {"front": ["lid", "leak"]},
    ]
}
certificate = hybrid.certify(line, on_the_floor)

print(certificate.verdict)
print(certificate)
