import fc from 'fast-check';

const rarely = (odds) => fc.nat(odds - 1).map((each) => each === odds - 1);

const edge = fc.record({
  to: fc.nat(11),
  form: fc.constantFrom('bare', 'named', 'default', 'namespace', 'star', 'star', 'renamed', 'star as'),
  asksForShared: rarely(12),
});

const module = fc.record({
  kind: fc.constantFrom('es', 'es', 'es', 'es', 'commonjs', 'host', 'json'),
  packageType: fc.constantFrom('module', 'commonjs', undefined),
  hasOwnExtension: fc.boolean(),
  edges: fc.array(edge, { maxLength: 4 }),
  keyword: fc.constantFrom('let', 'var', 'const'),
  defaultExport: fc.constantFrom('function () {}', 'class {}', '() => {}', 'function named() {}', '[1]'),
  exportsShared: rarely(3),
  awaits: fc.constantFrom(0, 0, 1, 2, 5),
  throws: rarely(12),
});

/**
 * What a graph may hold, and so how much of its log must agree:
 * - `es`: ES modules only, with top-level await and names that may not link.
 * - `commonjs`: also CommonJS and JSON.
 * - `host`: also modules that Node loads for plugwell. That takes time, so there is no top-level await.
 * - `at once`: all of these, entered side by side. Only the set of modules that ran is certain.
 */
export const graphs = fc.record({
  flavour: fc.constantFrom('es', 'es', 'commonjs', 'host', 'at once'),
  modules: fc.array(module, { minLength: 1, maxLength: 9, size: 'max' }),
  entries: fc.array(fc.nat(11), { minLength: 1, maxLength: 3 }),
});

/** The files of a graph. Importing `plugins/main.mjs` enters it, and fills the global `log`. */
export function filesOf({ flavour, modules: given, entries }) {
  const isAtOnce = flavour === 'at once';
  const allowed = { es: ['es'], commonjs: ['es', 'commonjs', 'json'] }[flavour];
  const modules = given.map((each, id) => {
    const kind = !allowed || allowed.includes(each.kind) ? each.kind : 'es';
    // Node refuses to require a module that awaits or is still loading, so only the last three may be required.
    const mayBeRequired = flavour !== 'es' && id >= given.length - 3;
    const awaits = flavour === 'host' || mayBeRequired || kind !== 'es' ? 0 : each.awaits;
    const throws = each.throws && !isAtOnce;
    return { ...each, id, kind, mayBeRequired, awaits, throws, file: fileOf(id, kind, each) };
  });
  const edgesOf = (from) =>
    from.edges
      .map((each) => ({ ...each, to: modules[each.to % modules.length] }))
      .filter(({ to }) => mayImport(from, to, isAtOnce))
      // Node 24 passes on a CommonJS file's export named "module.exports", which `require` then takes for the whole.
      .filter(
        ({ to, form }) =>
          !(form === 'star' && from.mayBeRequired && from.kind === 'es' && to.kind === 'commonjs'),
      );
  // Where `export *` runs in a circle, V8 puts a name into the namespace that the specification calls ambiguous.
  const isBackwardStar = (from) => edgesOf(from).some(({ to, form }) => form === 'star' && to.id < from.id);
  if (modules.some(isBackwardStar))
    for (const each of modules.filter(({ exportsShared }) => exportsShared).slice(1))
      each.exportsShared = false;

  // Node 20 crashes, or runs the importer all the same, when a CommonJS file that threw is imported again.
  const isEnteredOnce = modules.some(({ kind, throws }) => kind === 'commonjs' && throws);
  const main = mainOf(isEnteredOnce ? entries.slice(0, 1) : entries, modules, isAtOnce);
  const files = { 'package.json': {}, 'plugins/main.mjs': main };
  for (const each of modules) {
    if (each.kind === 'json') files[each.file] = { [`v${each.id}`]: 0 };
    else files[each.file] = (each.kind === 'commonjs' ? commonJsOf : esOf)(each, edgesOf(each), flavour);
    files[each.file.replace(/[^/]+$/, 'package.json')] = { type: each.packageType };
  }
  return files;
}

