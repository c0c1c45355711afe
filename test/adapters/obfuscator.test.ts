import { readFileSync } from 'node:fs';
import path from 'node:path';
import { parseScript } from 'meriyah';
import { expect, test } from 'vitest';
import { checkout, project } from '../support/project.js';

const installed = path.join(checkout, 'node_modules/javascript-obfuscator');

/** The package's compiled modules, from its source map, with the bindings of classes cut off from the container. */
function modulesOfObfuscator() {
  const map = JSON.parse(readFileSync(path.join(installed, 'dist/index.js.map'), 'utf8'));
  const modules = map.sources.flatMap((source, at) => {
    const file = /\.\/(src\/.*)\.ts$/.exec(source)?.[1];
    const text = map.sourcesContent[at];
    return file
      ? [[`${file}.js`, file.startsWith('src/container/') ? withoutClassBindings(text) : text]]
      : [];
  });
  // This one module is only in the bundle.
  const bundle = readFileSync(path.join(installed, 'dist/index.js'), 'utf8');
  const literal = /JSON\.parse\(('\["\$&"(?:\\.|[^'\\])*')\)/.exec(bundle)[1];
  const reserved = parseScript(`(${literal})`).body[0].expression.value;
  return { ...Object.fromEntries(modules), 'src/constants/ReservedDomProperties.json': reserved };
}

/** Sends each `bind(…).to(…)` and `bind(…).toConstantValue(…)` to `deleted`, which only takes note of it. */
function withoutClassBindings(text) {
  const containers = [];
  const methodOf = (node) => node?.type === 'CallExpression' && node.callee.property?.name;
  const visit = (node) => {
    if (['to', 'toConstantValue'].includes(methodOf(node)) && methodOf(node.callee.object) === 'bind')
      containers.push(node.callee.object.callee.object);
    for (const child of Object.values(node)) if (child && typeof child === 'object') visit(child);
  };
  visit(parseScript(text, { ranges: true }));
  return containers
    .toSorted((a, b) => b.start - a.start)
    .reduce((edited, { start, end }) => `${edited.slice(0, start)}deleted${edited.slice(end)}`, text);
}

/** What the app would have in place of its lists. */
const bindings = `
  const { scan } = require('plugwell');
  const { ServiceIdentifiers: tokens } = require('./src/container/ServiceIdentifiers');

  // A family's classes share a token, and go by the names in one of the app's enums.
  const family = (token, enumFile, options) =>
    ({ token: tokens[token], names: require('./src/enums/' + enumFile)[enumFile.split('/').at(-1)], ...options });
  const newable = (name) => family('Newable__ICustomNode', 'custom-nodes/' + name, { isNewable: true });
  const families = [
    family('INodeTransformer', 'node-transformers/NodeTransformer'),
    family('ICodeTransformer', 'code-transformers/CodeTransformer'),
    family('ICalleeDataExtractor', 'analyzers/calls-graph-analyzer/CalleeDataExtractor'),
    family('IControlFlowReplacer', 'node-transformers/control-flow-transformers/control-flow-replacers/ControlFlowReplacer'),
    family('IControlFlowStorage', 'storages/ControlFlowStorage'),
    family('IObjectExpressionExtractor', 'node-transformers/converting-transformers/properties-extractors/ObjectExpressionExtractor'),
    family('ICustomCodeHelper', 'custom-code-helpers/CustomCodeHelper', { suffix: /CodeHelper$/ }),
    family('ICustomCodeHelperGroup', 'custom-code-helpers/CustomCodeHelperGroup', { suffix: /(Custom)?CodeHelperGroup$/ }),
    family('INodeGuard', 'node-transformers/preparing-transformers/obfuscating-guards/ObfuscatingGuard', { isSingleton: true }),
    family('IIdentifierNamesGenerator', 'generators/identifier-names-generators/IdentifierNamesGenerator', { isSingleton: true }),
    family('IStringArrayIndexNode', 'custom-nodes/string-array-index-nodes/StringArrayIndexNode', { isSingleton: true }),
    ...['ControlFlow', 'DeadCodeInjection', 'ObjectExpressionKeysTransformer', 'StringArray'].map((each) => newable(each + 'CustomNode')),
  ];

  const exceptions = exports.exceptions = {
    CustomCodeHelperGroupStorage: { token: tokens.TCustomNodeGroupStorage },
    LevelledTopologicalSorter: { isSingleton: false },
    ObfuscationResult: { isSingleton: false },
    RenamePropertiesReplacer: { isSingleton: false },
  };

  function ruleFor({ name }) {
    for (const { names, suffix = '', ...rule } of families) {
      const member = names[name.replace(suffix, '')];
      if (member) return { ...rule, name: member };
    }
    // Any other class is the one implementation of the interface that is named after it.
    return { token: tokens['I' + name], isSingleton: true, ...exceptions[name] };
  }

  exports.load = async () => {
    const { classes } = await scan({
      root: __dirname,
      paths: ['src'],
      match: (type) => Reflect.hasOwnMetadata('@inversifyjs/core/classIsInjectableFlagReflectKey', type),
      strict: true,
    });
    return (container) => {
      for (const { type } of classes) {
        const { token, name, isSingleton, isNewable } = ruleFor(type);
        if (!token) continue;
        const binding = isNewable ? container.bind(token).toConstantValue(type) : container.bind(token).to(type);
        if (isSingleton) binding.inSingletonScope();
        if (name) binding.whenNamed(name);
      }
    };
  };`;

