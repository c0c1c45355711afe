import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { awkwardFiles, awkwardHost } from './awkward-values.js';

// In a process of its own, where an unhandled rejection or a timer that is left shows in how it exits.
test.for(['eager', 'lazy', 'live', 'isolated'])(
  'no awkward value, in any place, stops the %s host or hides a plug',
  async (mode) => {
    const files = awkwardFiles();
    const { answer, unreadable, seen } = await project(files).host(awkwardHost(mode, ['odd']));
    const unseen = Object.keys(files).filter((file) => file.startsWith('odd/') && !seen.includes(file));
    expect({ answer, unreadable, unseen }).toEqual({ answer: 42, unreadable: [], unseen: [] });
  },
);
