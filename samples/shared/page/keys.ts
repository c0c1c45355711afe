import { useLayoutEffect } from 'preact/hooks';

/** Moves the focus among the items of a tree, a menu or a toolbar, by the arrow keys, Home and End. */
export function moveFocus(event: KeyboardEvent, selector: string, way: 'down' | 'across' = 'down'): void {
  const items = [...(event.currentTarget as Element).querySelectorAll<HTMLElement>(selector)];
  const at = items.indexOf(event.target as HTMLElement);
  const [back, on] = way === 'down' ? ['ArrowUp', 'ArrowDown'] : ['ArrowLeft', 'ArrowRight'];
  const to = { [back]: at - 1, [on]: (at + 1) % items.length, Home: 0, End: -1 }[event.key];
  if (to === undefined) return;
  event.preventDefault();
  items.at(to)?.focus();
}

/** Has Ctrl or ⌘ with a letter click the control that names it in `aria-keyshortcuts`. */
export function useShortcuts(): void {
  useLayoutEffect(() => {
    function press(event: KeyboardEvent): void {
      if (!(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return;
      const shortcut = CSS.escape(`Control+${event.key}`);
      const control = document.querySelector<HTMLElement>(`[aria-keyshortcuts="${shortcut}" i]`);
      if (!control) return;
      event.preventDefault();
      control.click();
    }
    addEventListener('keydown', press);
    return () => removeEventListener('keydown', press);
  }, []);
}
