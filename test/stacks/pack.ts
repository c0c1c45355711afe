import { execFileSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { checkout } from '../support/checkout.js';

/** Vitest's global setup: packs the present build once, and unpacks it for the projects to copy. */
export default function setup(project) {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'plugwell-packed-')));
  const pack = ['pack', '--silent', '--ignore-scripts', '--pack-destination', folder];
  const tarball = path.join(folder, execFileSync('npm', pack, { cwd: checkout, encoding: 'utf8' }).trim());
  execFileSync('tar', ['xzf', tarball], { cwd: folder });
  project.provide('tarball', tarball);
  project.provide('unpacked', path.join(folder, 'package'));
  return () => rmSync(folder, { recursive: true, force: true });
}
