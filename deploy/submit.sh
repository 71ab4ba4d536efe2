#!/usr/bin/env bash
# Starts a job unless it is running, from its newest state if it needs any.
#
#   deploy/submit.sh "chainstitch assembler" assembler-job.jar --config deploy/jobs.yaml
#
# The first argument is the job's name in Flink: the pipeline's, a space, and the job's. The rest
# goes to `flink run`. FLINK is Flink's client, and JOBMANAGER its HOST:PORT, if they are not the
# usual ones.
set -eu

name=$1
shift
client() { ${FLINK:-flink} "$1" ${JOBMANAGER:+-m "$JOBMANAGER"} "${@:2}"; }

running=$(client list)
if grep -qF " : $name (" <<<"$running"; then
  echo "$name is running"
  exit
fi

# A job that would lose something without its state refuses to start, and names that state.
status=0
said=$(client run -d "$@" 2>&1) || status=$?
state=$(sed -n 's/^  flink run -s //p' <<<"$said")
if [ $status = 2 ] && [ -n "$state" ]; then
  echo "Restoring $name from $state"
  client run -d -s "$state" "$@"
else
  echo "$said"
  exit $status
fi
