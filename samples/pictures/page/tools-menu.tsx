import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Icon } from '../../shared/page/icon.js';
import { moveFocus } from '../../shared/page/keys.js';
import type { Tool } from '../tools.js';

const badges = { listed: 'not imported', imported: 'imported', started: 'imported', failed: 'failed' };

export function ToolsMenu({ tools, onChoose }: { tools: readonly Tool[]; onChoose(tool: Tool): void }) {
  const [isOpen, setOpen] = useState(false);
  const whole = useRef<HTMLDivElement>(null);
  const focus = (selector: string) => whole.current?.querySelector<HTMLElement>(selector)?.focus();
  useLayoutEffect(() => focus('[role=menuitem]'), [isOpen]);

  function close(): void {
    focus('[aria-haspopup]');
    setOpen(false);
  }

  function choose(tool: Tool): void {
    close();
    onChoose(tool);
  }

  function press(event: KeyboardEvent): void {
    if (event.key === 'Escape') close();
    else if (isOpen) moveFocus(event, '[role=menuitem]');
    else if (event.key === 'ArrowDown') setOpen(true);
  }

  function leave({ relatedTarget }: FocusEvent): void {
    if (!whole.current?.contains(relatedTarget as Node | null)) setOpen(false);
  }

  return (
    <div class="tools" ref={whole} onKeyDown={press} onFocusOut={leave}>
      <button class="button" aria-haspopup="menu" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Icon path="M4 7h16M4 17h16M9 4v6M15 14v6" />
        Tools
        <Icon path="m7 10 5 5 5-5" />
      </button>
      {isOpen && (
        <div role="menu" aria-label="Tools">
          {tools.map((tool) => (
            <button key={tool.id} role="menuitem" tabIndex={-1} onClick={() => choose(tool)}>
              <b>{tool.displayName}</b>
              <small>{tool.description}</small>
              <span class={`badge ${tool.isIsolated ? 'isolated' : tool.state}`}>
                {tool.isIsolated ? 'in a domain' : badges[tool.state]}
              </span>
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
