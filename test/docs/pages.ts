import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { checkout } from '../support/project.js';

const docs = path.join(checkout, 'docs');

/** README.md and docs/*.md, as paths from the checkout. */
export const pages = [
  'README.md',
  ...(existsSync(docs) ? readdirSync(docs) : []).map((name) => `docs/${name}`),
].filter((page) => page.endsWith('.md') && existsSync(path.join(checkout, page)));

export const read = (file) => readFileSync(path.join(checkout, file), 'utf8').replaceAll('\r\n', '\n');

const fence = /^( *)(`{3,}|~{3,})(\w*).*\n([^]*?)^\1\2 *$|^<!-- new project -->$/gm;

/** The fenced blocks of a page, in one list for each of its projects. */
export function projectsOf(page, markdown) {
  const projects = [[]];
  for (const { 1: indent, 3: language, 4: body, index } of markdown.matchAll(fence)) {
    if (body === undefined) {
      projects.push([]);
      continue;
    }
    const text = body.replace(new RegExp(`^${indent}`, 'gm'), '');
    const place = `${page}:${markdown.slice(0, index).split('\n').length}`;
    const file = language === 'text' ? undefined : /^\/\/ (\S+\.\w+)(?:[,:]? .*)?\n/.exec(text)?.[1];
    projects.at(-1).push({ language, text, place, file });
  }
  return projects;
}

export const proseOf = (markdown) => markdown.replace(fence, '');
