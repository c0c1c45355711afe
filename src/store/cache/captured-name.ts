import { loadLibrary } from '../../files/libraries.js';
import { Uses } from '../../loader/transform/uses.js';
import { expressionOf } from './sent-conventions.js';

/** Globals that are the same in every thread and on every start. */
const constants = new Set(
  'Array Boolean Function Infinity JSON Map NaN Number Object Reflect RegExp Set String Symbol undefined'.split(
    ' ',
  ),
);

/**
 * A name that the function reads from outside itself, if there is one. Only a function with none is all in its
 * text, so that a worker can run it and a cache can tell when it has changed.
 */
export function capturedName(fn: Function): string | undefined {
  const text = expressionOf(fn);
  const words = new Set(text.match(/[\p{ID_Continue}$]+/gu));
  if (words.has('this')) return 'this';
  let uses: Uses;
  try {
    const program = loadLibrary('meriyah').parse(text, { sourceType: 'module', ranges: true });
    uses = new Uses(program, words, false);
  } catch {
    // The text of a bound or built-in function is no program.
    return 'native code';
  }
  if (uses.dynamicImports.length > 0 || uses.importMetas.length > 0) return 'import';
  return uses.references.find(({ node }) => !constants.has(node.name))?.node.name;
}
