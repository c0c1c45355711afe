import { render } from 'preact';
import { Icon } from '../../shared/page/icon.js';
import { moveFocus, useShortcuts } from '../../shared/page/keys.js';
import { Notices } from '../../shared/page/notices.js';
import { useDesk, type Desk } from './desk.js';
import { plugIcon, Plugs } from './plugs.js';
import { Editor, Overview } from './sheet.js';
import { Tree } from './tree.js';

function Agency() {
  const desk = useDesk();
  const { branch, entry } = desk;
  const offline =
    desk.isOffline && 'The server does not answer. Your edits are kept while this page is open.';
  useShortcuts();

  return (
    <>
      <nav>
        <p class="brand">
          <img src="icon.svg" alt="" />
          Cardboard Moon <small>Talent agency</small>
        </p>
        <Tree desk={desk} />
        <button
          class="button plugs-link"
          aria-pressed={desk.showsPlugs}
          onClick={() => desk.setShowsPlugs(!desk.showsPlugs)}
        >
          <Icon path={plugIcon} />
          Plugs
        </button>
      </nav>
      <Toolbar desk={desk} />
      <main>
        <Notices texts={[offline, desk.failure, ...desk.notices]} />
        {branch && entry && (
          <Editor key={`${branch.id}/${entry.id}`} desk={desk} branch={branch} entry={entry} />
        )}
        {branch && !entry && <Overview desk={desk} branch={branch} />}
        {desk.showsPlugs && <Plugs news={desk.notices} />}
      </main>
    </>
  );
}

function Toolbar({ desk }: { desk: Desk }) {
  return (
    <header>
      <div role="toolbar" aria-label="Commands" onKeyDown={(event) => moveFocus(event, 'button', 'across')}>
        {desk.commands.map((command) => (
          <button
            key={command.id}
            class="button"
            title={command.description}
            aria-disabled={!desk.canRun(command)}
            aria-keyshortcuts={command.metadata.key && `Control+${command.metadata.key}`}
            onClick={() => desk.run(command)}
          >
            <Icon path={command.metadata.icon} />
            {command.displayName}
          </button>
        ))}
      </div>
      <p role="status">{desk.message}</p>
    </header>
  );
}

render(<Agency />, document.body);
