import { execFile, spawn } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, onTestFinished } from 'vitest';
import { shellEnvironment } from '../support/environment.js';
import { checkout } from '../support/project.js';

/** A temporary folder that lasts as long as the test file. */
export function scratch() {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'plugwell-outside-')));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

const env = shellEnvironment();

/** Returns what the command printed, and rejects with all its output if it fails. */
export function run(cwd, command, ...args) {
  return new Promise((resolve, reject) => {
    execFile(command, args, { cwd, env }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });
}

/** Runs a server on a free port until the test ends, and resolves to the URL that it prints. */
export function listening(cwd, command, ...args) {
  const child = spawn(command, args, { cwd, env: { ...env, PORT: '0' }, detached: true });
  onTestFinished(() => void (child.exitCode === null && process.kill(-child.pid, 'SIGKILL')));
  return new Promise((resolve, reject) => {
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk) => {
        const url = /Listening on (.*)\n/.exec((output += chunk))?.[1];
        if (url) resolve(url);
      });
    child.on('close', () => reject(new Error(output)));
  });
}

export function write(root, files) {
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    writeFileSync(path.join(root, file), typeof content === 'string' ? content : JSON.stringify(content));
  }
}

/** Commits the working tree, without what git ignores, to a new repository in `target`. */
export async function freshClone(target) {
  const files = await run(checkout, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0').filter(Boolean)) {
    if (existsSync(path.join(checkout, file))) cpSync(path.join(checkout, file), path.join(target, file));
  }
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  await run(target, 'git', 'init', '--quiet');
  await run(target, 'git', 'add', '.');
  await run(target, 'git', ...settings.flatMap((each) => ['-c', each]), 'commit', '--quiet', '-m', 'Copy');
}
