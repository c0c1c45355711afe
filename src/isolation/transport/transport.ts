import type { MessagePort } from 'node:worker_threads';
import type { CrashReason } from '../crash.js';
import type { Post } from '../rpc/endpoint.js';

/** The host's connection to a domain's worker or process. It never keeps the host's process alive by itself. */
export interface Transport {
  readonly post: Post;
  /** Answers the synchronous request that the guest is blocked on. */
  answer(message: unknown): void;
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

export const domainEntry = (): URL => new URL('./domain.js', import.meta.url);

export function environmentOf(names: readonly string[] = []): Record<string, string> {
  return Object.fromEntries(
    names.flatMap((name) => (name in process.env ? [[name, process.env[name]!]] : [])),
  );
}
