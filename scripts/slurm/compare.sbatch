#!/bin/sh
#SBATCH --array=1-8 --cpus-per-task=1 --mem=5G
otf-synth compare "$1" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" --jsonl "part$SLURM_ARRAY_TASK_ID.jsonl"
