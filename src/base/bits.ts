/** The items for which `holds` is true, as bits. The first item is the lowest. */
export function bitsWhere<T>(items: readonly T[], holds: (item: T) => boolean): bigint {
  let all = 0n;
  // A bigint is slow to build bit by bit, so this gathers 30 at a time in a number.
  for (let start = 0; start < items.length; start += 30) {
    let bits = 0;
    const end = Math.min(start + 30, items.length);
    for (let at = start; at < end; at++) if (holds(items[at] as T)) bits |= 1 << (at - start);
    all = start === 0 ? BigInt(bits) : all | (BigInt(bits) << BigInt(start));
  }
  return all;
}
