export interface ArchiveMember {
  readonly name: string;
  readonly bytes: Buffer;
}

const HEADER = 60;
const INDEXES = /^(\/|\/SYM64\/|\/<\w+>\/|__\.SYMDEF.*)$/;

/** The files in an `ar` archive of the GNU, BSD or Windows kind. Undefined where it is none, or is cut short. */
export function archiveMembers(archive: Buffer): ArchiveMember[] | undefined {
  if (archive.toString('latin1', 0, 8) !== '!<arch>\n') return undefined;
  const members: ArchiveMember[] = [];
  let longNames = '';
  for (let at = 8; at < archive.length; ) {
    const header = archive.toString('latin1', at, at + HEADER);
    const size = /^\d+ *`\n$/.test(header.slice(48)) ? Number.parseInt(header.slice(48), 10) : Number.NaN;
    const bytes = archive.subarray(at + HEADER, at + HEADER + size);
    if (bytes.length !== size) return undefined;
    const name = header.slice(0, 16).trimEnd();
    const member = name === '//' ? undefined : named(name, bytes, longNames);
    if (!member) longNames = bytes.toString('utf8');
    else if (!INDEXES.test(name) && !INDEXES.test(member.name)) members.push(member);
    at += HEADER + size + (size % 2);
  }
  return members;
}

function named(name: string, bytes: Buffer, longNames: string): ArchiveMember {
  if (/^#1\/\d+$/.test(name)) {
    const length = Number(name.slice(3));
    return { name: bytes.toString('utf8', 0, length).replace(/\0+$/, ''), bytes: bytes.subarray(length) };
  }
  const [whole = ''] = /^\/\d+$/.test(name) ? longNames.slice(Number(name.slice(1))).split(/[\n\0]/, 1) : [name];
  return { name: whole.replace(/\/$/, ''), bytes };
}
