import { fork } from 'node:child_process';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { plainEnvironment } from '../support/environment.js';
import { project } from '../support/project.js';
import { filesOf, graphs } from './random-graphs.js';

// For a long run: RUNS=5000 SEED=7 npx vitest run test/modules/like-node.test.ts
const numRuns = Number(process.env.RUNS ?? 100);
const seed = Number(process.env.SEED ?? 1);

/** Enters each graph that it is sent, and answers with the log. */
const runner = `import { pathToFileURL } from 'node:url';
  import { discover } from 'plugwell';
  const tried = (read, depth) => {
    try { return shown(read(), depth); } catch ({ name, message, code }) {
      // Node 20 has an error of its own for a module that has failed to link before.
      return /^thrown by/.test(message) ? message : code === 'ERR_VM_MODULE_LINK_FAILURE' ? 'SyntaxError' : name;
    }
  };
  const shown = (value, depth) => {
    if (typeof value === 'function') return 'function ' + value.name;
    if (typeof value !== 'object') return String(value);
    // Later versions of Node give a CommonJS file's namespace one more name.
    const names = Object.getOwnPropertyNames(value).filter((name) => name !== 'module.exports');
    return depth > 1 ? 'object' : '{' + names.map((name) => name + ': ' + tried(() => value[name], depth + 1)) + '}';
  };
  globalThis.see = (id, read) => log.push(id + ' saw ' + tried(read, 0));
  // Node reports a CommonJS file's error a second time when an ES module imports it.
  process.on('unhandledRejection', () => {});
  process.on('message', async (root) => {
    globalThis.log = [];
    try {
      if (process.argv[2] === 'node') await import(pathToFileURL(root + '/plugins/main.mjs'));
      else {
        const onDiagnostic = ({ code, message }) => code === 'NO_MATCH' || log.push(message);
        await (await discover({ root, paths: ['plugins'], ignore: ['plugins/lib/**'], reloadable: true, cacheDir: false, onDiagnostic })).dispose();
      }
    } catch (error) { log.push(String(error)); }
    process.send(log);
  });`;

/** Returns a function that gives a graph's log, or nothing if the process died of it. */
function startRunner(file, name) {
  let child;
  let answer;
  onTestFinished(() => void child?.kill());
  return (root) => {
    child ??= fork(file, [name], { execArgv: ['--no-warnings'], env: plainEnvironment() })
      .on('message', (log) => answer(log))
      .on('exit', () => answer((child = undefined)));
    child.send(root);
    return new Promise((resolve) => (answer = resolve));
  };
}

it('runs random module graphs as Node does', { timeout: 120_000 + numRuns * 200 }, async () => {
  const app = project({ 'runner.mjs': runner });
  const [inNode, inPlugwell] = ['node', 'plugwell'].map((name) => startRunner(app.at('runner.mjs'), name));
  let count = 0;

  const logsTheSame = async (graph) => {
    const folder = `graph${count++}`;
    const files = filesOf(graph);
    app.write(Object.fromEntries(Object.entries(files).map(([file, text]) => [`${folder}/${file}`, text])));
    const [native, own] = await Promise.all([inNode(app.at(folder)), inPlugwell(app.at(folder))]);
    app.remove(folder);
    // A few graphs crash Node itself, on a check in V8, and so have nothing to be compared with.
    fc.pre(native !== undefined);
    const texts = Object.entries(files).flatMap(([file, text]) =>
      typeof text === 'string' ? `// ${file}\n${text}` : [],
    );
    expect(own, [...texts, `Node:     ${native}`, `plugwell: ${own}`].join('\n')).toEqual(native);
  };
  await fc.assert(fc.asyncProperty(graphs, logsTheSame), {
    numRuns,
    seed,
    includeErrorInReport: true,
    endOnFailure: true,
  });
});
