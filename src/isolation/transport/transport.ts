import type { MessagePort } from 'node:worker_threads';
import type { Post } from '../rpc/endpoint.js';

/** The worker or process around a domain. It never keeps the host's process alive by itself. */
export interface Enclosure {
  readonly post: Post;
  /** Answers the question that the domain's thread is blocked on. */
  answer(message: unknown): void;
  /** Resolves when it is gone. */
  destroy(): Promise<void>;
}

export interface EnclosureEvents {
  /** Anything at all: plugs can reach the other end. */
  onMessage(message: unknown): void;
  /** Comes after the last message. It may come more than once. */
  onEnd(ending: Ending): void;
}

export interface Ending {
  /** Completes the sentence "it …". */
  readonly deed: string;
  /** Whether the plug that ran last is to blame. */
  readonly isFromWithin: boolean;
  readonly cause?: unknown;
}

export const endings = {
  exit: (code: number | null): Ending => ({ deed: `exited with code ${code}`, isFromWithin: true }),
  memory: (memoryMb: number | undefined): Ending => ({
    deed: `ran out of memory${memoryMb ? ` ("memoryMb" is ${memoryMb})` : ''}`,
    isFromWithin: true,
  }),
  nonsense: (cause?: unknown): Ending => ({
    deed: 'sent the host a message that plugwell does not know',
    isFromWithin: true,
    cause,
  }),
} as const;

/** A process's file descriptors. It reads calls from one, and blocks on the other to write and to ask. */
export const pipes = { in: 3, out: 4 } as const;

/** A worker's `workerData`. */
export interface Ports {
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
