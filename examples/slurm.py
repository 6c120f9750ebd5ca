"""Run a study on workers in a Slurm queue: python slurm.py STUDY CUBE [JOBS]

Set the queue, the size of a job and the network interface for your site. The workers need the same Python
environment as this script, and the cube must lie where they all see it.
"""

import sys

from dask_jobqueue import SLURMCluster
from distributed import Client

import sweep

if __name__ == "__main__":
    study, cube, jobs = sys.argv[1], sys.argv[2], int(sys.argv[3]) if len(sys.argv) > 3 else 4
    cluster = SLURMCluster(
        queue=None,  # the default partition
        cores=8,
        processes=2,  # about four threads to a process
        memory="4GiB",
        walltime="01:00:00",
        interface="eth0",  # the cluster's private network: whoever reaches a scheduler can run code on it
        scheduler_options={"dashboard": False, "dashboard_address": None},
    )
    with cluster, Client(cluster) as client:
        cluster.scale(jobs=jobs)
        print(sweep.run(study, cube, client=client))
