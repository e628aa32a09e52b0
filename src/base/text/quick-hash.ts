/**
 * A name for a file that holds the text itself, so that its reader can tell a collision. For commands with nothing to do,
 * in which loading Node's crypto would be the largest part.
 */
export function quickHash(text: string): string {
  let a = text.length;
  let b = 1;
  for (let at = 0; at < text.length; at++) {
    a = Math.imul(a ^ text.charCodeAt(at), 0x9e3779b1);
    a ^= a >>> 15;
    b = Math.imul(b + a, 0x85ebca77);
    b ^= b >>> 13;
  }
  return [a, b].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
}
