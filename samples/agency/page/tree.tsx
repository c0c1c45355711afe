import { useState } from 'preact/hooks';
import { Icon } from '../../shared/page/icon.js';
import { moveFocus } from '../../shared/page/keys.js';
import type { BranchView } from '../workspace.js';
import { nameOf, type Desk } from './desk.js';

/** The selection follows the focus, whether a click or an arrow key moved it. */
export function Tree({ desk }: { desk: Desk }) {
  return (
    <div role="tree" aria-label="Records" onKeyDown={(event) => moveFocus(event, '[role=treeitem]')}>
      {desk.branches.map((branch) => (
        <Bough key={branch.id} desk={desk} branch={branch} />
      ))}
    </div>
  );
}

function Bough({ desk, branch }: { desk: Desk; branch: BranchView }) {
  const [isUnfolded, setUnfolded] = useState(true);
  const entries = desk.entriesOf(branch);
  const isOpen = isUnfolded || (desk.branch === branch && desk.entry !== undefined);

  function row(entry?: string) {
    const isSelected = desk.branch === branch && desk.entry?.id === entry;
    return {
      role: 'treeitem',
      'aria-level': entry ? 2 : 1,
      'aria-selected': isSelected,
      tabIndex: isSelected ? 0 : -1,
      onFocus: () => desk.go({ branch: branch.id, entry }),
    } as const;
  }

  function fold({ key }: KeyboardEvent): void {
    if (key === 'ArrowLeft' || key === 'ArrowRight') setUnfolded(key === 'ArrowRight');
  }

  return (
    <>
      <div {...row()} title={branch.description} aria-expanded={isOpen} onKeyDown={fold}>
        <Icon path={branch.metadata.icon} />
        <span class="name">{branch.displayName}</span>
        <span class="fold" aria-hidden="true" onClick={() => setUnfolded(!isOpen)}>
          <Icon path={isOpen ? 'm7 10 5 5 5-5' : 'm10 7 5 5-5 5'} />
        </span>
      </div>
      {isOpen &&
        entries.map((entry) => (
          <div key={entry.id} {...row(entry.id)}>
            <span class="name">{nameOf(entry)}</span>
            {desk.draftOf(branch, entry) && <span class="edited" role="img" aria-label="not saved" />}
          </div>
        ))}
    </>
  );
}
