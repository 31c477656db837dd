#!/bin/sh
# Workers as a Slurm job array, for sites where a job needs more set-up than `flowfleet slurm` gives.
#
#     sbatch --array=1-20 deploy/workers.sbatch flowfleet.db.access [WORKER_OPTIONS]
#
#SBATCH --job-name=flowfleet
#SBATCH --ntasks=1
#SBATCH --output=flowfleet-%A_%a.log

# Load the modules that external solvers need here.

access=${1:?name the access file}
shift
# Without `exec`, the shell would die of Slurm's SIGTERM and take the worker with it unwarned.
exec "${FLOWFLEET:-flowfleet}" worker --coordinator "$access" --idle-exit 60 "$@"
