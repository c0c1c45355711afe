import { pathToFileURL } from 'node:url';
import { Worker, getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { PlugError, type Diagnostic } from '../../../decorators/plug-error.js';
import { diagnose, type Finding } from '../../catalog/diagnostic.js';
import { codeOf } from '../../files/error-code.js';
import { helperScript } from '../../files/own-files.js';
import { survivableHeap } from './worker-heap.js';
import { loadCompilerFor } from './compiler-gate.js';
import type { Descriptions } from './describe-files.js';
import type { DescribeRequest } from './describe-request.js';
import type { SentConvention } from './sent-conventions.js';

export interface WorkerRequest extends DescribeRequest {
  readonly conventions: readonly SentConvention[];
  readonly heartbeat: number;
  /** Says which file it is importing, so that the one that stops the thread is known. */
  readonly oneByOne: boolean;
}

export interface WorkerMessage {
  readonly isAlive?: true;
  readonly importing?: string;
  /** The worker waits on this until the host has loaded the compiler. */
  readonly compilerGate?: Int32Array;
  /** `files` is JSON, which is quicker to hand over and drops what is `undefined`. */
  readonly done?: Omit<Descriptions, 'files'> & { readonly files: string };
  /** Why describing cannot be done in a worker at all. */
  readonly broken?: string;
}

type Outcome = Descriptions | { readonly how: 'exited' | 'hung'; readonly file: string | undefined };

const marker = 'plugwell:describing';
const heartbeatsPerTimeout = 4;
/** A thread that starts, or loads the compiler, is silent for a while too. */
const minimumTimeout = 2000;

const findings: Readonly<Record<'exited' | 'hung', Finding>> = {
  exited: {
    code: 'IMPORT_FAILED',
    problem: 'could not be imported: it ends the thread, or takes all its memory.',
    cure: 'Move that work out of its top level.',
  },
  hung: {
    code: 'TIMEOUT',
    problem: 'its import blocks the thread.',
    cure: 'Look for an endless loop at its top level.',
  },
};

/**
 * Describes the files in a worker that is then thrown away, so that no plug code stays in the host. A file
 * that ends or blocks the thread gets a diagnostic. Rejects when no worker can run at all.
 */
export async function describeInWorker(
  request: DescribeRequest,
  conventions: readonly SentConvention[],
): Promise<Descriptions> {
  const diagnostics: Diagnostic[] = [];
  for (let { files } = request, oneByOne = false; ; oneByOne = true) {
    const heartbeat = Math.min(Math.max(request.timeout, minimumTimeout) / heartbeatsPerTimeout, 2 ** 30);
    const outcome = await run({ ...request, files, conventions, heartbeat, oneByOne });
    if ('files' in outcome) return { ...outcome, diagnostics: [...diagnostics, ...outcome.diagnostics] };
    if (!oneByOne) continue;
    if (outcome.file === undefined) throw new Error(`The worker ${outcome.how} before it imported anything.`);
    diagnostics.push(diagnose({ file: outcome.file }, findings[outcome.how]));
    files = files.filter((each) => each.file !== outcome.file);
  }
}

/** A plug that imports the host's main file would have each worker start another. */
export function assertNotInWorker(): void {
  if (!getEnvironmentData(marker)) return;
  throw new PlugError(
    'IMPORT_FAILED',
    "discover() was called while a plug was imported: it must not import the host's main file.",
  );
}

function run(request: WorkerRequest): Promise<Outcome> {
  const entry = pathToFileURL(helperScript('describe-worker.js')!);
  setEnvironmentData(marker, true);
  let worker: Worker;
  try {
    // A file as the entry would be refused when the host runs with --input-type. What plugs print is dropped.
    worker = new Worker(`import(${JSON.stringify(entry.href)})`, {
      eval: true,
      workerData: request,
      stdout: true,
      stderr: true,
      resourceLimits: survivableHeap,
    });
  } finally {
    setEnvironmentData(marker, undefined as never);
  }
  worker.stdout.resume();
  worker.stderr.resume();

  let file: string | undefined;
  let missedHeartbeats = 0;
  let clock: NodeJS.Timeout;
  return new Promise<Outcome>((resolve, reject) => {
    clock = setInterval(
      () => ++missedHeartbeats > heartbeatsPerTimeout && resolve({ how: 'hung', file }),
      request.heartbeat,
    );
    // A thread that runs out of memory exits next.
    worker.on('error', (error) => codeOf(error) !== 'ERR_WORKER_OUT_OF_MEMORY' && reject(error));
    worker.on('exit', () => resolve({ how: 'exited', file }));
    worker.on('message', (message: WorkerMessage | undefined) => {
      missedHeartbeats = 0;
      file = message?.importing ?? file;
      if (message?.compilerGate) loadCompilerFor(message.compilerGate);
      if (message?.broken) reject(new Error(message.broken));
      if (message?.done) resolve({ ...message.done, files: JSON.parse(message.done.files) });
    });
  }).finally(() => {
    clearInterval(clock);
    void worker.terminate();
  });
}