function fileOf(id, kind, { packageType, hasOwnExtension }) {
  const [wrongType, own] = kind === 'commonjs' ? ['module', 'cjs'] : ['commonjs', 'mjs'];
  const extension = kind === 'json' ? 'json' : hasOwnExtension || packageType === wrongType ? own : 'js';
  return `${kind === 'host' ? 'host/lib' : 'plugins/lib'}/${packageType ?? 'typeless'}/m${id}.${extension}`;
}

function mayImport(from, to, isAtOnce) {
  // What Node loads cannot import plugwell's copy of a file.
  if (from.kind === 'host') return to.kind === 'host' && (to.mayBeRequired || !from.mayBeRequired);
  if (from.kind === 'commonjs' && (from.mayBeRequired || isAtOnce))
    return to.mayBeRequired && (to.kind === 'commonjs' || to.kind === 'json');
  return to.mayBeRequired || (from.kind === 'es' && !from.mayBeRequired);
}

function esOf({ id, keyword, defaultExport, exportsShared, awaits, throws }, edges, flavour) {
  const head = [];
  const reads = [];
  for (const [index, { to, form, asksForShared }] of edges.entries()) {
    const from = `'../../../${to.file}'${to.kind === 'json' ? ` with { type: 'json' }` : ''}`;
    const local = `i${index}`;
    const declarations = {
      bare: `import ${from};`,
      named: `import { v${to.id} as ${local}, bump${to.id} as bump${local} } from ${from};`,
      default: `import ${local} from ${from};`,
      namespace: `import * as ${local} from ${from};`,
      star: `export * from ${from};`,
      renamed: `export { v${to.id} as r${id}_${index} } from ${from};`,
      'star as': `export * as n${id}_${index} from ${from};`,
    };
    const kept = to.kind === 'json' ? 'default' : form;
    head.push(declarations[kept]);
    if (kept === 'named') reads.push(local, `bump${local}()`, local, `${local} = 1`);
    if (kept === 'default') reads.push(local);
    if (kept === 'namespace') reads.push(`${local}.v${to.id}`, ...(flavour === 'es' ? [local] : []));
    if (asksForShared && flavour === 'es') {
      head.push(`import { shared as shared${index} } from ${from};`);
      reads.push(`shared${index}`);
    }
  }
  const logged = flavour === 'at once' ? [] : reads.map((each) => `see(${id}, () => ${each});`);
  return [
    ...head,
    `log.push('start ${id}');`,
    ...logged,
    'await 0;'.repeat(awaits),
    throws ? `throw new Error('thrown by ${id}');` : '',
    `export ${keyword} v${id} = 0;`,
    `export function bump${id}() { return ++v${id}; }`,
    exportsShared ? `export const shared = 'of ${id}';` : '',
    `export default ${defaultExport};`,
    ...(awaits ? logged : []),
    `log.push('end ${id}');`,
  ].join('\n');
}

function commonJsOf({ id, exportsShared, throws }, edges) {
  return [
    `log.push('start ${id}');`,
    `exports.v${id} = 0;`,
    `exports.bump${id} = () => ++exports.v${id};`,
    ...edges.map(({ to }) => `see(${id}, () => require('../../../${to.file}').v${to.id} >= 0);`),
    throws ? `throw new Error('thrown by ${id}');` : '',
    exportsShared ? `exports.shared = 'of ${id}';` : '',
    `log.push('end ${id}');`,
  ].join('\n');
}

function mainOf(entries, modules, isAtOnce) {
  const imports = entries.map((each) => {
    const { file, kind } = modules[each % modules.length];
    if (kind !== 'json') return `import('../${file}')`;
    // plugwell also exports the properties of JSON by name.
    return `import('../${file}', { with: { type: 'json' } }).then((json) => json.default)`;
  });
  if (isAtOnce)
    return `await Promise.all([${imports}]); log.splice(0, Infinity, ...log.filter((each) => /^(start|end)/.test(each)).sort());`;
  // After a failure, modules that await are still running. They end before the next entry is looked at.
  return imports
    .map(
      (each) => `await ${each}.then((exports) => () => exports, (error) => () => { throw error; })
        .then(async (outcome) => { await new Promise(setImmediate); see('main', outcome); });`,
    )
    .join('\n');
}
