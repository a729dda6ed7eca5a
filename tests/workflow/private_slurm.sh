#!/bin/sh
# private_slurm.sh FOLDER COMMAND...: run a command beside a one-node Slurm of its own, as root.
# Private mounts, network and process ids keep any real Slurm unseen and untouched, and end the
# daemons with this script. The first job fails, and FOLDER/jobs.txt lists them all afterwards.
set -eu
if [ $$ != 1 ]; then
    exec unshare --mount --net --uts --pid --fork --kill-child --mount-proc sh "$0" "$@"
fi
report=$1/jobs.txt
shift
unset SLURM_CONF
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo
mount -t tmpfs tmpfs /etc/slurm
mount -t tmpfs -o mode=755 tmpfs /run
state=/run/private
mkdir $state $state/control $state/node /run/munge

mungekey --create --keyfile $state/key
munged --key-file $state/key --log-file $state/munge.log --pid-file $state/munge.pid \
    --seed-file $state/seed --force

printf '#!/bin/sh\n! mkdir %s/failed_once 2>/dev/null\n' $state >$state/prolog
chmod +x $state/prolog
cat >/etc/slurm/slurm.conf <<CONFIG
ClusterName=private
SlurmctldHost=localhost
SlurmUser=root
StateSaveLocation=$state/control
SlurmdSpoolDir=$state/node
SlurmctldLogFile=$state/control.log
SlurmdLogFile=$state/node.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
TaskProlog=$state/prolog
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
MinJobAge=3600
NodeName=localhost CPUs=8 RealMemory=32000
PartitionName=short Nodes=ALL Default=YES
CONFIG
# Slurm 22 cannot turn cgroups off. Its first version's plugin asks nothing of systemd.
echo CgroupPlugin=cgroup/v1 >/etc/slurm/cgroup.conf
trap '[ $? = 0 ] || tail $state/*.log' EXIT
slurmctld
slurmd
for _ in $(seq 30); do
    [ "$(sinfo --noheader --format %T)" = idle ] && break
    sleep 1
done

status=0
"$@" || status=$?
squeue --noheader --states all --sort i --format '%T %m %k' >"$report"
exit $status
