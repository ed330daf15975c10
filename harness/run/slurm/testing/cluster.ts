import { execFileSync, spawn } from 'node:child_process';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, type TestContext, vi } from 'vitest';
import { lacking, needTools, scratchFolder } from '../../../../engine/testing/judges.ts';

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Starts a Slurm of one node on loopback for the running test, and returns its private SLURM_CONF. */
export async function startSlurm(context: TestContext): Promise<string> {
  needTools(context, 'slurmctld', 'slurmd', 'sbatch', 'squeue', 'scancel', 'sinfo');
  // It asks for no authentication, and listens on the address of the host's name.
  const { address } = await lookup(hostname(), 4).catch(() => ({ address: '' }));
  if (address !== '127.0.0.1') lacking(context, 'a host name that stands for 127.0.0.1');
  if (userInfo().uid !== 0) lacking(context, 'root, for slurmd');
  const folder = scratchFolder();
  const [controllerPort, nodePort] = await freePorts(2);
  const SLURM_CONF = join(folder, 'slurm.conf');
  writeFileSync(
    SLURM_CONF,
    `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
NodeName=node NodeAddr=127.0.0.1 NodeHostname=localhost CPUs=2
PartitionName=main Nodes=node Default=YES State=UP
`,
  );
  const env = { ...process.env, SLURM_CONF };
  const ask = (...command: string[]): string =>
    execFileSync(command[0], command.slice(1), { env, encoding: 'utf8', stdio: 'pipe' }).trim();
  const patience = { timeout: 120_000, interval: 200 };
  const daemons = [['slurmctld'], ['slurmd', '-N', 'node']].map(([name, ...args]) =>
    spawn(name, ['-D', ...args], { env, cwd: folder, stdio: 'ignore' }),
  );
  const ended = Promise.all(daemons.map((daemon) => once(daemon, 'exit')));
  onTestFinished(async () => {
    try {
      // A task that outlives its daemons would try to report to them for a long time.
      ask('scancel', '--partition=main');
      await vi.waitUntil(() => ask('squeue', '--noheader') === '', patience);
    } finally {
      for (const daemon of daemons) daemon.kill('SIGTERM');
      await ended;
    }
  });
  await vi.waitFor(() => {
    if (ask('sinfo', '--noheader', '--format=%T') !== 'idle') throw new Error('the node is not up');
  }, patience);
  return SLURM_CONF;
}
