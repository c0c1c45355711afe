import type { ESTree } from 'meriyah';
import { commonJsNames, evalScopeName, type FunctionBody } from '../module-record.js';
import { Declarations, type Import } from './declarations.js';
import { Edits } from './edits.js';
import { Uses, type Reference } from './uses.js';

/**
 * Turns an ES module into a function that returns a generator. Up to its `yield`, the generator hands over a
 * getter for each export and a function that binds the imports; after it comes the module's own text. So
 * functions are hoisted, and `let`, `const` and `class` keep their dead zone. `$` is a `ModuleRuntime`:
 *
 *     import { a } from './a.js';      var $0; $.declare([() => b], (from) => { $0 = from[0]; }); yield;
 *     export const b = a();            const b = (0, $0.a)();
 */
export function moduleBody(program: ESTree.Program, source: string, isTypeScript: boolean): FunctionBody {
  const $ = unusedPrefix(source);
  const edits = new Edits(source);
  const declarations = new Declarations(program, source, edits, `${$}default`);
  const { requests, imports, localExports, indirectExports, starExports, hasModuleSyntax } = declarations;
  const uses = new Uses(program, new Set([...imports.keys(), ...commonJsNames, 'arguments']), isTypeScript);

  const { references } = uses;
  noteNames(declarations, references, isTypeScript);

  let usesCommonJs = false;
  for (const reference of references) {
    const { name, start, end } = reference.node;
    const from = imports.get(name);
    if (from) rewrite(reference, valueOf(name, from, $), source, edits, $);
    else if (name !== 'arguments') usesCommonJs = true;
    // The generator has `arguments`, and a module must not.
    else edits.replace(start!, end!, `${reference.isShorthand ? 'arguments:' : ''}${$}arguments`);
  }
  for (const { start } of uses.dynamicImports) edits.insert(start!, `${$}.`);
  for (const { start } of uses.importMetas) edits.replace(start!, start! + 'import'.length, $);

  const { hasTopLevelAwait } = uses;
  const { code, shifts } = edits.apply(headerOf(declarations, uses, $));
  return {
    code: `${code}\n})`,
    shifts,
    record: {
      format: 'module',
      requests,
      localExports,
      indirectExports,
      starExports,
      hasTopLevelAwait,
      hasModuleSyntax,
      usesCommonJs,
    },
  };
}

/** A compiler that sees one file at a time leaves in imports of types, so in TypeScript only a value that is used must exist. */
function noteNames(
  declarations: Declarations,
  references: readonly Reference[],
  isTypeScript: boolean,
): void {
  const { requests, imports, indirectExports, starExports, bareImports } = declarations;
  const needed = new Set<Import>(isTypeScript ? [] : [...imports.values(), ...indirectExports]);
  const inMetadata = new Set<Import>();
  const wanted = new Set([...bareImports, ...starExports, ...indirectExports.map(({ request }) => request)]);
  for (const { node, access } of references) {
    const from = imports.get(node.name);
    if (!from) continue;
    if (access === 'metadata') inMetadata.add(from);
    else wanted.add(from.request);
    if (access !== 'metadata' && access !== 're-export') needed.add(from);
  }
  for (const { request, imported } of needed) if (imported !== null) requests[request]!.names.push(imported);
  for (const { request, imported } of inMetadata)
    if (!wanted.has(request)) (requests[request]!.metadataNames ??= []).push(imported);
}

function unusedPrefix(source: string): string {
  let prefix = '$m';
  for (let count = 0; source.includes(prefix); count++) prefix = `$m${count}_`;
  return prefix;
}

/** A namespace keeps its variable. Any other import is read from its module at each use. */
function valueOf(local: string, { request, imported }: Import, $: string): string {
  if (imported === null) return local;
  return /^[a-z_$][\w$]*$/i.test(imported)
    ? `${$}${request}.${imported}`
    : `${$}${request}[${quote(imported)}]`;
}

function quote(name: string): string {
  return JSON.stringify(name).replace(/[\u2028\u2029]/g, (each) => `\\u${each.charCodeAt(0).toString(16)}`);
}

function rewrite(reference: Reference, value: string, source: string, edits: Edits, $: string): void {
  const { node, access, isShorthand, startsStatement } = reference;
  let [text, end] = [value, node.end!];
  if (access === 'write') text = `${$}.constant(()=>${value}).value`;
  else if (value === node.name) return;
  else if (access === 'metadata') text = `${$}.peek(()=>${value})`;
  else if (access === 'call') {
    // The comma keeps `this` undefined. V8 places such a call at its parenthesis, which must map back to the name.
    text = `${startsStatement ? ';' : ''}(0,${value})`;
    if (source[end] === '(') text += source[end++];
  }
  edits.replace(node.start!, end, isShorthand ? `${keyOf(node.name)}:${text}` : text);
}

/** `{ __proto__ }` makes a property, where `{ __proto__: value }` would set the prototype. */
function keyOf(name: string): string {
  return name === '__proto__' ? '["__proto__"]' : name;
}

function headerOf(declarations: Declarations, { hasTopLevelAwait, hasEval }: Uses, $: string): string {
  const sources = new Map<string, string>();
  for (const [local, { request, imported }] of declarations.imports) {
    if (imported === null) sources.set(local, `${$}namespaces[${request}]`);
    else sources.set(`${$}${request}`, `${$}from[${request}]`);
  }
  const getters = declarations.localExports.map(({ local }) => eager('', `return ${local}`));
  const assignments = [...sources].map(([variable, value]) => `${variable}=${value}`);
  const forEval = (hasEval ? [...declarations.imports] : []).map(
    ([local, from]) => `get ${local}(){return ${valueOf(local, from, $)}}`,
  );
  return [
    // `with` slows every global down, so only a module that calls `eval` gets it.
    hasEval ? `with(${evalScopeName})` : '',
    `return(${hasTopLevelAwait ? 'async ' : ''}function*(${$}){'use strict';`,
    sources.size > 0 ? `var ${[...sources.keys()].join()};` : '',
    `${$}.declare([${getters.join()}],${eager(`${$}from,${$}namespaces`, assignments.join(';'))});`,
    declarations.hasUnnamedFunction ? `${$}.nameDefault(${$}default);` : '',
    hasEval ? `${$}.showToEval({${forEval.join()}});` : '',
    'yield;',
  ].join('');
}

/** V8 compiles a function in parentheses at once, and so has it in its cache. To compile one later costs ten times as much. */
function eager(parameters: string, body: string): string {
  return `(function(${parameters}){${body}})`;
}
