/** Prints one line. Control and text-direction characters become escapes, so a plug cannot drive the terminal. */
export function say(line: string): void {
  console.log(line.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, escaped));
}

export function sayLines(text: string): void {
  for (const line of text.split('\n')) say(line);
}

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
