import { readSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { isMainThread, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { frameReader, toFrame } from '../transport/frames.js';
import type { Post } from '../rpc/endpoint.js';
import { pipes, type Ports } from '../transport/transport.js';

/** A domain's way to its host. A message has left when `post` returns, whatever the thread does next. */
export interface Wire {
  readonly post: Post;
  /** Blocks until the host has answered. */
  ask(message: unknown): unknown;
  listen(onMessage: (message: object) => void): void;
}

export function openWire(): Wire {
  return isMainThread ? throughPipes() : throughPorts(workerData as Ports);
}

function throughPorts({ calls, answers, isAnswered }: Ports): Wire {
  return {
    post: (message, transfers) => calls.postMessage(message, transfers),
    ask(message) {
      Atomics.store(isAnswered, 0, 0);
      calls.postMessage(message);
      Atomics.wait(isAnswered, 0, 0);
      return receiveMessageOnPort(answers)?.message;
    },
    listen: (onMessage) => void calls.on('message', onMessage),
  };
}

function throughPipes(): Wire {
  const post = (message: unknown): void => {
    const frame = toFrame(message);
    for (let at = 0; at < frame.length;) at += writeSync(pipes.out, frame, at);
  };
  return {
    post,
    ask(message) {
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
      new Socket({ fd: pipes.in, readable: true, writable: false })
        .on(
          'data',
          frameReader((message) => onMessage(message as object)),
        )
        .on('close', () => process.exit());
    },
  };
}
