import { useEffect, useRef, useState } from 'preact/hooks';
import { ask } from '../../shared/page/ask.js';
import { messageOf } from '../../shared/refusal.js';
import type { Studio } from '../api.js';
import type { Tool } from '../tools.js';

/** The page's state, and all that changes it. Nothing here waits for a filter that is still running. */
export function useStudio() {
  const [studio, setStudio] = useState<Studio>();
  const [running, setRunning] = useState<readonly Tool[]>([]);
  const [report, setReport] = useState<{ message?: string; failure?: string }>({});
  const queue = useRef(Promise.resolve());

  const fail = (error: unknown) => setReport({ failure: messageOf(error) });

  // One at a time, so that an old answer cannot overtake a new one.
  const refresh = () =>
    (queue.current = queue.current.then(() => ask<Studio>('GET', 'studio').then(setStudio, fail)));

  async function send(path: string, body: Blob | object, message: string): Promise<void> {
    setReport({});
    const outcome = await ask('POST', path, body).then(
      () => ({ message }),
      (error) => ({ failure: messageOf(error) }),
    );
    await refresh();
    setReport((shown) => ({ ...shown, ...outcome }));
  }

  async function apply(tool: Tool): Promise<void> {
    if (running.some(({ id }) => id === tool.id)) return;
    const done = tool.state === 'listed' ? `Imported ${tool.file} and applied` : 'Applied';
    setRunning((all) => [...all, tool]);
    await send('apply', { id: tool.id }, `${done} ${tool.displayName}`);
    setRunning((all) => all.filter((each) => each !== tool));
  }

  const open = (file: File) =>
    send(`open?name=${encodeURIComponent(file.name)}`, file, `Opened ${file.name}`);
  const undo = () => send('undo', {}, 'Undone');

  useEffect(() => void refresh(), []);
  return { studio, running, ...report, apply, open, undo };
}
