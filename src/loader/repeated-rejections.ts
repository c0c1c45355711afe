import { codeOf } from '../files/error-code.js';

const caughtObjects = new WeakSet<object>();
const caughtPrimitives = new Set<unknown>();
const caughtLike = (thrown: unknown): { has(thrown: unknown): boolean; add(thrown: unknown): unknown } =>
  Object(thrown) === thrown ? caughtObjects : caughtPrimitives;
let hasCaught = false;
let importsUnderWay = 0;
let restore: (() => void) | undefined;

/**
 * When an ES module imports a CommonJS file that throws, Node rejects the import and also a promise of its
 * own with the same error. Nobody can handle that one, so one bad plug would end the process. This keeps
 * back that repeat alone, and only while imports are under way.
 */
export async function withoutRepeatedRejection<T>(work: () => Promise<T>): Promise<T> {
  importsUnderWay++;
  if (hasCaught) restore ??= filterRejections();
  try {
    return await work();
  } catch (error) {
    if (mayBeFromCommonJs(error)) {
      caughtLike(error).add(error);
      hasCaught = true;
      restore ??= filterRejections();
    }
    throw error;
  } finally {
    // Node reports rejections once the microtasks have run.
    if (--importsUnderWay === 0 && restore) setImmediate(restoreWhenIdle);
  }
}

/** A deep or custom stack may not show where it began, so only Node's refusal of a file type is ruled out. */
function mayBeFromCommonJs(error: unknown): boolean {
  return codeOf(error) !== 'ERR_UNKNOWN_FILE_EXTENSION';
}

function restoreWhenIdle(): void {
  if (importsUnderWay > 0) return;
  restore?.();
  restore = undefined;
}

/** A listener would not do: it would silence every other rejection, and the host's own would still hear this one. */
function filterRejections(): () => void {
  const { emit } = process;
  function filter(this: unknown, ...args: unknown[]): unknown {
    return (
      (args[0] === 'unhandledRejection' && caughtLike(args[1]).has(args[1])) ||
      Reflect.apply(emit, this, args)
    );
  }
  process.emit = filter as typeof emit;
  return () => {
    if (process.emit === filter) process.emit = emit;
  };
}
