/** `text` as one quoted argument. */
export function cmakeText(text: string): string {
  return `"${text.replace(/["\\$]/g, '\\$&')}"`;
}
