import { SourceError, positionOfImport } from '../../files/read-source.js';
import type { ModuleCode, ModuleRecord } from '../module-record.js';
import { ExportTable } from './export-table.js';
import { ExternalModule, type Failure } from './external-module.js';
import { ModuleRuntime, type ModuleAccess } from './module-runtime.js';
import { unloaded, type Namespace } from './namespace.js';

export type Module = EsModule | ExternalModule;

/** The modules that import each other, once the walk has left them. A module in no cycle is one by itself. */
export interface Cycle {
  /** Those that had not finished by then. */
  readonly waiting: readonly EsModule[];
  failure?: Failure;
}

/** The state of a module that awaits at its top level, or imports one that does, until it has finished. */
export interface Waiting {
  /** Modules that become ready together run in this order. */
  readonly order: number;
  /** How many modules it still waits for. */
  count: number;
  readonly importers: EsModule[];
  readonly listeners: (() => void)[];
}

/** An ES module that plugwell evaluates. Making one hoists its functions; `link` binds its imports; `execute` runs it. */
export class EsModule {
  readonly file: string;
  readonly record: ModuleRecord;
  readonly exports: ExportTable;
  /** One for each request, once they are resolved. */
  dependencies: Module[] | undefined;
  /** Whether it and all that it imports have passed `link`. */
  isLinked = false;

  // The rest is the state of evaluate.ts.
  /** Its place in the walk that is going through it. */
  index: number | undefined;
  /** Whether it has had its turn: it has run, is running or is waiting. */
  isStarted = false;
  cycle: Cycle | undefined;
  waiting: Waiting | undefined;
  failure: Failure | undefined;

  readonly #runtime: ModuleRuntime;
  readonly #body: Generator | AsyncGenerator;
  #isBound = false;

  constructor(file: string, { record, run }: ModuleCode, access: ModuleAccess) {
    this.file = file;
    this.record = record;
    const runtime = (this.#runtime = new ModuleRuntime(file, access));
    this.#body = run(runtime.scope)(runtime);
    void this.#body.next();
    this.exports = new ExportTable(record, runtime.getters, (request) => {
      const dependency = this.dependencies![request]!;
      return dependency instanceof EsModule ? dependency.exports : dependency;
    });
  }

  get isFinished(): boolean {
    return this.cycle !== undefined && !this.waiting && !this.failure && !this.cycle.failure;
  }

  /**
   * Binds the imports, and throws as Node does when a name is not exported. What depends on an external module
   * that has not run yet is left for a later call.
   */
  link(): void {
    if (this.#isBound) return;
    let isComplete = true;
    const from: Namespace[] = [];
    const namespaces: (Namespace | undefined)[] = [];
    for (const [index, { specifier, names, asNamespace }] of this.record.requests.entries()) {
      const dependency = this.dependencies![index]!;
      if (dependency instanceof EsModule) {
        const { exports } = dependency;
        from[index] = exports.getters;
        if (asNamespace) namespaces[index] = exports.namespace;
        const isFinal = exports.refresh();
        isComplete &&= isFinal;
        for (const name of isFinal ? names : []) {
          const answer = exports.lookUp(name);
          if (answer === 'ambiguous') throw ambiguousExport(this.file, specifier, name);
          if (answer === 'missing') throw missingExport(this.file, specifier, name, exports.getters);
        }
      } else {
        const { namespace } = dependency;
        from[index] = namespaces[index] = namespace ?? unloaded;
        isComplete &&= namespace !== undefined;
        const missing = namespace && names.find((name) => !(name in namespace));
        if (missing !== undefined) throw missingExport(this.file, specifier, missing, namespace!);
      }
    }
    this.#runtime.bind!(from, namespaces);
    this.#isBound = isComplete;
  }

  /** Runs the body. With top-level await, the result is a promise. */
  execute(): unknown {
    const result = this.#body.next();
    if (!this.record.hasTopLevelAwait) this.exports.noteRun();
    return result;
  }
}

const mostNamesShown = 12;

function missingExport(file: string, specifier: string, name: string, exports: Namespace): Error {
  const names = Object.keys(exports).filter((each) => each !== 'module.exports');
  const shown = names.slice(0, mostNamesShown).join(', ') + (names.length > mostNamesShown ? ', …' : '');
  const cure =
    names.join() === 'default'
      ? `It has only a default export, as CommonJS often has: import that, and take ${name} from it.`
      : `Correct the name, or export it there. It exports ${shown || 'nothing'}.`;
  return linkError(file, specifier, `does not provide an export named '${name}'`, cure);
}

function ambiguousExport(file: string, specifier: string, name: string): Error {
  const cure = `Export it there by name: export { ${name} } from the module that you mean.`;
  return linkError(file, specifier, `contains conflicting star exports for name '${name}'`, cure);
}

function linkError(file: string, specifier: string, problem: string, cure: string): Error {
  const message = `The requested module '${specifier}' ${problem}`;
  return Object.assign(new SourceError(message, file, positionOfImport(file, specifier) ?? '1'), { cure });
}
