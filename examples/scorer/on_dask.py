"""Scores a large table on a Dask cluster. Every worker needs the wheel of risk.R installed, and nothing of R."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import risk
from distributed import Client, LocalCluster


def scored(patients: pd.DataFrame) -> pd.DataFrame:
    return patients.assign(**risk.score(patients))


def main() -> None:
    rows = np.arange(60_000)
    patients = pd.DataFrame({"age": 21 + rows % 24, "spontaneous": rows % 3, "induced": rows // 3 % 3})
    patients["education"] = np.array(["0-5yrs", "6-11yrs", "12+ yrs"])[rows // 9 % 3]

    with LocalCluster(n_workers=2, threads_per_worker=2, dashboard_address=None) as cluster, Client(cluster) as client:
        table = dd.from_pandas(patients, npartitions=8).map_partitions(scored, meta=scored(patients.head(1))).compute()
        print(f"mean risk {table.risk.mean():.4f}, {table.flagged.sum()} flagged")

        futures = [client.submit(risk.simulate_cases, table.risk.to_numpy(), 5, pure=False) for _ in range(4)]
        print(len({tuple(draws) for draws in client.gather(futures)}), "different simulations")


if __name__ == "__main__":
    main()
