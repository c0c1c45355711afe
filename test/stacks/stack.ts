import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { projectsOf, read } from '../docs/pages.js';
import { shellEnvironment } from '../support/environment.js';
import { dependencies, install } from './install.js';

/** The packed package, for a test that installs it with another package manager. */
export const tarball = () => inject('tarball');

/** The file of this name as docs/stacks.md shows it, ready to spread into a project's files. */
export function documented(file) {
  const blocks = projectsOf('docs/stacks.md', read('docs/stacks.md')).flat();
  return { [file]: blocks.find(({ text }) => text.split('\n')[0].endsWith(` ${file}`)).text };
}

/**
 * Writes `files` (path → text, or a value for JSON) to a temporary folder with nothing installed.
 * The folder is removed when the test ends.
 */
export function emptyProject(files = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'plugwell-stack-')));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  const at = (...parts) => path.join(root, ...parts);

  function write(more) {
    for (const [file, content] of Object.entries(more)) {
      fs.mkdirSync(path.dirname(at(file)), { recursive: true });
      fs.writeFileSync(at(file), typeof content === 'string' ? content : JSON.stringify(content));
    }
  }

  /** Runs a program in the project. The exit code is part of the result, and is 'SIGKILL' for one that hangs. */
  function run(command, args = [], { env, cwd = '.', timeout = 120_000 } = {}) {
    const settings = {
      cwd: path.resolve(root, cwd),
      env: { ...shellEnvironment(), NO_COLOR: '1', ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: true,
    };
    return outcomeOf(spawn(command, args, settings), timeout);
  }

  /** Like `run`, but resolves to what the program printed, and rejects with all its output if it fails. */
  async function output(command, args, options) {
    const { code, stdout, stderr } = await run(command, args, options);
    if (code !== 0) throw new Error(`${path.basename(command)} exited with ${code}:\n${stdout}\n${stderr}`);
    return stdout;
  }

  write({ 'package.json': { name: 'app', private: true }, ...files });
  return { root, at, write, run, output };
}

/** An `emptyProject` whose own node_modules holds the packed plugwell, its dependencies and `packages`. */
export async function installedProject(packages, files, { npmFlags } = {}) {
  const app = emptyProject(files);
  linkTree(await install([...dependencies(), ...packages], npmFlags), app.at('node_modules'));
  linkTree(inject('unpacked'), app.at('node_modules/plugwell'));
  return app;
}

/** Hard links are quicker than a copy and, unlike a symbolic link, look like an install to every tool. */
function linkTree(from, to) {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [path.join(from, entry.name), path.join(to, entry.name)];
    if (entry.isDirectory()) linkTree(source, target);
    else if (entry.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(source), target);
    else fs.linkSync(source, target);
  }
}

function outcomeOf(child, timeout) {
  const text = { stdout: '', stderr: '' };
  for (const name of Object.keys(text))
    child[name].setEncoding('utf8').on('data', (more) => (text[name] += more));
  const timer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), timeout);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => resolve({ code: code ?? signal, ...text }));
  }).finally(() => clearTimeout(timer));
}
