import { createRequire } from 'node:module';

const vm = (): typeof import('node:vm') => process.getBuiltinModule('node:vm');

/** The global object of Node's own realm, which is not `globalThis` inside a test runner's sandbox. */
const outerGlobal = (): typeof globalThis => vm().runInThisContext('globalThis') as typeof globalThis;

/**
 * Whether this code runs in Jest's sandbox, where `createRequire` gives Jest's `require`. A process that a test
 * starts inherits the variable, so that alone does not tell.
 */
export const isInJest: boolean = 'JEST_WORKER_ID' in process.env && outerGlobal() !== globalThis;

/** Jest has no `import()` unless Node runs with --experimental-vm-modules. */
export const lacksImport: boolean = isInJest && !vm().SourceTextModule;

/** Node's own `require`, also in Jest, whose `require` cannot load an ES module. */
export function nodeRequire(from: string): NodeJS.Require {
  return (isInJest ? outerGlobal().process.getBuiltinModule('node:module').createRequire : createRequire)(
    from,
  );
}

/**
 * For `vm.compileFunction`, which compiles into Node's own realm. With these, the code sees the globals that
 * the tests see, such as the `Reflect` that holds decorator metadata.
 */
export const contextExtensions: object[] = isInJest ? [globalThis] : [];
