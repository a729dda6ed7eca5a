#!/bin/sh
# private_sge.sh FOLDER COMMAND...: run a command beside a one-node Grid Engine of its own, as root.
# Private mounts, network and process ids keep any real one unseen and untouched, and end the daemons
# with this script. The first job cannot start (Eqw), and FOLDER/jobs.txt lists them all afterwards.
set -eu
if [ $$ != 1 ]; then
    exec unshare --mount --net --uts --pid --fork --kill-child --mount-proc sh "$0" "$@"
fi
report=$1/jobs.txt
shift
hostname node
ip link set lo up
ip address add 127.0.0.2/8 dev lo
for folder in /run /var/spool/gridengine /var/lib/gridengine/default; do
    mount -t tmpfs -o mode=755 tmpfs $folder
done
echo '127.0.0.1 node localhost' >/run/hosts
mount --bind /run/hosts /etc/hosts
export SGE_ROOT=/var/lib/gridengine SGE_CELL=default SGE_QMASTER_PORT=6444 SGE_EXECD_PORT=6445
common=$SGE_ROOT/default/common spool=/var/spool/gridengine tools=/usr/lib/gridengine
mkdir -p $common $spool/qmaster/job_scripts $spool/execd $spool/spooldb /run/gridengine
echo node >$common/act_qmaster
sed 's/^admin_user.*/admin_user none/' /usr/share/gridengine/default-bootstrap >$common/bootstrap
sed 's/^min_uid.*/min_uid 0/; s/^min_gid.*/min_gid 0/; s/^login_shells.*/login_shells none/' \
    /usr/share/gridengine/default-configuration >/run/configuration
$tools/spoolinit berkeleydb libspoolb $spool/spooldb init
$tools/spooldefaults configuration /run/configuration
$tools/spooldefaults complexes /usr/share/gridengine/util/resources/centry
$tools/spooldefaults usersets /usr/share/gridengine/util/resources/usersets
$tools/spooldefaults managers root
trap '[ $? = 0 ] || tail $spool/qmaster/messages $spool/execd/*/messages' EXIT
$tools/sge_qmaster
for _ in $(seq 30); do
    qconf -as node 2>/dev/null && break
    sleep 1
done

printf '%s\n' 'pe_name smp' 'slots 8' 'user_lists NONE' 'xuser_lists NONE' 'start_proc_args NONE' \
    'stop_proc_args NONE' 'allocation_rule $pe_slots' 'control_slaves FALSE' \
    'job_is_first_task TRUE' 'urgency_slots min' 'accounting_summary FALSE' \
    'qsort_args NONE' >/run/pe
qconf -Ap /run/pe
qconf -ssconf | sed 's/^schedule_interval.*/schedule_interval 0:0:1/' >/run/scheduler
qconf -Msconf /run/scheduler
# A prolog that exits with 100 leaves its job in the error state.
printf '#!/bin/sh\necho $JOB_ID >>%s\nmkdir /run/failed_once 2>/dev/null && exit 100\nexit 0\n' \
    "$report" >/run/prolog
chmod +x /run/prolog
qconf -sq | sed 's/^qname.*/qname short/; s/^hostlist.*/hostlist node/; s/^slots.*/slots 8/
    s/^pe_list.*/pe_list smp/; s/^load_thresholds.*/load_thresholds NONE/
    s|^prolog.*|prolog /run/prolog|' >/run/queue
qconf -Aq /run/queue
$tools/sge_execd

# As on Debian, where only the commands themselves know it.
unset SGE_ROOT
"$@"