const host = `
  import { createRequire } from 'node:module';
  const require = createRequire(import.meta.url);
  require('reflect-metadata');

  /** Stands where a container would, and writes down each chain of calls. */
  function notebook() {
    const chains = [];
    const chain = (calls) =>
      new Proxy({}, { get: (_, method) => (value) => (calls.push(method + '(' + String(value?.name ?? value ?? '') + ')'), chain(calls)) });
    return { bind: (token) => chain(chains[chains.push([]) - 1]).bind(token), lines: () => chains.map((each) => each.join('.')).sort() };
  }

  const { load, exceptions } = require('./bindings.js');
  const bindClasses = await load();
  const { InversifyContainerFacade: Facade } = require('./src/container/InversifyContainerFacade');
  const loadRest = Facade.prototype.load;
  Facade.prototype.load = function (...args) {
    globalThis.deleted = notebook();
    loadRest.apply(this, args);
    bindClasses(this.container);
  };

  const scanned = require('./src/JavaScriptObfuscatorFacade').JavaScriptObfuscator;
  const published = require('javascript-obfuscator');
  const source = require('node:fs').readFileSync('input.js', 'utf8');
  const outputs = ['low', 'medium', 'high'].map((level) =>
    [scanned, published].map((each) => each.obfuscate(source, { optionsPreset: level + '-obfuscation', seed: 7 }).getObfuscatedCode()),
  );
  const bound = notebook();
  bindClasses(bound);
  console.log(JSON.stringify({ outputs, deleted: deleted.lines(), bound: bound.lines(), exceptions: Object.keys(exceptions) }));`;

const input = `
  class Basket {
    items = [];
    add(name, price = 1) { this.items.push({ name, price }); return this; }
    get total() { return this.items.reduce((sum, { price }) => sum + price * 2, 0); }
  }
  function describe(basket) {
    const labels = { empty: 'nothing here', full: 'ready to pay' };
    outer: for (const item of basket.items) { if (item.price > 100 || !item.name) break outer; console.log(\`\${item.name}: \${item.price}\`); }
    if (basket.total === 0) { return labels.empty; } else { return labels.full; }
  }
  console.log(describe(new Basket().add('apple').add('pear', 3)), true);`;

test('scan() and a few rules replace the 127 class bindings of javascript-obfuscator, with the same output', async () => {
  const app = project({
    ...modulesOfObfuscator(),
    'package.json': { name: 'app' },
    'bindings.js': bindings,
    'input.js': input,
  });
  // Its dependencies as the package itself finds them: its own copies first.
  app.link('src/node_modules', path.join(installed, 'node_modules'));
  app.link('../node_modules', path.join(checkout, 'node_modules'));
  const { outputs, deleted, bound, exceptions } = await app.host(host);

  expect(deleted).toHaveLength(127);
  expect(bound).toEqual(deleted);
  expect(deleted.length - exceptions.length).toBe(123);
  for (const [scanned, published] of outputs) expect(scanned).toBe(published);
  expect(new Set(outputs.map(([scanned]) => scanned)).size).toBe(3);
});
