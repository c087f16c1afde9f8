"""Scores a few patients with the wheel of risk.R."""

import pandas as pd
import risk

patients = pd.DataFrame(
    {"age": [26, 35, 41], "education": ["12+ yrs", "0-5yrs", "6-11yrs"], "spontaneous": [2, 0, 1], "induced": [0, 1, 1]}
)
scores = risk.score(patients, threshold=0.6)
print(scores["risk"].round(4), scores["flagged"])

try:
    risk.score(patients.assign(education="none"))
except risk.RError as error:
    print(error)
