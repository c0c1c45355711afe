import type { Diagnostic } from '../../decorators/plug-error.js';
import { diagnose } from '../catalog/diagnostic.js';
import { messageOf, probe } from '../catalog/foreign.js';
import type { ImportableModule, ImportedModule } from '../catalog/module.js';
import { traced, type Channel } from '../catalog/trace.js';

/** Node imports faster with many files under way. Beyond this, only memory grows. */
const importsAtOnce = 1024;
const ticksPerTimeout = 4;

/**
 * Imports the modules side by side. One that fails or hangs gets a diagnostic, and the rest go on.
 *
 * The imports share one thread, so the clock runs only while none of them finishes, and it counts ticks
 * rather than time: a good module is not timed out because others, or the compiler, kept the thread busy.
 */
export async function importEach(
  importables: readonly ImportableModule[],
  timeout: number,
  channel: Channel,
): Promise<(ImportedModule | Diagnostic)[]> {
  const outcomes: (ImportedModule | Diagnostic)[] = [];
  const waiting = new Set<() => void>();
  let quietTicks = 0;

  // The timer also keeps Node from exiting in silence over a promise that never settles.
  const clock = setInterval(
    () => {
      if (timeout === Infinity || ++quietTicks <= ticksPerTimeout) return;
      for (const giveUp of waiting) giveUp();
    },
    Math.min(timeout / ticksPerTimeout, 2 ** 30),
  );

  const importOne = (module: ImportableModule): Promise<ImportedModule | Diagnostic> =>
    new Promise((resolve) => {
      const settle = (outcome: () => ImportedModule | Diagnostic): void => {
        if (!waiting.delete(giveUp)) return;
        quietTicks = 0;
        resolve(outcome());
      };
      const giveUp = (): void => settle(() => timedOut(module, timeout));
      waiting.add(giveUp);
      traced(channel, module, async () => module.import()).then(
        (exports) => settle(() => ({ exports: asNamespace(exports), ...module })),
        (error: unknown) => settle(() => importFailed(module, error)),
      );
    });

  const queue = importables.entries();
  const work = async (): Promise<void> => {
    for (const [index, module] of queue) outcomes[index] = await importOne(module);
  };
  await Promise.all(Array.from({ length: Math.min(importsAtOnce, importables.length) }, work));
  clearInterval(clock);
  return outcomes;
}

function asNamespace(exports: unknown): object {
  return typeof exports === 'object' && exports !== null ? exports : { default: exports };
}

function importFailed(module: ImportableModule, cause: unknown): Diagnostic {
  const {
    position,
    elsewhere,
    cure = 'Fix the file, or add it to "ignore".',
  } = probe(() => module.explain?.(cause)) ?? {};
  // An error that may also be thrown at the host ends in its cure.
  const message = messageOf(cause).replace(` ${cure}`, '');
  const problem = `could not be imported: ${elsewhere ? `${elsewhere}: ` : ''}${message}`;
  return diagnose(
    { file: module.file ?? module.name, position },
    { code: 'IMPORT_FAILED', problem, cure, cause },
  );
}

function timedOut(module: ImportableModule, timeout: number): Diagnostic {
  const problem = `its import had not finished after ${timeout} ms.`;
  const cure =
    'Move its top-level await into onStart, keep it from importing the host\'s main file, or raise "timeout".';
  return diagnose({ file: module.file ?? module.name }, { code: 'TIMEOUT', problem, cure });
}
