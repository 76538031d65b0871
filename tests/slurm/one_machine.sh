#!/usr/bin/env bash
# Runs a command beside a real SLURM of one node, on loopback. It needs root, and Debian's or Ubuntu's
# slurmctld, slurmd, slurm-client and munge.
#
# Snakemake's plugin drops SLURM_CONF, so the configuration must stand at SLURM's default place. The script
# refuses to run if one is there already, and removes its own when it ends.
set -euo pipefail
export PATH="$PATH:/usr/sbin"

refuse() { echo "$0: $1" >&2; exit 2; }

[ "$(id -u)" = 0 ] || refuse "SLURM's daemons need root."
for program in munged slurmctld slurmd sbatch; do
    command -v $program >/dev/null || refuse "$program is missing: apt-get install slurmctld slurmd slurm-client munge"
done
conf=/etc/slurm/slurm.conf
for existing in $conf /etc/slurm/cgroup.conf /run/slurm/conf "${SLURM_CONF:-}"; do
    if [ -e "$existing" ] || [ -L "$existing" ]; then
        refuse "this machine has a SLURM configuration, $existing, which is left alone. Use a container."
    fi
done

# SLURM listens on the address of the host's name. Where that is not loopback, go by another name.
if ! python3 -c 'import socket; assert socket.gethostbyname(socket.gethostname()).startswith("127.")' 2>/dev/null; then
    unshare --uts true || refuse "$(hostname) is not a loopback address in /etc/hosts, so SLURM would be exposed."
    exec unshare --uts sh -c 'hostname localhost && exec "$@"' sh "$0" "$@"
fi

state=$(mktemp -d /tmp/entnet-slurm.XXXXXX)
daemons=()
own_files=()
finish() {
    [ ${#daemons[@]} -lt 3 ] || { timeout 10 scancel --user=root --partition=test && sleep 2; } || true
    [ ${#daemons[@]} = 0 ] || kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$state" "${own_files[@]}"
}
trap finish EXIT
create() { (set -o noclobber; cat >"$1"); own_files+=("$1"); }
free_port() { python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])'; }

chmod 755 "$state"
mkdir -p /etc/slurm "$state/controller" "$state/spool"
(umask 077; head -c 128 /dev/urandom >"$state/munge.key")
create /etc/slurm/cgroup.conf <<<"CgroupPlugin=cgroup/v1"
create $conf <<EOF
ClusterName=entnet
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$state/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
AccountingStorageType=accounting_storage/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
ReturnToService=2
MinJobAge=3600
KillWait=5
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=other Nodes=ALL Default=YES
PartitionName=test Nodes=ALL
EOF

munged -F -f --key-file="$state/munge.key" --socket="$state/munge.socket" --pid-file="$state/munge.pid" \
    --seed-file="$state/munge.seed" >"$state/munged.log" 2>&1 &
daemons+=($!)
sleep 1
slurmctld -D >"$state/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost >"$state/slurmd.log" 2>&1 &
daemons+=($!)

for _ in $(seq 60); do
    [ "$(sinfo --noheader --partition=test --format=%t 2>/dev/null)" = idle ] && break
    sleep 1
done
[ "$(sinfo --noheader --partition=test --format=%t)" = idle ] || { tail -n 20 "$state"/*.log; refuse "SLURM did not start."; }

ENTNET_TEST_SLURM="${daemons[*]}" "$@"
