import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { resolutionFlags } from '../../files/conditions.js';
import type { FoundFiles } from '../../scan/find-files.js';
import { frameReader, toFrame } from './frames.js';
import { crashReason, crashReasons, type CrashReason } from '../crash.js';
import type { DomainConfig } from '../options.js';
import { commandLine, runtimeEnvironment } from './command-line.js';
import { environmentOf, pipes } from './transport.js';
import type { Transport, TransportEvents } from './transport.js';
import { hasGroups, startOrphanReaper, killGroup } from './orphan-reaper.js';
import { permissionFlags } from './permissions.js';

export function startProcess(config: DomainConfig, events: TransportEvents, scan: FoundFiles): Transport {
  const flags = [...permissionFlags(config, scan), ...resolutionFlags()];
  return startChild(commandLine(flags, config), config, events);
}

/** Node's own IPC is not used: bytes that it cannot read would be an uncaught error in the host. */
export function startChild(
  args: readonly string[],
  { env, memoryMb }: Pick<DomainConfig, 'env' | 'memoryMb'>,
  events: TransportEvents,
): Transport {
  const child = spawn(process.execPath, args, {
    stdio: ['ignore', 'inherit', 'inherit', 'pipe', 'pipe'],
    env: { ...environmentOf(env), ...runtimeEnvironment() },
    // In a group of its own, Ctrl-C does not end it before its stop hooks, and its children die with it.
    detached: hasGroups,
    windowsHide: true,
  });
  const stopReaper = startOrphanReaper(child);
  const closed = new Promise<void>((resolve) => child.on('close', () => resolve()));
  child.on('error', (cause) =>
    events.onEnd(crashReason(`could not be started (${cause.message})`, { blamesPlug: false, cause })),
  );
  child.on('exit', () => killGroup(child));
  child.on('close', (code, signal) =>
    events.onEnd(signal ? killedBy(signal, memoryMb) : crashReasons.exit(code)),
  );

  // A spawn that fails for want of file descriptors has no pipes.
  const [input, output] = [pipes.in, pipes.out].map((at) => child.stdio?.[at] as Socket | undefined);
  const read = frameReader(events.onMessage);
  output?.on('data', (chunk: Buffer) => {
    try {
      read(chunk);
    } catch (cause) {
      events.onEnd(crashReasons.invalidMessage(cause));
    }
  });
  // A pipe breaks when the process ends, and 'close' tells how.
  for (const each of [input, output]) each?.on('error', () => {}).unref();
  child.unref();

  return {
    post: (message) => void input?.write(toFrame(message)),
    answer: (message) => void output?.write(toFrame(message)),
    async destroy() {
      child.ref();
      if (child.exitCode === null && child.signalCode === null) killGroup(child);
      for (const each of [input, output]) each?.destroy();
      await closed;
      await stopReaper();
    },
  };
}

function killedBy(signal: NodeJS.Signals, memoryMb: number | undefined): CrashReason {
  if (signal !== 'SIGABRT' && signal !== 'SIGTRAP')
    return crashReason(`was killed by ${signal}`, { blamesPlug: signal === 'SIGSEGV' });
  // Node aborts when its heap is full, but also for other reasons. It has printed the real one.
  return crashReason(`${crashReasons.memory(memoryMb).description} or aborted`);
}
