import { readSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { isMainThread, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { frameReader, toFrame } from '../transport/frames.js';
import type { Post } from '../rpc/messages.js';
import { pipes, type WorkerPorts } from '../transport/transport.js';

/** The guest's end of the transport. `post` is synchronous, so a message arrives even if the thread then hangs. */
export interface HostConnection {
  readonly post: Post;
  /** Blocks until the host has answered. */
  requestSync(message: object): unknown;
  listen(onMessage: (message: object) => void): void;
}

export function connectToHost(): HostConnection {
  return isMainThread ? throughPipes() : throughPorts(workerData as WorkerPorts);
}

function throughPorts({ calls, answers, isAnswered }: WorkerPorts): HostConnection {
  return {
    post: (message, transfers) => calls.postMessage(message, transfers),
    requestSync(message) {
      Atomics.store(isAnswered, 0, 0);
      calls.postMessage(message);
      Atomics.wait(isAnswered, 0, 0);
      return receiveMessageOnPort(answers)?.message;
    },
    listen: (onMessage) => void calls.on('message', onMessage),
  };
}

/** A terminal or a service manager sends these to every process at once. The host decides when its domain stops. */
const groupSignals =
  process.platform === 'win32'
    ? ['SIGINT', 'SIGBREAK']
    : ['SIGTERM', 'SIGINT', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'];

function throughPipes(): HostConnection {
  for (const signal of groupSignals) process.on(signal, () => {});
  const post = (message: object): void => {
    const frame = toFrame(message);
    for (let at = 0; at < frame.length;) at += writeSync(pipes.out, frame, at);
  };
  return {
    post,
    requestSync(message) {
      post(message);
      const answers: unknown[] = [];
      const read = frameReader((answer) => answers.push(answer));
      while (answers.length === 0) {
        const chunk = Buffer.allocUnsafeSlow(2 ** 16);
        const length = readSync(pipes.out, chunk);
        if (length === 0) process.exit();
        read(chunk.subarray(0, length));
      }
      return answers[0];
    },
    listen(onMessage) {
      const read = frameReader((message) => onMessage(message as object));
      const socket = new Socket({ fd: pipes.in, readable: true, writable: false });
      socket.on('data', read).on('close', () => process.exit());
    },
  };
}
