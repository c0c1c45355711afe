import { syncBuiltinESMExports } from 'node:module';
import { parentPort, workerData } from 'node:worker_threads';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { reviveToken } from '../store/compare.js';
import { letHostLoadCompilerFirst } from '../store/cache/compiler-gate.js';
import { describeFiles } from '../store/cache/describe-files.js';
import type { WorkerJob, WorkerNews } from '../store/cache/in-worker.js';

const job = workerData as WorkerJob;
const tell = (news: WorkerNews): void => parentPort!.postMessage(news);

// What a plug's timers throw is for the host to meet when it really uses that plug.
process.on('uncaughtException', () => {});
// A throw fails only the import that made it, where an exit from a timer would be laid to the next file.
process.exit = () => {
  throw Object.assign(new Error('it calls process.exit().'), { cure: 'Have it throw instead.' });
};
syncBuiltinESMExports();
letHostLoadCompilerFirst((compilerGate) => tell({ compilerGate }));
setInterval(() => tell({ isAlive: true }), job.heartbeat);

function withClonableCause(diagnostic: Diagnostic): Diagnostic {
  try {
    structuredClone(diagnostic.cause);
    return diagnostic;
  } catch {
    return { ...diagnostic, cause: undefined };
  }
}

const conventions = job.conventions.map((each) => ({ contract: reviveToken(each)! }));
void describeFiles(job, conventions, job.oneByOne ? ({ file }) => tell({ importing: file }) : undefined).then(
  ({ files, diagnostics, loaded }) =>
    tell({ done: { files: JSON.stringify(files), diagnostics: diagnostics.map(withClonableCause), loaded } }),
  (error: unknown) => tell({ broken: String(error) }),
);
