import { render } from 'preact';
import { useRef } from 'preact/hooks';
import { Icon } from '../../shared/page/icon.js';
import { useShortcuts } from '../../shared/page/keys.js';
import { Notices } from '../../shared/page/notices.js';
import { useStudio } from './studio.js';
import { ToolsMenu } from './tools-menu.js';

const icons = {
  open: 'M3 19V5h6l2 3h8v3M3 19l3-8h16l-3 8z',
  undo: 'M9 5 4 10l5 5M4 10h11a5 5 0 0 1 0 10h-3',
  save: 'M12 4v11m-5-4 5 5 5-5M5 20h14',
};

function Darkroom() {
  const { studio, running, message, failure, apply, open, undo } = useStudio();
  useShortcuts();
  if (!studio) return <Notices texts={[failure]} />;

  const { name, width, height, steps, tools, notices } = studio;
  const isEdited = steps.length > 1;
  const mayOpen = () => !isEdited || confirm(`Close ${name}? Edits that you have not saved will be lost.`);

  return (
    <>
      <header>
        <h1>
          <img src="icon.svg" alt="" />
          Darkroom
        </h1>
        <OpenButton onPick={(file) => mayOpen() && open(file)} />
        <button
          class="button"
          aria-disabled={!isEdited}
          aria-keyshortcuts="Control+Z"
          onClick={() => isEdited && undo()}
        >
          <Icon path={icons.undo} />
          Undo
        </button>
        <ToolsMenu tools={tools} onChoose={apply} />
        <a class="button right" href="/api/picture.jpeg" download>
          Save JPEG
        </a>
        <a class="button primary" href="/api/picture.png" download aria-keyshortcuts="Control+S">
          <Icon path={icons.save} />
          Save PNG
        </a>
      </header>
      <main>
        <Notices texts={[failure, ...notices]} />
        <figure>
          <img src={`/api/picture.png?step=${steps.at(-1)?.id}`} alt={name} />
        </figure>
      </main>
      <aside>
        <h2>Picture</h2>
        <p>
          <b>{name}</b>
          <small>
            {width} × {height} pixels
          </small>
        </p>
        <h2>History</h2>
        <ol aria-label="History">
          {steps.map(({ id, label }) => (
            <li key={id}>{label}</li>
          ))}
        </ol>
      </aside>
      <footer aria-live="polite">
        <span role="status">{message}</span>
        {running.map((tool) => (
          <span key={tool.id} class="running">
            Running {tool.displayName}…
          </span>
        ))}
      </footer>
    </>
  );
}

function OpenButton({ onPick }: { onPick(file: File): void }) {
  const input = useRef<HTMLInputElement>(null);

  function pick({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    const file = currentTarget.files?.[0];
    // Otherwise, picking the same file again would raise no event.
    currentTarget.value = '';
    if (file) onPick(file);
  }

  return (
    <>
      <button class="button" aria-keyshortcuts="Control+O" onClick={() => input.current?.click()}>
        <Icon path={icons.open} />
        Open
      </button>
      <input ref={input} type="file" accept="image/png,image/jpeg" hidden onChange={pick} />
    </>
  );
}

render(<Darkroom />, document.body);
