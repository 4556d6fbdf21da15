#!/bin/bash
# Runs a study of fjsp under Slurm:  sbatch @SCRIPT@ [STUDY] [OPTIONS OF fjsp run]
# Set the size and the time, and add what your site asks for, such as --partition and --account.
#SBATCH --job-name=fjsp
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=4
#SBATCH --mem-per-cpu=2G
#SBATCH --time=12:00:00

# If a node fails, the study goes on with the others.
#SBATCH --no-kill

# Two to three minutes before the time limit, the study saves its state and the job goes back into the queue.
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
most_requeues=20

# Every node must see this Python. Load any modules that it needs here.
python=@PYTHON@

case "${1:--}" in -*) set -- @STUDY@ "$@" ;; esac
trap 'out_of_time=yes; kill "$study" 2>/dev/null' USR1
trap 'kill "$study" 2>/dev/null' TERM
"$python" -P -m fjsp run --address slurm "$@" &
study=$!

# A signal ends the wait, but the study is still saving.
while wait "$study"; status=$?; kill -0 "$study" 2>/dev/null; do :; done

if [ -n "$out_of_time" ] && [ "$status" -ge 128 ]; then
    # One task of an array has the id of the whole array, and the array's variables may be another job's.
    job=$(squeue --noheader --jobs "$SLURM_JOB_ID" --format '%A %i' | awk -v id="$SLURM_JOB_ID" '$1 == id {print $2}')
    if [ "${SLURM_RESTART_COUNT:-0}" -lt "$most_requeues" ] && [ -n "$job" ] && scontrol requeue "$job"; then
        echo "The time limit is near, so the job is requeued. It will resume the study."
        exit 0
    fi
    echo "The time limit is near, and the job was not requeued. Submit it again to resume the study."
fi
exit "$status"
