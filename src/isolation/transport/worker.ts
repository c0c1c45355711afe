import { setTimeout } from 'node:timers/promises';
import { MessageChannel, Worker, receiveMessageOnPort } from 'node:worker_threads';
import { resolutionFlags } from '../../files/conditions.js';
import { survivableHeap } from '../../store/cache/worker-heap.js';
import { crashReason, crashReasons, type CrashReason } from '../crash.js';
import { invalidOption, type DomainConfig } from '../options.js';
import { runtime } from '../runtime.js';
import { domainEntry, environmentOf } from './transport.js';
import type { Transport, TransportEvents, WorkerPorts } from './transport.js';

/** A thread that is blocked in a system call cannot be ended before that returns. */
const terminateTimeout = 2000;

export function startWorker(
  { permissions, memoryMb, env }: DomainConfig,
  events: TransportEvents,
): Transport {
  if (permissions)
    invalidOption(
      "\"permissions\" cannot be enforced on a worker, which has all of its host's. Use mode: 'process'.",
    );
  if (memoryMb && runtime !== 'Node') {
    const cure = runtime === 'Deno' ? "Use mode: 'process'." : 'Leave it out, or run the host on Node.';
    invalidOption(`"memoryMb" cannot be enforced on a worker by ${runtime}. ${cure}`);
  }
  const flags = [...process.execArgv, process.env['NODE_OPTIONS']].join(' ');
  const [heapFlag] = /--max[-_](?:old|semi)[-_]space[-_]size/.exec(flags) ?? [];
  if (memoryMb && heapFlag)
    invalidOption(
      `"memoryMb" cannot be enforced on a worker, as ${heapFlag} overrides its limits. Use mode: 'process'.`,
    );

  const script = domainEntry();
  const [calls, answers] = [new MessageChannel(), new MessageChannel()];
  const isAnswered = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(script, {
    workerData: { calls: calls.port2, answers: answers.port2, isAnswered } satisfies WorkerPorts,
    transferList: [calls.port2, answers.port2],
    env: environmentOf(env),
    argv: [],
    execArgv:
      runtime === 'Node' ? ['--disable-warning=ExperimentalWarning', ...resolutionFlags()] : undefined,
    resourceLimits: { ...survivableHeap, maxOldGenerationSizeMb: memoryMb },
  });

  const end = (reason: CrashReason): void => {
    for (let left; (left = receiveMessageOnPort(calls.port1));) events.onMessage(left.message);
    events.onEnd(reason);
  };
  calls.port1
    .on('message', events.onMessage)
    .on('messageerror', (cause) => end(crashReasons.invalidMessage(cause)));
  worker.on('exit', (code) => end(crashReasons.exit(code)));
  worker.on('error', (cause: NodeJS.ErrnoException) =>
    end(
      cause?.code === 'ERR_WORKER_OUT_OF_MEMORY'
        ? crashReasons.memory(memoryMb)
        : crashReason('failed as a thread', { cause }),
    ),
  );
  calls.port1.unref();
  worker.unref();

  return {
    post: (message, transfers) => calls.port1.postMessage(message, transfers),
    answer(message) {
      answers.port1.postMessage(message);
      Atomics.store(isAnswered, 0, 1);
      Atomics.notify(isAnswered, 0);
    },
    async destroy() {
      calls.port1.close();
      answers.port1.close();
      await Promise.race([worker.terminate(), setTimeout(terminateTimeout, undefined, { ref: false })]);
    },
  };
}
