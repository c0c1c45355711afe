import { syncBuiltinESMExports } from 'node:module';
import { parentPort, workerData } from 'node:worker_threads';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { letHostLoadCompilerFirst } from '../store/cache/compiler-gate.js';
import { describeFiles } from '../store/cache/describe-files.js';
import type { WorkerRequest, WorkerMessage } from '../store/cache/in-worker.js';
import { reviveConvention } from '../store/cache/sent-conventions.js';

const request = workerData as WorkerRequest;
const send = (message: WorkerMessage): void => parentPort!.postMessage(message);

// An error from a plug's timer is ignored here: the host gets it when it imports that plug.
process.on('uncaughtException', () => {});
// A throw fails only its own import. A real exit from a timer would be blamed on the next file.
process.exit = () => {
  throw Object.assign(new Error('it calls process.exit().'), { cure: 'Have it throw instead.' });
};
syncBuiltinESMExports();
letHostLoadCompilerFirst((compilerGate) => send({ compilerGate }));
setInterval(() => send({ isAlive: true }), request.heartbeat);

function withClonableCause(diagnostic: Diagnostic): Diagnostic {
  try {
    structuredClone(diagnostic.cause);
    return diagnostic;
  } catch {
    return { ...diagnostic, cause: undefined };
  }
}

const conventions = request.conventions.map(reviveConvention);
void describeFiles(
  request,
  conventions,
  request.oneByOne ? ({ file }) => send({ importing: file }) : undefined,
).then(
  ({ files, diagnostics, loaded }) =>
    send({ done: { files: JSON.stringify(files), diagnostics: diagnostics.map(withClonableCause), loaded } }),
  (error: unknown) => send({ broken: String(error) }),
);
