export interface ArchiveMember {
  readonly name: string;
  readonly bytes: Buffer;
}

const HEADER = 60;
const INDEXES = /^(\/|\/SYM64\/|\/<\w+>\/|__\.SYMDEF.*)$/;

/** The files in an `ar` archive of the GNU, BSD or Windows kind. Undefined where it is none, or is cut short. */
export function archiveMembers(archive: Buffer): ArchiveMember[] | undefined {
  let longNames = '';
  return entriesOf(archive)?.flatMap(({ name, bytes }) => {
    if (name === '//') longNames = bytes.toString('utf8');
    const member = named(name, bytes, longNames);
    return name === '//' || INDEXES.test(name) || INDEXES.test(member.name) ? [] : member;
  });
}

/** Clears the dates, owners and modes in an archive, in place, as `ar D` does. Returns whether that changed it. */
export function clearArchiveStamps(archive: Buffer): boolean {
  const stamped = (entriesOf(archive) ?? []).filter(({ at }) =>
    /[1-9]/.test(archive.toString('latin1', at + 16, at + 40)),
  );
  for (const { at } of stamped) archive.write('0           0     0     644     ', at + 16, 'latin1');
  return stamped.length > 0;
}

function entriesOf(archive: Buffer): (ArchiveMember & { at: number })[] | undefined {
  if (archive.toString('latin1', 0, 8) !== '!<arch>\n') return undefined;
  const entries = [];
  for (let at = 8; at < archive.length; ) {
    const header = archive.toString('latin1', at, at + HEADER);
    const size = /^\d+ *`\n$/.test(header.slice(48)) ? Number.parseInt(header.slice(48), 10) : Number.NaN;
    const bytes = archive.subarray(at + HEADER, at + HEADER + size);
    if (bytes.length !== size) return undefined;
    entries.push({ at, name: header.slice(0, 16).trimEnd(), bytes });
    at += HEADER + size + (size % 2);
  }
  return entries;
}

function named(name: string, bytes: Buffer, longNames: string): ArchiveMember {
  if (/^#1\/\d+$/.test(name)) {
    const length = Number(name.slice(3));
    return { name: bytes.toString('utf8', 0, length).replace(/\0+$/, ''), bytes: bytes.subarray(length) };
  }
  const [whole = ''] = /^\/\d+$/.test(name) ? longNames.slice(Number(name.slice(1))).split(/[\n\0]/, 1) : [name];
  return { name: whole.replace(/\/$/, ''), bytes };
}
