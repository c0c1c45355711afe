import { useEffect, useRef, useState } from 'preact/hooks';
import { ask } from '../../shared/page/ask.js';
import { messageOf } from '../../shared/refusal.js';
import type { Entry, Outcome, Problems } from '../contracts.js';
import type { BranchView, CommandView, Workspace } from '../workspace.js';

export interface Place {
  readonly branch: string;
  readonly entry?: string;
}

/** An edited record. Drafts are kept apart from the workspace, so that no news from the server touches them. */
export interface Draft extends Entry {
  readonly branch: string;
  readonly problems?: Problems;
}

export type Desk = ReturnType<typeof useDesk>;

export const nameOf = (entry: Entry): string => entry.values.name?.trim() || 'Untitled';

/** The page's state, and all that changes it. */
export function useDesk() {
  const { workspace, isOffline, refresh } = useWorkspace();
  const [drafts, setDrafts] = useState<readonly Draft[]>([]);
  const [place, setPlace] = useState<Place>();
  const [showsPlugs, setShowsPlugs] = useState(false);
  const [report, setReport] = useState<{ message?: string; failure?: string }>({});

  const draftOf = (branch: BranchView, entry: Entry) =>
    drafts.find((each) => each.branch === branch.id && each.id === entry.id);

  function entriesOf(branch: BranchView): Entry[] {
    const saved = branch.entries.toSorted((a, b) => nameOf(a).localeCompare(nameOf(b)));
    const edited = drafts.filter((each) => each.branch === branch.id);
    return [...new Map([...saved, ...edited].map((each) => [each.id, each])).values()];
  }

  const chosen = workspace.branches.find((each) => each.id === place?.branch) ?? workspace.branches[0];
  const branch = showsPlugs ? undefined : chosen;
  const entry = branch && entriesOf(branch).find((each) => each.id === place?.entry);
  const draft = branch && entry && draftOf(branch, entry);

  function go(to: Place): void {
    setPlace(to);
    setShowsPlugs(false);
    setReport({});
  }

  function edit(name: string, value: string): void {
    if (!branch || !entry) return;
    const values = { ...entry.values, [name]: value };
    const problems = { ...draft?.problems, [name]: '' };
    const next = { branch: branch.id, id: entry.id, values, problems };
    setDrafts((all) => (draft ? all.map((each) => (each === draft ? next : each)) : [...all, next]));
    setReport({});
  }

  const canRun = ({ metadata }: CommandView) =>
    Boolean({ branch, record: entry, edits: draft }[metadata.needs]);

  async function run(command: CommandView): Promise<void> {
    if (!branch || !canRun(command)) return;
    if (command.metadata.confirm && !confirm(command.metadata.confirm)) return;
    try {
      const outcome = await ask<Outcome>('POST', 'run', {
        command: command.id,
        branch: branch.id,
        entry: entry ?? { id: crypto.randomUUID(), values: {} },
      });
      await refresh();
      obey(outcome, branch);
    } catch (error) {
      setReport({ failure: `${command.displayName} failed: ${messageOf(error)}` });
    }
  }

  // Typing makes a new draft, so what was typed while the command ran is not dropped.
  function obey(outcome: Outcome, { id: branch }: BranchView): void {
    const { problems, draft: opened } = outcome;
    if (outcome.dropEdits) setDrafts((all) => all.filter((each) => each !== draft));
    if (problems) setDrafts((all) => all.map((each) => (each === draft ? { ...each, problems } : each)));
    if (opened) {
      setDrafts((all) => [...all, { ...opened, branch }]);
      go({ branch, entry: opened.id });
    }
    setReport({ message: outcome.message });
    if (outcome.print) print();
  }

  useEffect(() => {
    window.onbeforeunload = drafts.length > 0 ? (event) => event.preventDefault() : null;
  }, [drafts]);

  return {
    ...workspace,
    ...report,
    isOffline,
    showsPlugs,
    setShowsPlugs,
    branch,
    entry,
    draft,
    draftOf,
    entriesOf,
    go,
    edit,
    canRun,
    run,
  };
}

/** The server's workspace, fetched again whenever its plugs change. */
function useWorkspace() {
  const [workspace, setWorkspace] = useState<Workspace>({ branches: [], commands: [], notices: [] });
  const [isOffline, setOffline] = useState(false);
  const queue = useRef(Promise.resolve());

  // One at a time, so that an old answer cannot overtake a new one.
  function refresh(): Promise<void> {
    return (queue.current = queue.current
      .then(async () => {
        setWorkspace(await ask<Workspace>('GET', 'workspace'));
        setOffline(false);
      })
      .catch(() => setOffline(true)));
  }

  useEffect(() => {
    const changes = new EventSource('/api/changes');
    changes.onmessage = refresh;
    changes.onerror = () => setOffline(true);
    return () => changes.close();
  }, []);

  return { workspace, isOffline, refresh };
}
