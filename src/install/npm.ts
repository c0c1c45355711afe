import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFile, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { packageJsonIn, readPackageJson } from '../files/package-json.js';
import { statOf } from '../files/paths.js';
import { InstallError } from './install-error.js';
import { findNpm, findProjectConfig } from './find-npm.js';
import { scriptPolicy, scriptSettings } from './scripts.js';

interface NpmOptions {
  readonly root: string;
  readonly scripts: boolean;
}

/** These override the user's npm configuration. The rest of it, such as registries and tokens, applies. */
const fixedFlags = [
  '--global=false',
  '--location=project',
  '--dry-run=false',
  '--package-lock=false',
  '--package-lock-only=false',
  '--save',
  // npm refuses --save-prod where save-dev is configured.
  '--include=dev',
  '--install-strategy=hoisted',
  '--install-links',
  // Unlike --omit=peer, this does not look peers up either: the host's own packages may be in no registry.
  '--legacy-peer-deps',
  '--audit=false',
  '--fund=false',
  '--update-notifier=false',
  '--json=false',
  '--color=false',
  '--foreground-scripts=false',
  '--loglevel=error',
];

const cures: readonly (readonly [code: RegExp, cure: string])[] = [
  [/^(E404|ETARGET)$/, 'Correct the name or range, or name the registry that has it in .npmrc.'],
  [/^EALLOW(GIT|REMOTE)$/, 'If you trust that source, set allow-git or allow-remote in .npmrc.'],
  [/^(E401|E403|ENEEDAUTH)$/, 'Run "npm login" for that registry, or put its token in .npmrc.'],
  [/^(ENOENT|ENOTDIR|TAR_|Z_|EJSONPARSE)/, 'Name a tarball or a folder that holds a valid package.json.'],
  [
    /^(ECONN|ENOTFOUND|EAI_|ETIMEDOUT|ENOTCACHED|E5\d\d)/,
    "Check the network and npm's registry, and try again.",
  ],
  [/^\d+$/, "Fix the command that failed, or install without the package's scripts if it is one of them."],
];

/** Makes an empty folder a project with `spec` as its only dependency, and returns that package's name. */
export async function npmInstall(
  spec: string,
  versionFolder: string,
  { root, scripts }: NpmOptions,
): Promise<string> {
  await writeFile(
    packageJsonIn(versionFolder),
    `${JSON.stringify({ private: true, allowScripts: scripts ? scriptPolicy(root) : undefined })}\n`,
  );

  // npm reads a project's configuration only in the folder that it installs to.
  const [config, copy] = [findProjectConfig(root), path.join(versionFolder, '.npmrc')];
  if (config) await copyFile(config, copy);
  const { flags, env } = scriptSettings(scripts);
  await runNpm(
    ['install', `--prefix=${versionFolder}`, ...fixedFlags, ...flags, '--', absoluteIfLocal(spec, root)],
    root,
    env,
  );
  await rm(copy, { force: true });

  const { dependencies, devDependencies, optionalDependencies } = readPackageJson(versionFolder);
  const [name] = Object.keys(dependencies ?? devDependencies ?? optionalDependencies ?? {});
  if (name) return name;
  throw new InstallError('npm installed nothing.', 'Name a package, a tarball or a folder.');
}

/** npm would take the folder `vendor/csv` for a repository on GitHub. */
function absoluteIfLocal(spec: string, root: string): string {
  const local = path.resolve(root, spec);
  return /^[^@].*[\\/]/.test(spec) && statOf(local) ? local : spec;
}

async function runNpm(args: readonly string[], cwd: string, env: NodeJS.ProcessEnv): Promise<void> {
  if (!statOf(cwd)?.isDirectory())
    throw new InstallError(`${cwd} is no folder.`, 'Correct the option "root".');
  const child = spawn(process.execPath, [findNpm(), ...args], {
    cwd,
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
    windowsHide: true,
  });
  const [output, [status, signal]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  if (status === 0) return;
  if (signal) throw new InstallError(`npm was ended by ${signal}.`, 'Try again.');

  const reason = output.replace(/^npm (error|ERR!) ?/gm, '').trim();
  const code = /^code (\S+)/m.exec(reason)?.[1] ?? '';
  const cure = cures.find(([codes]) => codes.test(code))?.[1] ?? 'Fix what npm names, and try again.';
  throw new InstallError(`npm exited with ${status}.\n${reason}`, cure);
}
