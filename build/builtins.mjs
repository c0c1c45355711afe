import { parse } from 'es-module-lexer';

/**
 * Turns a chunk's imports of Node's built-ins into calls of `process.getBuiltinModule`, on the same lines.
 * An import loads all that a built-in keeps for later, such as `fs.promises`, which slows each start.
 * It also lets webpack see `createRequire`, and replace each call that it cannot follow with `undefined`.
 */
export function withoutBuiltinImports(code) {
  const [imports] = parse(code);
  const builtins = imports.filter(
    ({ specifier, type }) => type === 'static' && specifier.startsWith('node:'),
  );
  return builtins.reduceRight((text, { specifier, importStart, importEnd, start }) => {
    const clause = text.slice(importStart + 'import '.length, start - 1).replace(/from $/, '');
    const pattern = clause.replace('* as ', '').replaceAll(' as ', ': ');
    const declaration = pattern && `var ${pattern}= process.getBuiltinModule("${specifier}")`;
    if (/^\w+,/.test(pattern)) throw new Error(`Import ${specifier} by names or as a whole, not both.`);
    return text.slice(0, importStart) + declaration + text.slice(importEnd);
  }, code);
}
