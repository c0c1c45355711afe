import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { checkout, project } from '../support/project.js';
import { projectsOf } from './pages.js';
import { runLine } from './shell.js';
import { typeErrors } from './type-check.js';

const isScript = (file) => /(?<!\.d)\.[cm]?[jt]sx?$/.test(file);
const isTypeScript = (file) => /\.[cm]?tsx?$/.test(file);

// Takes the place of a script's first line, so that line numbers hold and its evaluation shows in the output.
const beacon = (place) => `globalThis.process?.stderr?.write('<evaluated ${place}>\\n');`;
const beacons = /<evaluated (\S+)>\n/g;

/** Plays a page as README.md in this folder describes, and throws at the first block that does not hold. */
export async function play(page, markdown) {
  for (const blocks of projectsOf(page, markdown)) if (blocks.length > 0) await playProject(blocks);
}

async function playProject(blocks) {
  const app = project();
  symlinkSync(path.join(checkout, 'node_modules'), app.at('../node_modules'), 'junction');
  const files = new Map();
  const unused = new Set();
  const unchecked = new Set();

  function write(block) {
    const first = isScript(block.file) ? beacon(block.place) : '';
    app.write({ [block.file]: block.text.replace(/.*/, first) });
    files.set(block.file, block);
    unused.add(block);
    if (isTypeScript(block.file)) unchecked.add(block.file);
  }

  async function run(lines) {
    if (unchecked.size > 0) {
      const declarations = [...files.keys()].filter((file) => file.endsWith('.d.ts'));
      const errors = typeErrors(app.root, [...unchecked, ...declarations]);
      if (errors) throw new Error(`The examples up to here do not compile:\n${errors}`);
      unchecked.clear();
    }
    let raw = '';
    for (const line of lines) raw += await runLine(app, line);
    const evaluated = new Set([...raw.matchAll(beacons)].map((match) => match[1]));
    const output = raw.replace(beacons, '');
    for (const [file, block] of files) {
      if (!isScript(file) || evaluated.has(block.place) || output.includes(file)) unused.delete(block);
    }
    return output;
  }

  for (let index = 0; index < blocks.length; index++) {
    const block = blocks[index];
    const shown = blocks[index + 1]?.language === 'text' ? blocks[++index] : undefined;
    try {
      if (block.file) write(block);
      else if (block.language !== 'sh') throw new Error('This block is no file, command or output.');
      if (block.file && !shown) continue;
      const output = await run(block.file ? [commandFor(block.file)] : linesOf(block.text));
      if (shown) compare(output, shown.text);
    } catch (error) {
      error.message = `${block.place}: ${error.message}`;
      throw error;
    }
  }
  const idle = [...unused].map(({ place, file }) => `${place}: no run uses ${file}.`);
  if (idle.length > 0) throw new Error(idle.join('\n'));
}

function commandFor(file) {
  if (/\.test\.\w+$/.test(file)) return `npx vitest run ${file}`;
  return isTypeScript(file) ? `node --import tsx ${file}` : `node ${file}`;
}

function linesOf(text) {
  const lines = text.replaceAll('\\\n', '').split('\n');
  return lines.map((line) => line.trim()).filter((line) => line && !line.startsWith('#'));
}

function compare(output, shown) {
  const [actual, expected] = [output, shown].map((text) => text.replace(/ +$/gm, '').trim());
  const parts = expected.split('…').map((part) => part.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  if (!new RegExp(`^${parts.join('[^]*')}$`).test(actual))
    expect(actual, 'the output differs').toBe(expected);
}
