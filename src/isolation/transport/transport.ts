import type { MessagePort } from 'node:worker_threads';
import { PlugError } from '../../../decorators/plug-error.js';
import { helperScript, installCure } from '../../files/own-files.js';
import type { CrashReason } from '../crash.js';
import type { Post } from '../rpc/messages.js';

/** The host's connection to a domain's worker or process. It never keeps the host's process alive by itself. */
export interface Transport {
  readonly post: Post;
  /** Answers the synchronous request that the guest is blocked on. */
  answer(message: object): void;
  /** Ends the worker or process, and resolves when it has exited. */
  destroy(): Promise<void>;
}

export interface TransportEvents {
  /** The message is not validated yet, and a plug may have sent it. */
  onMessage(message: unknown): void;
  /** Comes after the last message. It may come more than once. */
  onEnd(reason: CrashReason): void;
}

/** A process's file descriptors. It reads messages from `in`. It writes to `out`, and reads synchronous answers from it. */
export const pipes = { in: 3, out: 4 } as const;

/** A worker's `workerData`. */
export interface WorkerPorts {
  readonly calls: MessagePort;
  readonly answers: MessagePort;
  readonly isAnswered: Int32Array;
}

/** The script that a domain runs. Throws if a bundler has left it behind. */
export function domainEntry(): string {
  const script = helperScript('domain.js');
  if (script) return script;
  throw new PlugError(
    'IMPORT_FAILED',
    `isolate(): a domain runs from plugwell's own files, which this bundled host lacks. ${installCure()}`,
  );
}

export function environmentOf(names: readonly string[] = []): Record<string, string> {
  return Object.fromEntries(
    names.flatMap((name) => (name in process.env ? [[name, process.env[name]!]] : [])),
  );
}
